"""Steering one robot along its rows, a tick at a step. The manual has the observation and the reward."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import gymnasium
import numpy as np
from gymnasium.spaces import Box, Space
from gymnasium.utils import EzPickle, seeding
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from windrow import _checks, scenes
from windrow._native import TICK_S, Tracking
from windrow.scene import Scene, SceneLike, as_scene

Floats: TypeAlias = NDArray[np.float32]
Step: TypeAlias = tuple[Floats, float, bool, bool, dict[str, Any]]

MINUTE_STEPS = 1200
MOST_ENVS = 4096


def _spaces() -> tuple[Space[Any], Space[Any]]:
    most = np.array(Tracking.bounds(), dtype=np.float32)
    return Box(-most, most), Box(-1.0, 1.0, shape=(2,))


def _tracking(scene: Scene, count: int, episode_steps: int) -> Tracking:
    return Tracking(scene._source, count, _checks.whole_number("episode_steps", episode_steps, least=1))


def _episode_seed(rng: np.random.Generator) -> int:
    return int(rng.bit_generator.random_raw())


class TrackingEnv(gymnasium.Env[Floats, Floats], EzPickle):
    """The agent is the controller of the scene's first harvester, and no guard corrects it.

    An action is the speed and the turn rate, each as a share of the robot's highest.
    """

    metadata = {"render_modes": ["rgb_array"], "render_fps": round(1 / TICK_S)}

    def __init__(
        self,
        scene: SceneLike = scenes.SLIPPERY_STRIP,
        episode_steps: int = MINUTE_STEPS,
        render_mode: str | None = None,
    ) -> None:
        scene = as_scene(scene)
        EzPickle.__init__(self, scene, episode_steps, render_mode)
        self.render_mode = _checks.render_mode(render_mode)
        self.observation_space, self.action_space = _spaces()
        self._tracking = _tracking(scene, 1, episode_steps)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Floats, dict[str, Any]]:
        super().reset(seed=_checks.reset_seed(seed))
        observation, error_m = self._tracking.reset(0, _episode_seed(self.np_random))
        return observation, {"error_m": error_m}

    def step(self, action: ArrayLike) -> Step:
        shares = np.asarray(action, dtype=np.float64)
        if shares.shape != (2,):
            raise ValueError(f"an action is two numbers from -1 to 1, not {action!r}")
        return self._step(shares.tolist())

    def step_with_tracker(self) -> Step:
        """A step in which the scene's own tracker steers: a baseline, or a teacher."""
        return self._step(None)

    def render(self) -> Any:
        return self._tracking.image(0) if self.render_mode else None

    def _step(self, action: Sequence[float] | None) -> Step:
        observation, reward, terminated, truncated, error_m = self._tracking.step(action)
        return observation, reward, terminated, truncated, {"error_m": error_m}


class TrackingVectorEnv(VectorEnv[Floats, Floats, NDArray[Any]], EzPickle):
    """Many `TrackingEnv`s in one call, without the GIL. It gives just what Gymnasium's `SyncVectorEnv` of them does."""

    metadata = {**TrackingEnv.metadata, "autoreset_mode": AutoresetMode.NEXT_STEP}

    def __init__(
        self,
        num_envs: int = 1,
        scene: SceneLike = scenes.SLIPPERY_STRIP,
        episode_steps: int = MINUTE_STEPS,
        render_mode: str | None = None,
    ) -> None:
        scene = as_scene(scene)
        EzPickle.__init__(self, num_envs, scene, episode_steps, render_mode)
        self.num_envs = _checks.whole_number("num_envs", num_envs, least=1, most=MOST_ENVS)
        self.render_mode = _checks.render_mode(render_mode)
        self.single_observation_space, self.single_action_space = _spaces()
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)
        self._tracking = _tracking(scene, self.num_envs, episode_steps)
        self._rngs = [seeding.np_random()[0] for _ in range(self.num_envs)]
        self._has_ended = np.zeros(self.num_envs, dtype=np.bool_)

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Floats, dict[str, Any]]:
        """One seed stands for that and the numbers after it."""
        if options and "reset_mask" in options:
            raise ValueError("reset_mask is not supported: an episode that has ended restarts at the next step")
        if isinstance(seed, int | np.integer):
            super().reset(seed=_checks.reset_seed(seed))
            seed = range(int(seed), int(seed) + self.num_envs)
        if seed is not None:
            if len(seed) != self.num_envs:
                raise ValueError(f"give one seed or {self.num_envs}, not {len(seed)}")
            seeds = map(_checks.reset_seed, seed)
            self._rngs = [rng if new is None else seeding.np_random(new)[0] for rng, new in zip(self._rngs, seeds)]
        starts = [self._tracking.reset(index, _episode_seed(rng)) for index, rng in enumerate(self._rngs)]
        self._has_ended[:] = False
        observations, errors_m = zip(*starts)
        return np.array(observations), self._info(np.array(errors_m))

    def step(self, actions: ArrayLike) -> tuple[Floats, NDArray[Any], NDArray[Any], NDArray[Any], dict[str, Any]]:
        shares = np.asarray(actions, dtype=np.float64)
        if shares.shape != (self.num_envs, 2):
            raise ValueError(f"actions must have the shape ({self.num_envs}, 2), not {shares.shape}")
        restarts = [(index, _episode_seed(self._rngs[index])) for index in self._has_ended.nonzero()[0].tolist()]
        observations, rewards, terminated, truncated, errors_m = self._tracking.step_all(shares, restarts)
        self._has_ended = terminated | truncated
        return observations, rewards, terminated, truncated, self._info(errors_m)

    def render(self) -> Any:
        return tuple(map(self._tracking.image, range(self.num_envs))) if self.render_mode else None

    def _info(self, errors_m: NDArray[np.float64]) -> dict[str, Any]:
        return {"error_m": errors_m, "_error_m": np.ones(self.num_envs, dtype=np.bool_)}
