import json
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from conftest import CommandLine

from windrow import Scene, Simulation

CORNERS = "lon,lat\n5.66,51.99\n5.6607,51.99\n5.6607,51.9904\n5.66,51.9904\n"


@pytest.mark.parametrize("name", ["medow", "missing.ron"])
def test_a_scene_that_is_not_there_is_refused_in_the_command_lines_words(name: str, command_line: CommandLine) -> None:
    with pytest.raises(ValueError) as refusal:
        Scene.load(name)
    assert command_line("run", name).stderr == f"error: {refusal.value}\n"


def test_a_mistake_in_a_file_is_given_with_its_line(plot: Path, tmp_path: Path, command_line: CommandLine) -> None:
    path = tmp_path / "wrong.ron"
    path.write_text(plot.read_text().replace("power_w: 6000", "power_w: -1"))
    with pytest.raises(ValueError, match="wrong.ron:5: chargers.1.power_w") as refusal:
        Scene.load(path)
    assert command_line("run", path).stderr == f"error: {refusal.value}\n"


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("robots.*.battery.capacity", 5),
        ("robots.*.battery.capacity_wh", -5),
        ("policy", "best"),
        ("robots.9.name", "X"),
    ],
)
def test_a_bad_change_is_refused_in_the_command_lines_words_and_changes_nothing(
    path: str, value: object, command_line: CommandLine
) -> None:
    scene = Scene.load("patch")
    with pytest.raises(ValueError) as refusal:
        scene.set(path, value)
    assert command_line("run", "patch", "--set", f"{path}={value}").stderr.endswith(f" {refusal.value}\n")
    assert scene == Scene.load("patch")


def test_values_that_do_not_fit_together_are_refused_only_when_the_scene_is_used() -> None:
    scene = Scene.load("patch")
    scene.set("robots.0.at", (500, 500))
    with pytest.raises(ValueError, match="robots.0.at"):
        Simulation(pickle.loads(pickle.dumps(scene)))
    scene.set("robots.0.at", (15, 3))
    assert Simulation(scene).poses()[0, :2].tolist() == [15, 3]


@pytest.mark.parametrize(
    ("path", "value", "read_back"),
    [
        ("robots.*.battery.capacity_wh", np.float32(500), 500),
        ("robots.0.planner.smooth", False, False),
        ("robots.0.name", "Zoë", "Zoë"),
        ("chargers.0.heading_deg", None, None),
        ("robots.0.at", np.array([15.5, 3]), "(15.5, 3)"),
        ("obstacles", ["Circle(center: (30, 20), radius_m: 1)"], "[Circle(center: (30, 20), radius_m: 1)]"),
        ("origin", {"lon_deg": 5.5, "lat_deg": 52}, "(lon_deg: 5.5, lat_deg: 52)"),
    ],
)
def test_python_values_are_set_and_read_back(path: str, value: object, read_back: object) -> None:
    scene = Scene.load("patch")
    scene.set(path, value)
    assert scene.get(path) == read_back


def test_a_scene_survives_pickling_and_its_own_text_and_a_copy_is_apart() -> None:
    scene = Scene.load("meadow")
    copy = scene.copy()
    scene.set("field.headland_m", 9)
    assert pickle.loads(pickle.dumps(scene)) == Scene.parse(scene.to_ron()) == scene != copy


def test_a_field_file_runs_as_on_the_command_line_also_after_pickling(
    tmp_path: Path, command_line: CommandLine
) -> None:
    path = tmp_path / "corners.csv"
    path.write_text(CORNERS)
    with pytest.warns(UserWarning, match="the yard is at"):
        scene = Scene.load(path)
    changes = {"robots.*.body.width_m": 1.4, "time_limit_h": 0.02}
    for parameter, value in changes.items():
        scene.set(parameter, value)
    simulation = Simulation(pickle.loads(pickle.dumps(scene)))
    simulation.run()
    flags = [f"--set={parameter}={value}" for parameter, value in changes.items()]
    assert simulation.summary() == json.loads(command_line("run", path, "--json", *flags).stdout)


def test_import_options_reach_the_importer(tmp_path: Path) -> None:
    path = tmp_path / "corners.csv"
    path.write_text(CORNERS)
    with pytest.warns(UserWarning, match="the yard is at"):
        assert len(Simulation(Scene.load(path, robots=1, chargers=1)).names()) == 1
    with pytest.warns(UserWarning, match="for field files"):
        Scene.load("patch", machine="combine")


@pytest.mark.parametrize("options", [{"machine": "tractor"}, {"robots": -1}, {"robots": 10**9}, {"gate": (np.nan, 0)}])
def test_bad_import_options_are_refused(options: dict[str, Any]) -> None:
    with pytest.raises(ValueError):
        Scene.load("patch", **options)
