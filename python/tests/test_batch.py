"""`windrow.batch` beside the command, with functions in it, and when it is stopped."""

import functools
import random
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

import pandas
import pytest
from conftest import CommandLine

import windrow
from windrow import Scene, Situation
from windrow._packing import pack

SCRIPT = """
import signal, sys, time, windrow
# A shell starts a background job with this signal ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
LEVEL = 0.3
def decide(situation):
    print("asked")
    time.sleep(0.005)
    return situation.level_wh < LEVEL * situation.capacity_wh
windrow.batch(sys.argv[1], range(1, 9), {"policy": {"mine": decide, "theirs": "look-ahead"}}, sys.argv[2], jobs=2)
"""


def threshold(situation: Situation) -> bool:
    return situation.level_wh < situation.return_below * situation.capacity_wh


def below(share: float, situation: Situation) -> bool:
    return situation.level_wh < share * situation.capacity_wh


def journalled_runs(folder: Path) -> int:
    return sum(journal.read_text().count("\n") for journal in folder.glob("journal/*"))


def test_the_tables_are_the_commands_byte_for_byte(plot: Path, tmp_path: Path, command_line: CommandLine) -> None:
    own, theirs, other = tmp_path / "own", tmp_path / "theirs", tmp_path / "other.ron"
    other.write_text(plot.read_text().replace("31", "33"))
    tuned = {"policy": "threshold", "policy.charge_to": 0.6}
    sweep = {"policy": {"tuned": tuned, "look-ahead": "look-ahead"}, "robots": [1]}
    study = windrow.batch(
        [Scene.load(plot), other], range(1, 3), sweep, own, set={"spread.charge": 0.2}, deadline_h=0.1
    )
    flags = "--setting=tuned:policy=threshold,policy.charge_to=0.6 --sweep=policy=tuned,look-ahead --sweep=robots=1"
    flags += " --seeds=1-2 --set=spread.charge=0.2 --deadline-h=0.1"
    printed = command_line("batch", plot, other, *flags.split(), "--out", theirs).stdout
    assert len(tables := [*theirs.glob("*.csv")]) == 5
    assert all((own / table.name).read_bytes() == table.read_bytes() for table in tables)
    assert printed.startswith(str(study))
    read = pandas.read_csv(theirs / "runs.csv").drop(columns="reason")
    pandas.testing.assert_frame_equal(pandas.DataFrame(study.runs).drop(columns="reason"), read)
    assert study.summary_over_scenes["n"].max() == 2
    assert "in energy" in windrow.report(theirs, metric="energy_wh").finding


def test_a_copy_of_threshold_matches_the_built_in_one(plot: Path) -> None:
    sweep = {"policy": {"mine": threshold, "theirs": "threshold"}, "policy.return_below": [0.3, 0.5]}
    study = windrow.batch(plot, range(1, 3), sweep)
    # A plan cannot foresee what a function will answer.
    runs = pandas.DataFrame(study.runs).drop(columns="expected_done_s").set_index("policy")
    mine, theirs = (runs.loc[name].reset_index(drop=True) for name in ("mine", "theirs"))
    pandas.testing.assert_frame_equal(mine, theirs, check_exact=True)
    assert runs.charges.min() > 0 and runs.done_s.nunique() > 2
    again = study.simulation(1)
    again.run()
    assert again.summary()["energy_wh"] == study.runs["energy_wh"][1]
    assert "There is no map" not in (study.folder / "report.html").read_text()


def test_a_function_with_a_memory_and_dice_gives_the_same_runs_on_any_number_of_cores(plot: Path) -> None:
    asked: list[int] = []

    def moody(situation: Situation) -> bool:
        asked.append(situation.robot)
        return len(asked) == 5 or random.random() < 0.1

    one, two = (windrow.batch(plot, range(1, 4), {"policy": [moody]}, jobs=jobs) for jobs in (1, 2))
    assert (one.folder / "runs.csv").read_bytes() == (two.folder / "runs.csv").read_bytes()
    assert not asked and set(one.runs["policy"]) == {"moody"}


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_study_that_is_killed_resumes(plot: Path, tmp_path: Path, how: int) -> None:
    script, killed, whole = tmp_path / "script.py", tmp_path / "killed", tmp_path / "whole"
    script.write_text(SCRIPT)
    process = subprocess.Popen([sys.executable, script, plot, killed], stderr=subprocess.PIPE)
    while journalled_runs(killed) < 2 and process.poll() is None:
        time.sleep(0.002)
    process.send_signal(how)
    # This waits for the workers too, which hold the pipe.
    process.communicate()
    assert 2 <= journalled_runs(killed) < 8
    resume = subprocess.run([sys.executable, "-m", "windrow", "batch", "--resume", "-o", killed], capture_output=True)
    assert b"call windrow.batch again" in resume.stderr
    script.write_text("# Lines may move.\n" + SCRIPT)
    for folder in (killed, whole):
        subprocess.run([sys.executable, script, plot, folder], check=True, capture_output=True)
    assert journalled_runs(killed) == 16
    assert all((killed / name).read_bytes() == (whole / name).read_bytes() for name in ("runs.csv", "report.html"))


