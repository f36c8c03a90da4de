import copy
import csv
import json
import multiprocessing
import pickle
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from conftest import CommandLine

from windrow import Scene, Simulation


def finish(simulation: Simulation) -> dict[str, Any]:
    simulation.run()
    return simulation.summary()


def test_the_summary_the_poses_and_the_map_are_the_command_lines(
    plot: Path, tmp_path: Path, command_line: CommandLine
) -> None:
    trace, svg = tmp_path / "trace.csv", tmp_path / "map.svg"
    flags = ["--seed", 7, "--set", "robots.*.battery.capacity_wh=60", "--trace", trace, "--svg", svg]
    printed = command_line("run", plot, "--json", *flags).stdout
    scene = Scene.load(plot)
    scene.set("robots.*.battery.capacity_wh", 60)
    simulation = Simulation(scene, seed=7)
    simulation.step(400)
    rows = [row for row in csv.DictReader(trace.read_text().splitlines()) if float(row["t_s"]) == 20]
    traced = np.array([[float(row[key]) for key in ("x_m", "y_m", "heading_rad", "battery_wh")] for row in rows])
    assert np.column_stack([simulation.poses(), simulation.batteries_wh()]) == pytest.approx(traced, abs=1e-3)
    assert simulation.activities() == [row["state"] for row in rows]
    assert (simulation.tick, simulation.time_s, simulation.outcome) == (400, 20, None)
    assert "running" in simulation.svg()
    assert simulation.run() == "complete"
    assert simulation.summary() == json.loads(printed)
    assert simulation._repr_svg_() == svg.read_text()


def test_a_copy_goes_on_as_the_original_does_and_apart_from_it(plot: Path) -> None:
    simulation = Simulation(plot)
    simulation.step(500)
    twin, what_if = simulation.copy(), copy.copy(simulation)
    what_if.command("BreakDown(robot: 0)")
    assert finish(what_if)["broken_down"] == 1
    assert simulation.tick == 500
    assert finish(twin) == finish(simulation) != what_if.summary()


def test_a_run_goes_on_in_a_worker_process_with_its_commands(plot: Path) -> None:
    simulation = Simulation(plot, seed=3)
    simulation.step(300)
    simulation.command("ChargerFails(charger: 1)")
    simulation.step(300)
    simulation.command("Recall(robot: 1)")
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        from_worker = pool.submit(finish, simulation).result()
    assert from_worker == finish(simulation)
    assert from_worker != finish(Simulation(plot, seed=3))


def test_a_pickle_that_does_not_replay_is_refused(plot: Path) -> None:
    simulation = Simulation(plot, seed=3)
    simulation.step(10)
    simulation._seed = 4
    with pytest.raises(ValueError, match="differently"):
        pickle.loads(pickle.dumps(simulation))


def test_a_later_change_to_the_scene_does_not_reach_a_run(plot: Path) -> None:
    scene = Scene.load(plot)
    simulation = Simulation(scene)
    scene.set("robots.0.name", "Other")
    assert copy.deepcopy(simulation).names() == ["Ada", "Bo"]


def test_the_seed_is_the_scenes_own_unless_one_is_given(plot: Path) -> None:
    scene = Scene.load(plot)
    scene.set("seed", 9)
    assert [Simulation(plot).seed, Simulation(scene).seed, Simulation(scene, seed=0).seed] == [1, 9, 0]


def test_other_threads_run_meanwhile_and_ctrl_c_stops_a_run_that_can_then_go_on(plot: Path) -> None:
    crawling = Scene.load(plot)
    crawling.set("robots.*.battery.idle_w", 0)
    crawling.set("robots.*.speed.harvest_mps", 0.001)
    simulation, refusals = Simulation(crawling), list[RuntimeError]()

    def interrupt() -> None:
        while not refusals:
            time.sleep(0.01)
            try:
                simulation.poses()
            except RuntimeError as refusal:
                refusals.append(refusal)
        signal.raise_signal(signal.SIGINT)

    # A shell starts its background jobs with Ctrl-C ignored.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        simulation.run()
    signal.signal(signal.SIGINT, handler)
    stopped_at = simulation.tick
    simulation.step(5)
    assert (simulation.outcome, simulation.tick) == (None, stopped_at + 5)


def test_the_image_shows_the_crop_shrink(plot: Path) -> None:
    simulation = Simulation(plot)
    images = [simulation.image()]
    simulation.step(1500)
    images.append(simulation.image())
    before, after = ((image == (0xE0, 0xB2, 0x3C)).all(axis=2).sum() for image in images)
    assert images[0].shape == (480, 640, 3) and images[0].dtype == np.uint8
    assert 0.2 < simulation.coverage < 0.9
    assert after / before == pytest.approx(1 - simulation.coverage, abs=0.06)


@pytest.mark.parametrize("number", [-1, 2**64, 1.5, "1"])
def test_a_seed_or_a_count_that_is_no_whole_number_is_refused(plot: Path, number: Any) -> None:
    with pytest.raises(ValueError, match="seed must be a whole number"):
        Simulation(plot, seed=number)
    with pytest.raises(ValueError, match="ticks must be a whole number"):
        Simulation(plot).step(number)


@pytest.mark.parametrize("action", ["Fly", "BreakDown(robot: 2)", ""])
def test_a_bad_command_is_refused_and_leaves_no_trace(plot: Path, action: str) -> None:
    simulation = Simulation(plot)
    with pytest.raises(ValueError):
        simulation.command(action)
    assert copy.deepcopy(simulation).summary() == Simulation(plot).summary()


def test_the_plan_gives_each_robot_its_steps_and_expects_the_finish() -> None:
    simulation = Simulation(Scene.load("grain"))
    simulation.step()
    plan = simulation.plan()
    kinds = [{step["kind"] for step in steps} for steps in plan["steps"]]
    assert ["cut" in each for each in kinds] == [True, True, False, False]
    assert "meet" in kinds[2] | kinds[3]
    summary = finish(simulation)
    assert summary["expected_done_s"] == plan["done_s"] == pytest.approx(summary["done_s"], rel=0.2)
