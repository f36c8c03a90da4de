"""Python functions as plug-ins."""

import gc
import math
import pickle
import random
import weakref
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from conftest import HAULED

from windrow import AnswerError, ChargeAt, Reference, Scene, Simulation, Situation

Pose = tuple[float, float, float]


def open_loop(reference: Reference, _: Pose) -> tuple[float, float]:
    return reference.speed_mps, reference.turn_rad_per_s


def shaky(reference: Reference, _: Pose) -> tuple[float, float]:
    return reference.speed_mps, reference.turn_rad_per_s + random.uniform(-0.01, 0.01)


def whimsical(_: Situation) -> bool:
    return random.random() < 0.1


def test_a_function_that_does_what_threshold_does_gives_its_run(plot: Path) -> None:
    scene = Scene.load(plot)
    own = Simulation(scene)
    own.set_policy(lambda situation: situation.level_wh < 0.45 * situation.capacity_wh)
    scene.set("policy", "threshold")
    scene.set("policy.return_below", 0.45)
    built_in = Simulation(scene)
    assert own.run() == built_in.run() == "complete"
    # A plan cannot foresee what a function will answer.
    assert own.summary() | {"expected_done_s": 0} == built_in.summary() | {"expected_done_s": 0}
    assert own.summary()["charges"] > 0


def test_a_policy_picks_the_charger_and_how_far_to_charge(plot: Path) -> None:
    simulation, asked = Simulation(plot), set()

    def charge_to_wh(situation: Situation, charger: int) -> float:
        asked.add((situation.robot, charger, len(situation.chargers)))
        return 41.0

    simulation.set_policy(
        lambda situation: ChargeAt(1) if situation.time_s == 0 else None, robot=0, charge_to_wh=charge_to_wh
    )
    while not asked or simulation.activities()[0] in ("charging", "travelling") and simulation.batteries_wh()[0] < 41:
        simulation.step()
    simulation.step(20)
    assert asked == {(0, 1, 2)}
    assert math.dist(simulation.poses()[0, :2], (15, 26)) < 2
    assert simulation.batteries_wh()[0] == pytest.approx(41, abs=0.5)


def test_a_controller_steers_and_sees_the_path_ahead(plot: Path) -> None:
    simulation, references = Simulation(plot), []

    def command(reference: Reference, estimate: Pose) -> tuple[float, float]:
        references.append(reference)
        return open_loop(reference, estimate)

    simulation.set_controller(command, robot=1)
    while simulation.activities()[1] != "cutting":
        simulation.step()
    simulation.step(40)
    kept = references[-1]
    simulation.step(100)
    assert {reference.robot for reference in references} == {1}
    assert math.dist(kept.ahead(2)[:2], kept.pose[:2]) == pytest.approx(2)
    assert simulation.summary()["plug_in_faults"] == 0
    with pytest.raises(ValueError, match="distance_m"):
        kept.ahead(math.nan)


def test_the_guard_overrules_a_wild_controller(plot: Path) -> None:
    simulation = Simulation(plot)
    simulation.set_controller(lambda reference, _: (math.inf if reference.robot else 2.0, 1.0))
    simulation.step(1000)
    summary = simulation.summary()
    assert summary["plug_in_faults"] > 0 and summary["coverage"] > 0 and summary["collisions"] == 0


@pytest.mark.parametrize("setter", [Simulation.set_policy, Simulation.set_controller])
def test_an_exception_reaches_the_caller_within_its_tick_and_the_run_can_go_on(plot: Path, setter: Any) -> None:
    simulation, calls = Simulation(plot), []

    def failing(*_: object) -> None:
        calls.append(1)
        raise ZeroDivisionError("mine")

    setter(simulation, failing)
    with pytest.raises(ZeroDivisionError, match="mine") as raised:
        simulation.run()
    assert raised.traceback[-1].name == "failing"
    assert (len(calls), simulation.tick) == (1, 1)
    simulation.set_policy(lambda _: None)
    simulation.set_controller(open_loop)
    simulation.step(10)
    assert simulation.tick == 11


@pytest.mark.parametrize("answer", ["charge", -1, 0.5, (1, 2, 3)])
def test_an_answer_of_the_wrong_kind_says_what_is_wanted(plot: Path, answer: Any) -> None:
    deciding, steering = Simulation(plot), Simulation(plot)
    deciding.set_policy(lambda *_: answer)
    steering.set_controller(lambda *_: answer)
    for simulation, wanted in [(deciding, "a policy returns"), (steering, "a controller returns")]:
        with pytest.raises(TypeError, match=wanted):
            simulation.run()


def test_a_function_cannot_use_its_own_run_but_can_step_another(plot: Path) -> None:
    simulation, other = Simulation(plot), Simulation(plot)
    other.set_controller(open_loop)
    simulation.set_policy(lambda _: other.step())
    simulation.step()
    assert other.tick == 2
    simulation.set_controller(lambda *_: simulation.poses()[0, :2])
    with pytest.raises(RuntimeError, match="middle of a step"):
        simulation.run()


