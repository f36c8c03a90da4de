"""When and where to charge, with one agent for the whole fleet. The manual has the observation and the reward."""

from collections.abc import Sequence
from typing import Any

import gymnasium
import numpy as np
from gymnasium.spaces import Discrete
from numpy.typing import NDArray

from windrow import _checks, scenes
from windrow.envs._charging_task import ChargingTask
from windrow.scene import SceneLike


class ChargingEnv(gymnasium.Env[NDArray[np.float32], int | np.integer[Any]]):
    """A step is one robot's decision at a row's end: 0 works on, and 1 + n goes to charger n.

    Given several scenes, each reset draws one, or takes that at `options["scene"]`.
    """

    metadata = {"render_modes": ["rgb_array"], "render_fps": 4}

    def __init__(
        self, scene: SceneLike | Sequence[SceneLike] = scenes.TRAINING, render_mode: str | None = None
    ) -> None:
        self.render_mode = _checks.render_mode(render_mode)
        self._task = ChargingTask(scene)
        self.observation_space = self._task.observation_space()
        self.action_space = Discrete(self._task.actions)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[NDArray[np.float32], dict[str, Any]]:
        seed = _checks.reset_seed(seed)
        super().reset(seed=seed)
        self._task.reset(self.np_random, seed, options)
        return self._look()

    def step(self, action: int | np.integer[Any]) -> tuple[NDArray[np.float32], float, bool, bool, dict[str, Any]]:
        reward, terminated, truncated = self._task.step(action)
        observation, info = self._look()
        return observation, reward, terminated, truncated, info

    def action_masks(self) -> NDArray[np.bool_]:
        """`info["action_mask"]`, where Stable-Baselines3's MaskablePPO looks for it."""
        return self._task.mask(self._task.decider).astype(np.bool_)

    def render(self) -> Any:
        return self._task.episode.image() if self.render_mode else None

    def close(self) -> None:
        self._task.close()

    def _look(self) -> tuple[NDArray[np.float32], dict[str, Any]]:
        decider = self._task.decider
        robot = min(self._task.farm.travel_mps) if decider is None else decider
        return self._task.observe(robot), {"robot": robot, "action_mask": self._task.mask(robot), **self._task.info()}
