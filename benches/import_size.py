"""Measures how the time and memory of `windrow import` grow with a field's corners and with a file's fields.

    cargo build --release --no-default-features
    python3 benches/import_size.py target/release/windrow

It needs GNU time. Times are processor time, and the least of three runs.
"""

import argparse
import json
import math
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

Ring = list[tuple[float, float]]

# The length of a degree at 52° N.
DEGREE_M = (68_677.0, 111_267.0)


def outline(corners: int, radius_m: float, noise_m: float, middle_m: tuple[float, float] = (0, 0)) -> Ring:
    """A lobed field in longitude and latitude, with each corner moved in or out as a receiver's noise would."""
    noise = random.Random(1)
    ring = []
    for corner in range(corners):
        angle = math.tau * corner / corners
        reach_m = radius_m * (1 + 0.15 * math.sin(5 * angle)) + noise.gauss(0, noise_m)
        x_m, y_m = middle_m[0] + reach_m * math.cos(angle), middle_m[1] + reach_m * math.sin(angle)
        ring.append((round(9 + x_m / DEGREE_M[0], 9), round(52 + y_m / DEGREE_M[1], 9)))
    return [*ring, ring[0]]


def parcels(count: int) -> list[Ring]:
    return [outline(40, 100, 1, (250 * (number % 100), 250 * (number // 100))) for number in range(count)]


def geojson(rings: list[Ring]) -> str:
    features = [
        {"type": "Feature", "properties": {"name": f"plot {n}"}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        for n, ring in enumerate(rings)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def kml(rings: list[Ring]) -> str:
    placemarks = (
        "<Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>"
        + " ".join(f"{lon},{lat}" for lon, lat in ring)
        + "</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>"
        for ring in rings
    )
    return f"<kml><Document>{''.join(placemarks)}</Document></kml>"


CASES: list[tuple[str, int, Callable[[int], str]]] = [
    ("corners, smooth", 100_000, lambda size: geojson([outline(size, 400, 0)])),
    ("corners, with 2 cm of noise", 100_000, lambda size: geojson([outline(size, 400, 0.02)])),
    ("corners, with 50 cm of noise", 100_000, lambda size: geojson([outline(size, 400, 0.5)])),
    ("fields, GeoJSON", 10_000, lambda size: geojson(parcels(size))),
    ("fields, KML", 10_000, lambda size: kml(parcels(size))),
]


def measure(binary: Path, source: Path) -> tuple[float, float]:
    """Seconds and megabytes. GNU time tells the latter, since Linux counts this script's size into a child's peak."""
    memory = source.with_name("memory")
    command = [str(binary.resolve()), "import", str(source), "--field", "0", "-o", os.devnull]
    process = subprocess.Popen(["time", "-f", "%M", "-o", str(memory), *command], stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit("the import failed, so its speed would mean nothing")
    return usage.ru_utime + usage.ru_stime, int(memory.read_text()) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    binary = parser.parse_args().binary
    print("| File | Seconds | A tenth of it | Ratio | MB |")
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "field"
        for name, size, write in CASES:
            results = []
            for each in (size, size // 10):
                source.write_text(write(each))
                results.append(min(measure(binary, source) for _ in range(3)))
            (whole_s, memory_mb), (tenth_s, _) = results
            print(f"| {size:,} {name} | {whole_s:.2f} | {tenth_s:.2f} | {whole_s / tenth_s:.1f} | {memory_mb:.0f} |")


if __name__ == "__main__":
    main()