def test_a_run_with_random_functions_is_pickled_and_drawn_as_it_went(plot: Path) -> None:
    simulation = Simulation(plot)
    simulation.step(50)
    simulation.set_policy(whimsical)
    simulation.set_controller(shaky, robot=0)
    simulation.step(600)
    restored = pickle.loads(pickle.dumps(simulation))
    for each in (simulation, restored):
        random.seed(1)
        each.step(200)
    assert restored.summary() == simulation.summary()
    assert f"{simulation.coverage:.1%} harvested" in simulation.svg()


def test_a_run_that_its_own_function_refers_to_is_freed(plot: Path) -> None:
    simulation = Simulation(plot)
    simulation.set_policy(lambda _, own=simulation: own is None)  # type: ignore[misc]
    simulation.step()
    watch = weakref.ref(simulation)
    del simulation
    gc.collect()
    assert watch() is None


def test_a_robot_that_is_not_there_and_a_name_for_a_function_are_refused(plot: Path) -> None:
    with pytest.raises(ValueError, match="robot must be a whole number from 0 to 1"):
        Simulation(plot).set_policy(whimsical, robot=2)
    with pytest.raises(ValueError, match="no function"):
        Simulation(plot).set_policy("threshold")  # type: ignore[arg-type]


@pytest.mark.parametrize("answer", [0, 1, 2, np.int64(1), 1.0])
def test_a_number_is_neither_a_yes_nor_a_charger(plot: Path, answer: Any) -> None:
    simulation = Simulation(plot)
    simulation.set_policy(lambda _: answer)
    with pytest.raises(AnswerError, match="either yes or a charger"):
        simulation.run()
    assert simulation.tick == 1


@pytest.mark.parametrize("level", [0.8, 1, True, "full"])
def test_a_share_is_not_taken_for_watt_hours(plot: Path, level: Any) -> None:
    simulation = Simulation(plot)
    simulation.set_policy(lambda _: np.True_, charge_to_wh=lambda *_: level)  # type: ignore[arg-type, return-value]
    with pytest.raises(AnswerError, match="watt-hours"):
        simulation.run()


@pytest.mark.parametrize(
    ("setter", "answer"),
    [
        (Simulation.set_allocator, [True, False]),
        (Simulation.set_allocator, {0, 1}),
        (Simulation.set_allocator, 3),
        (Simulation.set_planner, [(0, 0, 0)]),
        (Simulation.set_dispatcher, 0),
        (Simulation.set_dispatcher, "serve"),
        (Simulation.set_dispatcher, ("serve", False)),
    ],
)
def test_the_other_plug_ins_answers_are_held_to_their_form(setter: Any, answer: object) -> None:
    simulation = Simulation(Scene.parse(HAULED))
    setter(simulation, lambda _: answer)
    with pytest.raises(AnswerError, match=" returns "):
        simulation.step(100)


def test_a_function_that_does_what_safety_factor_does_gives_its_run_and_is_repeated_with_its_searches(
    plot: Path,
) -> None:
    def decide(situation: Situation) -> bool:
        allowed_wh = situation.safety_factor * situation.level_wh
        return (situation.home_wh or 0) > allowed_wh and (situation.find_cheaper_way(allowed_wh) or 0) > allowed_wh

    scene = Scene.load(plot)
    for path, value in {"policy": "safety-factor", "policy.safety_factor": 0.3, "planner.optimise_nodes": 30}.items():
        scene.set(path, value)
    own, built_in = Simulation(scene), Simulation(scene)
    own.set_policy(decide)
    assert own.run() == built_in.run() and own.summary() == built_in.summary()
    searches = own.searches()
    assert "second-opinion" in searches["kind"]
    assert searches["collision_checks"].sum() == own.summary()["collision_checks"]


def test_a_policy_sees_its_rows_and_what_another_has_booked_but_only_while_it_is_asked(plot: Path) -> None:
    simulation, seen = Simulation(plot), []

    def decide(situation: Situation) -> None:
        seen.append((situation, situation.rows_ahead(), situation.bookings(), situation.charge_time_s(0, 10, 30)))
        situation.book([(1, 100.0, 130.0)])

    simulation.set_policy(decide)
    simulation.step()
    (situation, rows, _, charge_s), (_, _, [booking], _) = seen
    assert (booking.robot, booking.charger, booking.from_s, booking.to_s) == (0, 1, 100, 130)
    assert charge_s == pytest.approx(20 / (3000 - 50) * 3600, rel=0.02)
    # A row is 12 m long, at 0.5 Wh and a second a metre.
    assert rows and all(row.energy_wh > 6 and row.time_s > 12 and len(row.detours) == 2 for row in rows)
    assert situation.capacity_wh == 50
    with pytest.raises(RuntimeError, match="moved on"):
        situation.rows_ahead()
    simulation.set_policy(lambda situation: situation.book([(2, 0, 1)]))
    with pytest.raises(ValueError, match="a stop is"):
        simulation.run()


def test_a_policy_sees_the_supply_and_the_break(plot: Path) -> None:
    scene, seen = Scene.load(plot), []
    scene.set("supply", "(grid_w: 700)")
    scene.set("day", "(start_h: 8, cutting_h: [(8.5, 18)])")
    simulation = Simulation(scene)
    simulation.set_policy(lambda situation: seen.append((situation.supply_w(0), situation.break_left_s())))
    simulation.step()
    assert seen[0] == pytest.approx((700, 1800))
