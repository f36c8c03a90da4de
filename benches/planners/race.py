"""Races Windrow's planners against OMPL's on four maps, and has OMPL check Windrow's paths for collisions.

    sudo apt install g++ pkg-config libompl-dev libeigen3-dev
    cargo build --release --no-default-features
    python3 benches/planners/race.py target/release/windrow

It takes about two minutes, and prints a table for each map.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import TypeVar

from maps import MAPS, Map, Pose

# Slow planners answer this many of the starts, evenly spread, and paths are compared and checked on those.
FEW = 12
CONNECT_REPEATS = 4
CONNECT_LIMIT_S = 5
STAR_BUDGET_S = 1
OWN_BUDGET_MS = 100

T = TypeVar("T")


@dataclass
class Result:
    name: str
    # Infinite where no path was found.
    lengths_m: list[float]
    times_us: list[float]
    setup_us: float = 0


def few(values: Sequence[T]) -> list[T]:
    return [values[number * (len(values) - 1) // (FEW - 1)] for number in range(FEW)]


def output_of(command: Sequence[str | Path], given: str = "") -> str:
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, text=True, check=True).stdout


@dataclass
class Race:
    windrow: Path
    folder: Path
    ground: Map

    def peer(self, mode: str, limit_s: float, poses: Sequence[Pose]) -> list[list[float]]:
        def counted(rows: Sequence[Sequence[float]]) -> str:
            return f"{len(rows)} " + " ".join(str(value) for row in rows for value in row)

        outlines = [self.ground.ground, *self.ground.outlines]
        lists: list[Sequence[Sequence[float]]] = [*outlines, self.ground.discs, self.ground.docks, poses]
        problem = "\n".join([str(len(outlines)), *map(counted, lists)])
        lines = output_of([self.folder / "peer", mode, str(limit_s)], problem).splitlines()
        return [[float(word) for word in line.split()] for line in lines]

    def ompl(self, name: str, mode: str, limit_s: float, starts: Sequence[Pose]) -> Result:
        rows = self.peer(mode, limit_s, starts)
        return Result(name, [row[0] for row in rows], [row[1] for row in rows])

    def own(self, name: str, planner: str, starts: Sequence[Pose], *flags: str) -> Result:
        scene, queries, paths = (self.folder / file for file in ("scene.ron", "queries.csv", "paths.csv"))
        scene.write_text(self.ground.scene())
        queries.write_text("x_m,y_m,heading_deg\n" + "".join(f"{x},{y},{math.degrees(h)}\n" for x, y, h in starts))
        command: list[str | Path] = [self.windrow, "plan", scene, "--queries", queries, "--planner", planner, *flags]
        # Status 1 means that some query had no answer, which the table shows.
        answers = json.loads(subprocess.run([*command, "--json", "--paths", paths], stdout=subprocess.PIPE).stdout)
        checked = {str(query) for query in few(range(len(starts)))}
        with paths.open() as file:
            rows = (line.split(",") for line in file if line.partition(",")[0] in checked)
            poses = [(float(row[1]), float(row[2]), float(row[3])) for row in rows]
        if self.peer("check", 0, poses) != [[0]]:
            sys.exit(f"a path of {planner} on {self.ground.name} collides")
        lengths_m = [answer["length_m"] if answer["found"] else math.inf for answer in answers["queries"]]
        return Result(name, lengths_m, [answer["time_us"] for answer in answers["queries"]], answers["setup_us"])

    def print_table(self) -> None:
        starts = self.ground.starts()
        connect = self.ompl("OMPL RRT-Connect", "rrt-connect", CONNECT_LIMIT_S, few(starts) * CONNECT_REPEATS)
        star = self.ompl(f"OMPL RRT*, {STAR_BUDGET_S} s", "rrt-star", STAR_BUDGET_S, few(starts))
        quick = [self.own(f"`{name}`", name, starts) for name in ("rrt", "errt", "prm", "dynamic-path", "home-tree")]
        timed = [
            self.own(f"`{name}`, {OWN_BUDGET_MS} ms", name, few(starts), "--budget-ms", str(OWN_BUDGET_MS))
            for name in ("rrt-star", "informed-rrt-star")
        ]
        results = [connect, star, *quick, *timed]
        lengths_m = [few(result.lengths_m) if result in quick else result.lengths_m[:FEW] for result in results]
        shortest_m = [min(answers_m) for answers_m in zip(*lengths_m, strict=True)]
        print(f"\n| {self.ground.name} | found | median µs | × RRT-Connect | length over the shortest | set-up ms |")
        print("|---|--:|--:|--:|--:|--:|")
        for result, own_m in zip(results, lengths_m, strict=True):
            found = sum(map(math.isfinite, result.lengths_m)) / len(result.lengths_m)
            time_us = median(result.times_us)
            excess = median(length_m / least_m for length_m, least_m in zip(own_m, shortest_m, strict=True))
            print(
                f"| {result.name} | {found:.0%} | {time_us:,.1f} | {median(connect.times_us) / time_us:,.1f} "
                f"| {excess:.3f} | {result.setup_us / 1000:.0f} |",
                flush=True,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--map", choices=[ground.name for ground in MAPS], help="race on this map alone")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        headers = output_of(["pkg-config", "--cflags", "ompl", "eigen3"]).split()
        source = Path(__file__).with_name("peer.cpp")
        output_of(["g++", "-O3", "-w", *headers, "-std=c++17", source, "-lompl", "-o", Path(folder, "peer")])
        for ground in MAPS:
            if arguments.map in (None, ground.name):
                Race(arguments.binary.resolve(), Path(folder), ground).print_table()


if __name__ == "__main__":
    main()
