"""The bag, as `rosbags` and MCAP's own reader see it."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from mcap.reader import make_reader
from mcap.records import Message
from mcap.stream_reader import StreamReader
from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_typestore
from runs import TICK_S, TOLERANCE_M, Array, Trace, furthest_m, in_metres, segments

TICK_NS = 50_000_000
TOPIC = re.compile(r"(/[a-z](_?[a-z0-9])*)+")
TRANSIENT_LOCAL = 1
CHARGING, DISCHARGING, FULL = 1, 2, 4

Topics = dict[str, list[Any]]


def check(path: Path, traces: list[Trace], namespaces: list[str], *, slips: bool) -> tuple[float, Topics]:
    """Gives the widest gap to the trace, and the messages."""
    topics = read(path)
    check_container(path, sum(map(len, topics.values())))
    own = [f"/{name}/{topic}" for name in namespaces for topic in ("odom", "battery_state", "plan", "fix")]
    assert sorted(topics) == sorted(["/tf", "/map", *own]), sorted(topics)
    gaps_m = []
    for name, trace in zip(namespaces, traces, strict=True):
        gaps_m += [check_frames(topics, name, trace, slips=slips), check_fixes(topics[f"/{name}/fix"], trace)]
        check_battery(topics[f"/{name}/battery_state"], trace)
        check_plans(topics[f"/{name}/plan"], trace)
        assert not is_occupied(topics["/map"][0], trace.at_m).any()
    assert max(gaps_m) <= TOLERANCE_M, gaps_m
    return max(gaps_m), topics


def read(path: Path) -> Topics:
    """Decodes by the bag's own schemas, which must be those of ROS 2."""
    topics: Topics = defaultdict(list)
    standard = get_typestore(Stores.ROS2_JAZZY)
    with AnyReader([path]) as reader:
        for connection in reader.connections:
            assert TOPIC.fullmatch(connection.topic), connection.topic
            assert reader.typestore.hash_rihs01(connection.msgtype) == standard.hash_rihs01(connection.msgtype)
            is_latched = [qos.durability.value for qos in connection.ext.offered_qos_profiles] == [TRANSIENT_LOCAL]
            assert is_latched == connection.topic.endswith(("/map", "/plan"))
        for connection, time_ns, data in reader.messages():
            message = reader.deserialize(data, connection.msgtype)
            stamped = message.transforms[0] if connection.topic == "/tf" else message
            assert ticks([stamped])[0] * TICK_NS == time_ns
            topics[connection.topic].append(message)
    return topics


