"""Measures how a batch scales: its speed with a second job, and its memory with ten times the runs.

    cargo build --release --no-default-features
    python3 benches/batch.py target/release/windrow [jobs | memory]

It needs GNU time, and for `jobs` two idle cores. Whole commands are measured, validation and report included.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

LEAST_SPEED_UP = 1.7
MOST_MEMORY_GROWTH = 2.0
ROUNDS = 3
# How long a round's batch should take with one job.
ROUND_S = 7.0
SMALL_SCENE = """Scene(
    version: 1,
    ground: [(-10, -10), (16, -10), (16, 13), (-10, 13)],
    field: (boundary: [(0, 0), (6, 0), (6, 3), (0, 3)], headland_m: 0, row_angle_deg: 0),
    chargers: [(at: (-5, -5), heading_deg: 0)],
    robots: [(at: (-4, 0.75), drive: Differential(track_m: 1))],
)"""


@dataclass
class Measured:
    runs_per_s: float
    memory_mb: float
    table: bytes


def measure(binary: Path, scene: str | Path, runs: int, jobs: int) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        peak, out = Path(folder) / "peak", Path(folder) / "out"
        # Linux counts the parent's size into a child's peak, and Python's would hide that of a small batch.
        command = ["time", "--format=%M", f"--output={peak}", str(binary.resolve()), "batch", str(scene)]
        command += [f"--seeds=1-{runs}", "--set=spread.charge=0.2", f"--jobs={jobs}", f"--out={out}"]
        began_s = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        took_s = time.perf_counter() - began_s
        table = (out / "runs.csv").read_bytes()
        if table.count(b"\ncomplete,") != runs:
            sys.exit("some runs did not complete, so the figures would mean nothing")
        return Measured(runs / took_s, int(peak.read_text()) / 1024, table)


def compare_jobs(binary: Path) -> bool:
    runs = max(40, round(ROUND_S * measure(binary, "patch", 20, 1).runs_per_s))
    rounds = [[measure(binary, "patch", runs, jobs) for jobs in (1, 2)] for _ in range(ROUNDS)]
    if len({measured.table for both in rounds for measured in both}) > 1:
        sys.exit("runs.csv is not the same every time")
    one, two = (statistics.median(both[job].runs_per_s for both in rounds) for job in (0, 1))
    print(f"{runs} runs of patch: {one:.1f} a second with one job, {two:.1f} with two: {two / one:.2f} times")
    return bool(two / one >= LEAST_SPEED_UP)


def compare_memory(binary: Path) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder) / "small.ron"
        scene.write_text(SMALL_SCENE)
        few, many = (measure(binary, scene, runs, 2).memory_mb for runs in (1000, 10_000))
    print(f"Peak memory: {few:.1f} MB for 1,000 small runs, {many:.1f} MB for 10,000: {many / few:.2f} times")
    return many / few <= MOST_MEMORY_GROWTH


def main() -> None:
    parts = {"jobs": compare_jobs, "memory": compare_memory}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("part", nargs="?", choices=parts)
    arguments = parser.parse_args()
    missed = [name for name, part in parts.items() if arguments.part in (None, name) and not part(arguments.binary)]
    if missed:
        sys.exit(f"short of the target: {', '.join(missed)}")


if __name__ == "__main__":
    main()