def test_runs_of_other_code_are_never_mixed_in(plot: Path, tmp_path: Path) -> None:
    def study(share: float, out: str, **options: Any) -> list[float]:
        sweep = {"policy": {"mine": functools.partial(below, share)}}
        return list(windrow.batch(plot, [1, 2], sweep, tmp_path / out, **options).runs["done_s"])

    with pytest.warns(UserWarning, match="Missing: 1 of 2"):
        [before] = study(0.2, "changed", shard=(0, 2))
    with pytest.warns(UserWarning, match="done again"):
        after = study(0.5, "changed")
    assert after == study(0.5, "fresh") and after[0] != before
    with pytest.raises(ValueError, match="finished batch"):
        study(0.2, "changed")
    assert list(windrow.report(tmp_path / "changed").runs["done_s"]) == after


def test_a_digest_follows_code_globals_and_objects_but_not_line_numbers() -> None:
    def digest(source: str) -> str:
        space: dict[str, Any] = {"__name__": "__main__"}
        exec("import numpy as np, random\n" + source, space)
        return pack({"policy": space["f"]}, "").digest

    source = (
        "W, R = np.array([1, 2]), random.Random()\n"
        "def helper(): return W[0] + 3 + R.random()\n"
        "class P:\n def __call__(self, s): return helper() < self.k - 4\n"
        "f = P(); f.k = 5"
    )
    assert digest(source) == digest("\n\nunused = 1\n" + source)
    assert len({digest(source.replace(digit, "9")) for digit in "2345"} | {digest(source)}) == 5


def test_an_exception_in_a_function_reaches_the_caller_with_its_run(plot: Path) -> None:
    def broken(_: Situation) -> bool:
        return 1 / 0 > 1

    with pytest.raises(ZeroDivisionError) as raised:
        windrow.batch(plot, [3], {"policy": [broken]})
    assert all(part in "".join(raised.value.__notes__) for part in ("in broken", "with seed 3"))
    with pytest.raises(RuntimeError, match="status 7"):
        windrow.batch(plot, [3], {"policy": {"quits": lambda _: sys.exit(7)}})


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"seeds": 20}, "one seed or a count"),
        ({"seeds": []}, "empty"),
        ({"sweep": {"policy": "threshold"}}, "a list of values"),
        ({"sweep": {"policy": [lambda _: True]}}, "no name"),
        ({"sweep": {"robots": {"many": threshold}}}, "takes no function"),
        ({"sweep": {"policy": ["best", "threshold"]}}, "there is no choice `best`"),
        ({"sweep": {"robots": [1, 1.0]}}, "given twice"),
        ({"sweep": {"charge_to_wh": {"mine": below}}}, "a function for the policy"),
        ({"sweep": {"policy": {"locked": functools.partial(print, threading.Lock())}}}, "another process"),
        ({"metric": "speed"}, "no metric"),
    ],
)
def test_what_cannot_be_meant_is_refused_and_leaves_no_folder(
    plot: Path, tmp_path: Path, options: dict[str, Any], cause: str
) -> None:
    with pytest.raises(ValueError, match=cause):
        windrow.batch(plot, out=tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_the_package_brings_the_command(plot: Path, command_line: CommandLine) -> None:
    for arguments in (["run", str(plot), "--json"], ["run", "medow"]):
        own = subprocess.run([Path(sys.executable).with_name("windrow"), *arguments], capture_output=True, text=True)
        theirs = command_line(*arguments)
        assert (own.returncode, own.stdout, own.stderr) == (theirs.returncode, theirs.stdout, theirs.stderr)
