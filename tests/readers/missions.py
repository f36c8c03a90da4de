"""The waypoint file as `pymavlink` loads it, driven as a rover would, and the plan beside it."""

import contextlib
import itertools
import json
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pymavlink import mavparm, mavwp
from pymavlink.dialects.v20 import ardupilotmega as mav
from runs import TICK_S, Trace, compare, in_metres

MOST_ITEMS = 650
FENCE_BYTES = 672


def parts(first: Path) -> list[Path]:
    later = len(list(first.parent.glob(f"{first.stem}-part*{first.suffix}")))
    return [first, *(first.with_stem(f"{first.stem}-part{number + 2}") for number in range(later))]


def load(path: Path) -> list[Any]:
    loader = mavwp.MAVWPLoader()
    items = [loader.wp(index) for index in range(loader.load(str(path)))]
    assert len(items) <= MOST_ITEMS and items[0].frame == mav.MAV_FRAME_GLOBAL
    return items


def parameters(first: Path) -> Any:
    values = mavparm.MAVParmDict()
    with contextlib.redirect_stdout(None):
        assert values.load(str(first.with_suffix(".param")))
    return values


def check_waypoints(first: Path, trace: Trace, *, harvest_mps: float, travel_mps: float) -> float:
    legs: dict[tuple[Any, Any], list[Any]] = defaultdict(list)
    longest_hold_s, values = 0.0, parameters(first)
    assert values["WP_SPEED"] == harvest_mps
    braking_m = (travel_mps**2 - harvest_mps**2) / (2 * values["WP_ACCEL"])
    for path in parts(first):
        cutting, reversing, speed_mps, last_m = None, None, None, None
        slowed_m = np.inf
        for previous, item in itertools.pairwise(load(path)):
            match item.command:
                case mav.MAV_CMD_DO_SET_RELAY:
                    cutting = bool(item.param2)
                case mav.MAV_CMD_DO_SET_REVERSE:
                    assert previous.command == mav.MAV_CMD_NAV_WAYPOINT
                    reversing = bool(item.param1)
                case mav.MAV_CMD_DO_CHANGE_SPEED:
                    speed_mps = item.param2
                case command:
                    assert (command, item.frame) == (mav.MAV_CMD_NAV_WAYPOINT, mav.MAV_FRAME_GLOBAL_RELATIVE_ALT)
                    assert None not in (cutting, reversing) and not (cutting and item.param1 > 1)
                    # An autopilot keeps seven decimals.
                    at_m = in_metres([(round(item.x, 7), round(item.y, 7))])[0]
                    if last_m is not None and (last_m != at_m).any():
                        assert not cutting or (speed_mps == harvest_mps and slowed_m >= braking_m)
                        assert speed_mps in (harvest_mps, travel_mps)
                        slowed_m = slowed_m + np.linalg.norm(at_m - last_m) if speed_mps == harvest_mps else 0.0
                        legs[cutting, reversing].append((last_m, at_m))
                    last_m, longest_hold_s = at_m, max(longest_hold_s, item.param1)
        assert (cutting, reversing, item.command) == (False, False, mav.MAV_CMD_NAV_WAYPOINT), path

    switches = np.flatnonzero(np.diff(trace.state == "charging", prepend=False, append=False))
    assert abs(longest_hold_s - np.diff(switches)[::2].max(initial=0) * TICK_S) <= 1
    assert (True, True) not in legs
    return max(
        compare(np.reshape(legs[cutting, reversing], (-1, 2, 2)), trace.moves(cutting=cutting, reversing=reversing))
        for cutting, reversing in [(True, False), (False, False), (False, True)]
    )


def check_plan(first: Path, first_waypoints: Path, trace: Trace, *, obstacles: int) -> None:
    """It holds the same mission, and a fence that the robot never comes within the autopilot's margin of."""
    margin_m = parameters(first)["FENCE_MARGIN"]
    for path, waypoints in zip(parts(first), parts(first_waypoints), strict=True):
        plan, (home, *items) = json.loads(path.read_text()), load(waypoints)
        mission, fence = plan["mission"], plan["geoFence"]
        assert (plan["fileType"], plan["version"], mission["version"], fence["version"]) == ("Plan", 1, 2, 2)
        assert mission["firmwareType"] == mav.MAV_AUTOPILOT_ARDUPILOTMEGA
        assert mission["vehicleType"] == mav.MAV_TYPE_GROUND_ROVER
        assert mission["plannedHomePosition"] == [home.x, home.y, home.z]
        assert [[each[key] for key in ("doJumpId", "command", "frame", "params")] for each in mission["items"]] == [
            [i.seq, i.command, i.frame, [i.param1, i.param2, i.param3, i.param4, i.x, i.y, i.z]] for i in items
        ]
        assert [each["inclusion"] for each in fence["polygons"] + fence["circles"]] == [True] + [False] * obstacles
        polygon_bytes = sum(2 + 8 * len(each["polygon"]) for each in fence["polygons"])
        assert 4 + polygon_bytes + 13 * len(fence["circles"]) <= FENCE_BYTES
        for polygon in fence["polygons"]:
            shape = shapely.Polygon(in_metres(polygon["polygon"]))
            assert shape.is_valid and not shape.exterior.is_ccw
            assert (shapely.contains_xy(shape, trace.at_m) == polygon["inclusion"]).all()
            assert shape.exterior.distance(shapely.multipoints(trace.at_m)) > margin_m
        for circle in (each["circle"] for each in fence["circles"]):
            nearest_m = np.linalg.norm(trace.at_m - in_metres([circle["center"]]), axis=1).min()
            assert nearest_m > circle["radius"] + margin_m
