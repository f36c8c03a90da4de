"""One run of a scene."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from windrow._checks import MOST_U64, whole_number
from windrow._native import Reference, Run, Situation
from windrow._replay import Change, Replay
from windrow.scene import SceneLike, as_scene

Policy: TypeAlias = Callable[[Situation], bool | int | None]
Controller: TypeAlias = Callable[[Reference, tuple[float, float, float]], Sequence[float] | NDArray[np.floating[Any]]]


class Simulation:
    """One run. The same scene, seed and commands always give the same run, which is also `windrow run`'s."""

    def __init__(self, scene: SceneLike, seed: int | None = None) -> None:
        """Without a seed, it takes the scene's own, or 1."""
        self._scene = as_scene(scene)
        self._seed = self._scene._source.seed if seed is None else whole_number("seed", seed)
        self._run = Run(self._scene._source, self._seed, keeps_tracks=False)
        self._functions: dict[tuple[str, int], Callable[..., Any]] = {}
        self._changes: list[Change] = []
        self._replay_for_map: Replay | None = None

    def step(self, ticks: int = 1) -> None:
        """Advances by so many ticks of 0.05 s, or until the run ends."""
        self._run.advance(whole_number("ticks", ticks), self._functions)

    def run(self) -> str:
        """Steps until the run ends, and gives its outcome. After Ctrl-C or a function's exception, it can go on."""
        self.step(MOST_U64)
        return str(self.outcome)

    @property
    def seed(self) -> int:
        return self._seed

    @property
    def tick(self) -> int:
        """How many ticks have passed."""
        return self._run.tick

    @property
    def time_s(self) -> float:
        return self._run.time_s

    @property
    def coverage(self) -> float:
        """The share of the crop that is harvested so far."""
        return self._run.coverage

    @property
    def outcome(self) -> str | None:
        """`"complete"`, a word for why not, or None while the run goes on."""
        return self._run.outcome

    def names(self) -> list[str]:
        """The robots' names, in the scene's order, as all that follows is."""
        return [build.name for build in self._run.builds()]

    def poses(self) -> NDArray[np.float64]:
        """A row for each robot: its true x_m, y_m and heading_rad."""
        return self._run.poses()

    def batteries_wh(self) -> NDArray[np.float64]:
        return self._run.batteries_wh()

    def loads_kg(self) -> NDArray[np.float64]:
        return self._run.loads_kg()

    def activities(self) -> list[str]:
        """What each robot spent the last tick on, in the trace's words."""
        return self._run.activities()

    def summary(self) -> dict[str, Any]:
        """What `windrow run --json` prints, for the run so far."""
        summary: dict[str, Any] = json.loads(self._run.summary_json())
        return summary

    def plan(self) -> dict[str, Any]:
        """The fleet's plan: `made_s`, the expected `done_s`, and in `steps` a list for each robot."""
        plan: dict[str, Any] = json.loads(self._run.plan_json())
        return plan

    def svg(self) -> str:
        """The map that `windrow run --svg` draws. It repeats the ticks since the last call, to find the tracks."""
        if self._replay_for_map is None:
            self._replay_for_map = Replay(Run(self._scene._source, self._seed, keeps_tracks=True))
        return self._replay_for_map.catch_up(self.tick, self._changes, self._run.answers()).svg()

    def image(self) -> NDArray[np.uint8]:
        """The farm as it is now, as 480 × 640 RGB pixels."""
        return self._run.image()

    def command(self, action: str) -> None:
        """Queues an action for the next tick, written as in a scene's events: `"ChargerFails(charger: 0)"`."""
        self._change(Change(self.tick, "command", (action,)))

    def set_policy(
        self,
        decide: Policy,
        robot: int | None = None,
        *,
        charge_to_wh: Callable[[Situation, int], float] | None = None,
        mid_row: bool = True,
    ) -> None:
        """Has `decide(situation)` say when one robot charges, or all of them.

        It returns False or None to work on, True to charge where the robot thinks best, or a charger's number.
        `charge_to_wh(situation, charger)` says how far; without it, the scene's `policy.charge_to` does.
        With `mid_row` off, it is asked at row ends only.
        """
        _check_callable(decide, *([] if charge_to_wh is None else [charge_to_wh]))
        for number in self._robots(robot):
            self._change(Change(self.tick, "set_policy", (number, bool(mid_row), charge_to_wh is not None)))
            self._functions["policy", number] = decide
            if charge_to_wh is not None:
                self._functions["charge_to_wh", number] = charge_to_wh

    def set_controller(self, command: Controller, robot: int | None = None) -> None:
        """Has `command(reference, estimate)` give one robot's, or every robot's, speed and turn rate in each tick."""
        _check_callable(command)
        for number in self._robots(robot):
            self._change(Change(self.tick, "set_controller", (number,)))
            self._functions["controller", number] = command

    def copy(self) -> Simulation:
        """A run that goes on exactly as this one does. The two share their policy and controller functions."""
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__)
        twin._run, twin._replay_for_map = self._run.copy(), None
        twin._functions, twin._changes = dict(self._functions), list(self._changes)
        return twin

    def __copy__(self) -> Simulation:
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        progress = (self.tick, self._run.answers(), self._fingerprint())
        return {**self.__dict__, "_run": progress, "_replay_for_map": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        tick, answers, fingerprint = state["_run"]
        self.__dict__.update(state)
        replay = Replay(Run(self._scene._source, self._seed, keeps_tracks=False))
        self._run = replay.catch_up(tick, self._changes, answers)
        if self._fingerprint() != fingerprint:
            raise ValueError("this simulation was pickled by a version of Windrow that runs its scene differently")

    def __repr__(self) -> str:
        state = f"{self.outcome or 'running'} at {self.time_s:.2f} s, {self.coverage:.1%} harvested"
        return f"<windrow.Simulation of {self._scene.name!r}, seed {self._seed}: {state}>"

    def _repr_svg_(self) -> str:
        return self.svg()

    def _fingerprint(self) -> tuple[int, bytes, bytes]:
        return self.tick, self.poses().tobytes(), self.batteries_wh().tobytes()

    def _change(self, change: Change) -> None:
        change.apply(self._run)
        self._changes.append(change)

    def _robots(self, robot: int | None) -> Sequence[int]:
        count = len(self.names())
        return range(count) if robot is None else [whole_number("robot", robot, most=count - 1)]


def _check_callable(*functions: object) -> None:
    for function in functions:
        if not callable(function):
            raise ValueError(f"{function!r} is no function; a built-in policy or tracker is chosen with Scene.set")
