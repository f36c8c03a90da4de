"""When and where to charge, with an agent for each robot."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from gymnasium import spaces
from gymnasium.utils import seeding
from numpy.typing import NDArray
from pettingzoo import ParallelEnv

from windrow import _checks, scenes
from windrow.envs._charging_task import ChargingTask
from windrow.envs.charging import ChargingEnv
from windrow.scene import SceneLike

Observations: TypeAlias = dict[str, dict[str, NDArray[Any]]]
Infos: TypeAlias = dict[str, dict[str, Any]]


class FleetEnv(ParallelEnv):  # type: ignore[misc]  # PettingZoo ships no types.
    """`ChargingEnv` with the agents `robot_0`, `robot_1` and so on, who share its reward.

    Robots decide one at a time. In each step, the masks of all but one agent allow only 0, and their actions do nothing.
    """

    metadata = {**ChargingEnv.metadata, "name": "windrow_fleet_v0", "is_parallelizable": True}

    def __init__(
        self, scene: SceneLike | Sequence[SceneLike] = scenes.TRAINING, render_mode: str | None = None
    ) -> None:
        self.render_mode = _checks.render_mode(render_mode)
        self._task = ChargingTask(scene)
        self._robots = {f"robot_{robot}": robot for robot in self._task.robots}
        self._rng = seeding.np_random()[0]
        self.possible_agents = list(self._robots)
        self.agents: list[str] = []
        self.action_spaces = {agent: spaces.Discrete(self._task.actions) for agent in self._robots}
        self.observation_spaces = {
            agent: spaces.Dict(
                observation=self._task.observation_space(),
                action_mask=spaces.Box(0, 1, shape=(self._task.actions,), dtype=np.int8),
            )
            for agent in self._robots
        }

    def observation_space(self, agent: str) -> spaces.Dict:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> spaces.Space[Any]:
        return self.action_spaces[agent]

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Observations, Infos]:
        seed = _checks.reset_seed(seed)
        if seed is not None:
            self._rng = seeding.np_random(seed)[0]
        self._task.reset(self._rng, seed, options)
        self.agents = [agent for agent, robot in self._robots.items() if robot in self._task.farm.travel_mps]
        return self._look()

    def step(
        self, actions: Mapping[str, int | np.integer[Any]]
    ) -> tuple[Observations, dict[str, float], dict[str, bool], dict[str, bool], Infos]:
        decider = None if self._task.decider is None else f"robot_{self._task.decider}"
        if decider is not None and decider not in actions:
            raise ValueError(f"{decider} has a decision to make, and was given no action")
        reward, terminated, truncated = self._task.step(0 if decider is None else actions[decider])
        (observations, infos), agents = self._look(), self.agents
        if terminated or truncated:
            self.agents = []
        return (
            observations,
            dict.fromkeys(agents, reward),
            dict.fromkeys(agents, terminated),
            dict.fromkeys(agents, truncated),
            infos,
        )

    def render(self) -> NDArray[np.uint8] | None:
        return self._task.episode.image() if self.render_mode else None

    def close(self) -> None:
        self._task.close()

    def _look(self) -> tuple[Observations, Infos]:
        task, robots = self._task, {agent: self._robots[agent] for agent in self.agents}
        observations: Observations = {
            agent: {"observation": task.observe(robot), "action_mask": task.mask(robot)}
            for agent, robot in robots.items()
        }
        return observations, {agent: task.info() for agent in robots}


def fleet_env(scene: SceneLike | Sequence[SceneLike] = scenes.TRAINING, render_mode: str | None = None) -> FleetEnv:
    """The PettingZoo `ParallelEnv` in which each robot decides when and where it charges."""
    return FleetEnv(scene, render_mode)
