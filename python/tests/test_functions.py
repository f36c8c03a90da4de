"""Python functions as policies and controllers."""

import gc
import math
import pickle
import random
import weakref
from pathlib import Path
from typing import Any

import pytest

from windrow import Reference, Scene, Simulation, Situation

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

    simulation.set_policy(lambda situation: 1 if situation.time_s == 0 else None, robot=0, charge_to_wh=charge_to_wh)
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
