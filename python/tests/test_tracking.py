import multiprocessing
import pickle
from pathlib import Path
from typing import Any

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence
from numpy.typing import NDArray

from windrow import Scene, scenes
from windrow.envs import TrackingEnv, TrackingVectorEnv

NAME = "windrow/Tracking-v0"


@pytest.fixture(scope="module")
def env() -> TrackingEnv:
    return TrackingEnv()


def steer(observation: NDArray[np.float32]) -> list[float]:
    along_m, across_m, turn_rad, speed, turn = observation[:5].tolist()
    return [speed + along_m, turn + 4 * speed * across_m + 5 * abs(speed) * turn_rad]


def play(env: TrackingEnv, seed: int, agent: Any) -> list[tuple[Any, ...]]:
    steps: list[tuple[Any, ...]] = [(env.reset(seed=seed)[0], 0.0, False, False, {})]
    while not any(steps[-1][2:4]):
        steps.append(env.step(agent(steps[-1][0])) if agent else env.step_with_tracker())
    return steps[1:]


def test_gymnasium_accepts_it() -> None:
    env = gymnasium.make(NAME, render_mode="rgb_array")
    check_env(env.unwrapped)
    env.reset(seed=1)
    assert np.shape(env.render()) == (480, 640, 3)  # type: ignore[arg-type]


def test_feedback_on_the_observation_does_about_as_well_as_the_scenes_tracker(env: TrackingEnv) -> None:
    own, built_in = play(env, 1, steer), play(env, 1, None)
    assert len(own) == len(built_in) == 1200 and own[-1][2:4] == (False, True)
    assert {step[0][7] for step in own} == {0, 1}, "an episode has both rows and turns"
    assert all(step[0] in env.observation_space for step in own)
    assert sum(step[1] for step in own) > 0.8 * sum(step[1] for step in built_in) > 25


def test_no_guard_saves_an_agent_that_steers_off_its_row(env: TrackingEnv) -> None:
    steps = play(env, 1, lambda _: [0.4, 1.0])
    assert len(steps) < 100 and steps[-1][2] and steps[-1][4]["error_m"] > 0.6


def test_standing_still_earns_next_to_nothing(env: TrackingEnv) -> None:
    assert sum(step[1] for step in play(env, 1, lambda _: [0.0, 0.0])) < 0.5


def test_a_seed_gives_its_episode_whatever_came_before(env: TrackingEnv) -> None:
    other = play(env, 6, steer)
    used, fresh = play(env, 5, steer), play(pickle.loads(pickle.dumps(env)), 5, steer)
    assert data_equivalence(used, fresh, exact=True)
    assert not data_equivalence(used, other)


def test_the_ground_slips_so_the_robot_does_not_know_its_true_error(env: TrackingEnv) -> None:
    firm = Scene.load(scenes.SLIPPERY_STRIP)
    firm.set("robots.0.slip", "()")
    on_firm, on_wet = (
        max(abs(np.hypot(*step[0][:2]) - step[4]["error_m"]) for step in play(each, 1, None))
        for each in (TrackingEnv(firm, episode_steps=200), env)
    )
    assert on_firm < 1e-6 and on_wet > 0.01


def test_the_native_vector_form_equals_gymnasiums_own() -> None:
    native = gymnasium.make_vec(NAME, num_envs=2, episode_steps=70)
    plain = gymnasium.make_vec(NAME, num_envs=2, episode_steps=70, vectorization_mode="sync")
    assert isinstance(native, TrackingVectorEnv)
    assert data_equivalence(native.reset(seed=3), plain.reset(seed=3), exact=True)
    ends = np.zeros((2, 2))
    for _ in range(200):
        actions = np.array([[0.4, 1.0], [0.0, 0.0]], dtype=np.float32)
        step = native.step(actions)
        assert data_equivalence(step, plain.step(actions), exact=True)
        ends += step[2:4]
    assert ends[0, 0] > 1 and ends[1, 1] > 1, "episodes were both terminated and truncated"


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_episodes_that_are_shared_among_threads_go_as_they_do_alone_and_survive_a_fork() -> None:
    many, last = TrackingVectorEnv(33), TrackingEnv()
    many.reset(seed=0)
    last.reset(seed=32)
    actions = np.random.default_rng(1).uniform(0, 0.3, (33, 2))
    for _ in range(9):
        assert np.array_equal(many.step(actions)[0][32], last.step(actions[32])[0])
    child = multiprocessing.get_context("fork").Process(target=many.step, args=(actions,), daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 0


def test_it_steers_one_robot_of_a_fleet(plot: Path) -> None:
    assert sum(step[1] for step in play(TrackingEnv(plot, episode_steps=200), 1, steer)) > 8


@pytest.mark.parametrize("action", [[np.nan, 0], [0, np.inf], [1], [[0, 0]], None, "left"])
def test_a_bad_action_is_refused(env: TrackingEnv, action: Any) -> None:
    env.reset(seed=1)
    with pytest.raises(ValueError):
        env.step(action)


def test_misuse_is_refused(plot: Path) -> None:
    with pytest.raises(ValueError, match="harvester"):
        TrackingEnv("yard")
    with pytest.raises(ValueError, match="num_envs"):
        TrackingVectorEnv(0)
    vector = TrackingVectorEnv(2, plot)
    with pytest.raises(RuntimeError, match="reset"):
        vector.step(np.zeros((2, 2)))
    with pytest.raises(ValueError, match="shape"):
        vector.step(np.zeros(2))


@pytest.mark.parametrize("seed", [2**63, np.int64(2**63 - 1), np.uint64(2**64 - 1), 2**100])
def test_a_seed_may_be_of_any_size_and_any_type_of_whole_number(env: TrackingEnv, seed: Any) -> None:
    alone = [env.reset(seed=each)[0] for each in (seed, int(seed) + 1)]
    for seeds in (seed, [seed, int(seed) + 1]):
        assert np.array_equal(TrackingVectorEnv(2).reset(seed=seeds)[0], alone)
