//! A hint's advice is followed, and must earn more stars. The usual plans give no cause for one about a jam.

use super::{level, play, solution};
use crate::game::plan::{Command, Order};
use crate::game::shop::{Side, Tank};
use crate::game::{Attempt, Plan};

fn assert_helps(name: &str, flawed: &Plan, advice: &str, mended: &Plan) {
    let [before, after] = [flawed, mended].map(|plan| play(&level(name), plan).score());
    assert!(before.hint.contains(advice), "{before}");
    assert!(after.stars > before.stars, "{before}\n{after}");
}

#[test]
fn a_star_lost_to_tows_is_laid_to_the_tows() {
    let plan = solution("first-cart");
    let tow = |(at_s, robot)| Command { at_s, order: Order::Tow { robot } };
    let towed = Plan { commands: [(200.0, 0), (400.0, 1), (600.0, 0)].map(tow).into(), ..plan.clone() };
    assert_helps("first-cart", &towed, "Tow only a machine that has stopped", &plan);
}

#[test]
fn a_cart_too_many_is_named() {
    for name in ["first-cart", "spout"] {
        let plan = solution(name);
        assert_helps(name, &Plan { carts: plan.carts + 1, ..plan.clone() }, "One cart fewer", &plan);
    }
}

#[test]
fn a_fleet_with_the_largest_batteries_is_sent_to_another_choice() {
    let plan = solution("gate");
    assert_helps("gate", &Plan { row_angle_deg: Some(90.0), ..plan.clone() }, "another row direction", &plan);
}

#[test]
fn carts_that_stand_about_under_the_wrong_spout_are_not_blamed() {
    let flawed = Plan { tank: Tank::Small, ..level("spout").start };
    let [before, after] =
        [Side::Right, Side::Left].map(|spout| play(&level("spout"), &Plan { spout, ..flawed.clone() }).score());
    assert!(before.hint.contains("try the spout there") && after.time_s < before.time_s, "{before}\n{after}");
}

#[test]
fn no_other_tank_spout_or_number_of_carts_jams_a_starting_plan_or_a_solution() {
    for name in ["first-cart", "spout", "three-fields"] {
        let (level, mut plans) = (level(name), Vec::new());
        for plan in [level.start.clone(), solution(name)] {
            let tanks = Tank::ALL.map(|tank| Plan { tank, ..plan.clone() });
            let spouts = Side::ALL.map(|spout| Plan { spout, ..plan.clone() });
            let carts = [1, 2, 3].map(|carts| Plan { carts, ..plan.clone() });
            for plan in tanks.into_iter().chain(spouts).chain(carts) {
                if plan.carts > 0 && level.check(&plan).is_ok() && !plans.contains(&plan) {
                    plans.push(plan);
                }
            }
        }
        assert!(plans.len() >= 2, "{name}");
        for plan in plans {
            let mut attempt = Attempt::new(&level, &plan).unwrap();
            while !attempt.is_over() {
                attempt.step();
                assert_eq!(attempt.jam(), None, "{name}: {}", plan.to_ron());
            }
        }
    }
}