def check_container(path: Path, count: int) -> None:
    """The checksums hold, and the indexes find what a scan does."""
    with path.open("rb") as file:
        times_ns = [each.log_time for each in StreamReader(file, validate_crcs=True).records if type(each) is Message]
        file.seek(0)
        reader = make_reader(file, validate_crcs=True)
        assert reader.get_header().profile == "ros2"
        assert reader.get_summary().statistics.message_count == len(times_ns) == count
        start_ns, end_ns = times_ns[count // 2], times_ns[count * 6 // 10]
        found_ns = [message.log_time for _, _, message in reader.iter_messages(start_time=start_ns, end_time=end_ns)]
        assert found_ns == [time_ns for time_ns in times_ns if start_ns <= time_ns < end_ns]


def check_frames(topics: Topics, name: str, trace: Trace, *, slips: bool) -> float:
    transforms = [each for message in topics["/tf"] for each in message.transforms]
    outer = [each for each in transforms if each.child_frame_id == f"{name}/odom"]
    inner = [each for each in transforms if each.child_frame_id == f"{name}/base_link"]
    odometry = topics[f"/{name}/odom"]
    assert {each.header.frame_id for each in outer} == {"map"}
    frames = {(each.header.frame_id, each.child_frame_id) for each in inner + odometry}
    assert frames == {(f"{name}/odom", f"{name}/base_link")}
    when = ticks(odometry)
    assert when == ticks(outer) == ticks(inner) == every(2, trace)

    odom_m, odom_turn = planar([(each.transform.translation, each.transform.rotation) for each in outer])
    base_m, base_turn = planar([(each.transform.translation, each.transform.rotation) for each in inner])
    own_m, own_turn = planar([(each.pose.pose.position, each.pose.pose.orientation) for each in odometry])
    assert (own_m == base_m).all() and (own_turn == base_turn).all()
    assert np.abs(odom_turn * base_turn - np.exp(1j * trace.heading_rad[when])).max() < 1e-5

    # In `odom` a robot moves as its twist says, also when it slips or is towed.
    speed_mps = np.array([each.twist.twist.linear.x for each in odometry])
    turn_rad_per_s = np.array([each.twist.twist.angular.z for each in odometry])
    step_s = np.diff(when) * TICK_S
    assert np.abs(np.diff(base_m) / base_turn[1:] - speed_mps[1:] * step_s).max() < 0.03
    assert np.corrcoef(np.angle(base_turn[1:] / base_turn[:-1]), turn_rad_per_s[1:])[0, 1] > 0.9
    assert (np.abs(odom_m).max() > TOLERANCE_M) == (slips or "broken" in trace.state)
    return float(np.abs(odom_m + odom_turn * base_m - trace.at_m[when] @ [1, 1j]).max())


def check_fixes(fixes: list[Any], trace: Trace) -> float:
    assert ticks(fixes) == every(20, trace) and {fix.status.status for fix in fixes} == {0}
    assert np.isfinite([fix.altitude for fix in fixes]).all()
    at_m = in_metres([(fix.latitude, fix.longitude) for fix in fixes])
    return float(np.linalg.norm(at_m - trace.at_m[ticks(fixes)], axis=1).max())


def check_battery(states: list[Any], trace: Trace) -> None:
    when = ticks(states)
    assert when == every(20, trace)
    shares = np.array([state.percentage for state in states])
    assert 0 < shares.min() and shares.max() <= 1
    assert np.allclose(shares / shares[0], trace.battery_wh[when] / trace.battery_wh[0], atol=1e-5)
    statuses = np.array([state.power_supply_status for state in states])
    assert set(statuses[trace.state[when] == "cutting"]) == {DISCHARGING}
    assert set(statuses[trace.state[when] == "charging"]) <= {CHARGING, FULL}


def check_plans(plans: list[Any], trace: Trace) -> None:
    """Until the next plan, a robot keeps to this one, as closely as its tracker can."""
    assert {plan.header.frame_id for plan in plans} == {"map"}
    for plan, start, end in zip(plans, ticks(plans), [*ticks(plans)[1:], len(trace.at_m)], strict=True):
        line_m = np.array([(each.pose.position.x, each.pose.position.y) for each in [*plan.poses, plan.poses[-1]]])
        assert furthest_m(trace.at_m[start:end], segments(line_m)) < 0.5, f"the plan of tick {start}"


def is_occupied(grid: Any, points_m: Array) -> Array:
    corner = grid.info.origin.position
    cells = ((np.array(points_m) - [corner.x, corner.y]) // grid.info.resolution).astype(int)
    return grid.data.reshape(grid.info.height, grid.info.width)[cells[:, 1], cells[:, 0]] == 100


def planar(poses: list[tuple[Any, Any]]) -> tuple[Array, Array]:
    """Positions and turns as complex numbers."""
    assert all(at.z == turn.x == turn.y == 0 for at, turn in poses)
    return np.array([complex(at.x, at.y) for at, _ in poses]), np.array([complex(q.w, q.z) ** 2 for _, q in poses])


def ticks(messages: list[Any]) -> list[int]:
    return [(each.header.stamp.sec * 10**9 + each.header.stamp.nanosec) // TICK_NS for each in messages]


def every(step: int, trace: Trace) -> list[int]:
    last = len(trace.at_m) - 1
    return [*range(0, last, step), last]
