//! A hint's advice is followed, and must earn more stars.

use super::{level, play, solution};
use crate::game::Plan;
use crate::game::plan::{Command, Order};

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
