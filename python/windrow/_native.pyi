from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "MOST_FIELDS",
    "MOST_SETTINGS",
    "TICK_S",
    "VERSION",
    "Batch",
    "Bench",
    "Booking",
    "Build",
    "Call",
    "Cart",
    "ChargeAt",
    "ChargerOption",
    "Curve",
    "Decisions",
    "Detour",
    "Goal",
    "Harvester",
    "Haulage",
    "Problem",
    "Reference",
    "RowAhead",
    "Run",
    "Situation",
    "Source",
    "Standing",
    "Tracking",
    "Workload",
    "cores",
    "members",
    "run_program",
]

_Stored: TypeAlias = tuple[str, str, list[str] | None]
_Point: TypeAlias = tuple[float, float]
_Pose: TypeAlias = tuple[float, float, float]
_Functions: TypeAlias = Mapping[tuple[str, int], Callable[..., Any]]
_Work: TypeAlias = Callable[[int, str, int, bool], tuple[str, str] | None]

MOST_FIELDS: int
MOST_SETTINGS: int
TICK_S: float
VERSION: str

def cores() -> int: ...
def members(path: str | PathLike[str]) -> tuple[list[Path], str | None]: ...
def run_program(arguments: Sequence[str], program: Path) -> int: ...
@final
class ChargerOption:
    """A working charger that the robot can dock at."""

    @property
    def charger(self) -> int:
        """Its number in the scene."""
    @property
    def at(self) -> tuple[float, float]: ...
    @property
    def power_w(self) -> float:
        """Its power up to 80% charge."""
    @property
    def trip_m(self) -> float:
        """An estimate of the trip there."""
    @property
    def free_in_s(self) -> float:
        """How long the robots in its bay and its queue expect to take."""

@final
class Situation:
    """One robot, its work and its chargers, as a policy sees them."""

    @property
    def robot(self) -> int: ...
    @property
    def time_s(self) -> float: ...
    @property
    def pose(self) -> tuple[float, float, float]:
        """x_m, y_m, heading_rad."""
    @property
    def level_wh(self) -> float: ...
    @property
    def capacity_wh(self) -> float: ...
    @property
    def home_wh(self) -> float | None:
        """The cost of its latest way to a charger, if it knows one."""
    @property
    def work_left_wh(self) -> float:
        """An estimate of the energy for all its rows and their turns."""
    @property
    def chargers(self) -> list[ChargerOption]:
        """Those that it could go to, the nearest first."""
    @property
    def load_kg(self) -> float: ...
    @property
    def is_cart(self) -> bool: ...
    @property
    def has_news(self) -> bool:
        """Whether its rows, its costs or the chargers have changed since the policy was last asked."""
    @property
    def return_below(self) -> float:
        """The scene's `policy.return_below`, as the next two are."""
    @property
    def safety_factor(self) -> float: ...
    @property
    def charge_to(self) -> float: ...
    def rows_ahead(self) -> list[RowAhead]:
        """Its next rows in order, up to 80 of them."""
    def bookings(self) -> list[Booking]:
        """The stops that other robots have booked."""
    def book(self, stops: Sequence[tuple[int, float, float]]) -> None:
        """Books stops, each `(charger, from_s, to_s)`, for the others to plan around. They replace its earlier ones."""
    def break_left_s(self) -> float:
        """How long it is until the cutters may be on again. Zero within the cutting hours."""
    def supply_w(self, time_s: float) -> float:
        """What all chargers together can give at that time of the run. Infinite in a scene with no supply."""
    def charge_time_s(self, charger: int, from_wh: float, to_wh: float) -> float: ...
    def find_cheaper_way(self, wanted_wh: float) -> float | None:
        """Runs RRT* until it has a way home under `wanted_wh`, or is out of nodes. Gives the best known way's cost."""

@final
class ChargeAt:
    """A policy's answer: go to the charger with that number in the scene."""

    @property
    def charger(self) -> int: ...
    def __new__(cls, charger: int) -> ChargeAt: ...
    def __getnewargs__(self) -> tuple[int]: ...
    def __eq__(self, other: object, /) -> bool: ...

@final
class RowAhead:
    """One of the robot's next rows, with estimates that err on the high side."""

    @property
    def row(self) -> int: ...
    @property
    def time_s(self) -> float:
        """For the turn into it and its cutting."""
    @property
    def energy_wh(self) -> float: ...
    @property
    def floor_wh(self) -> float:
        """The charge that the guard wants left after it."""
    @property
    def detours(self) -> list[Detour]:
        """What a stop just before it would take, at each of the few chargers that are worth planning for."""

@final
class Detour:
    """The trip to a charger from before a row, and the trip back to that row."""

    @property
    def charger(self) -> int: ...
    @property
    def there_s(self) -> float: ...
    @property
    def there_wh(self) -> float: ...
    @property
    def back_s(self) -> float: ...
    @property
    def back_wh(self) -> float: ...

@final
class Booking:
    """A time for which another robot expects to stand in a charger's bay."""

    @property
    def robot(self) -> int: ...
    @property
    def charger(self) -> int: ...
    @property
    def from_s(self) -> float: ...
    @property
    def to_s(self) -> float: ...

@final
class Harvester:
    """A robot that can take rows, as it will be when its leg ends."""

    @property
    def robot(self) -> int: ...
    @property
    def at(self) -> _Point: ...
    @property
    def ready_s(self) -> float: ...
    @property
    def home_m(self) -> float:
        """How far from a charger it is there."""
    @property
    def spare_wh(self) -> float:
        """Its charge there, above what the guard keeps back."""
    @property
    def row(self) -> int | None:
        """The row that its leg cuts."""

@final
class Workload:
    """The rows and the robots, as an allocator sees them. Laps and cuts into corners count as rows."""

    @property
    def robot(self) -> int:
        """The one that asks."""
    @property
    def time_s(self) -> float: ...
    @property
    def revision(self) -> int:
        """Counts the events that have changed the fleet or the ground."""
    @property
    def rows(self) -> int:
        """How many there are."""
    @property
    def harvesters(self) -> list[Harvester]: ...
    def open_rows(self, robot: int | None = None) -> list[int]:
        """Those that the robot may be given now, in the order of the tour. Without `robot`, it is the one that asks."""
    def tour(self) -> list[int]:
        """All rows, in the order in which one robot would best cut them."""
    def row_ends(self, row: int) -> list[_Point] | None:
        """The two ends of what is left of a row. None if it is finished."""
    def left_m(self, row: int) -> float: ...
    def home_m(self, row: int) -> list[float]:
        """Roughly how far a charger is from each end of a row."""
    def waits_for(self, row: int) -> list[int]:
        """The rows that have to be cut before this one is open to the robot that asks."""
    def finish_s(self, robot: int, rows: Sequence[int]) -> float:
        """When a robot would be done with these rows, its charging included."""

@final
class Cart:
    """A cart, as it last told the others of itself."""

    @property
    def robot(self) -> int: ...
    @property
    def at(self) -> _Point:
        """Where it rests, or will rest."""
    @property
    def load_kg(self) -> float: ...
    @property
    def room_kg(self) -> float: ...
    @property
    def serves(self) -> int | None:
        """The harvester that it drives to or beside, or is being filled by."""
    @property
    def follows(self) -> int | None:
        """The harvester of its last order."""
    @property
    def delivery_s(self) -> float:
        """About how long a visit to the nearest depot takes, there and back."""

@final
class Call:
    """A harvester, and how soon it needs a cart."""

    @property
    def robot(self) -> int: ...
    @property
    def at(self) -> _Point: ...
    @property
    def heading_for(self) -> _Point:
        """Where its leg ends."""
    @property
    def load_kg(self) -> float: ...
    @property
    def load_after_leg_kg(self) -> float: ...
    @property
    def capacity_kg(self) -> float: ...
    @property
    def full_in_s(self) -> float:
        """If it cuts without a pause. Zero if it has stopped for a cart."""
    @property
    def is_on_lap(self) -> bool: ...

@final
class Haulage:
    """The carts and the harvesters, as a dispatcher sees them."""

    @property
    def time_s(self) -> float: ...
    @property
    def cart(self) -> Cart:
        """The one that asks."""
    @property
    def carts(self) -> list[Cart]: ...
    @property
    def in_reserve(self) -> list[int]:
        """The carts for which the fleet's plan has had no load so far."""
    @property
    def harvesters(self) -> list[Call]: ...
    def arrives_in_s(self, cart: Cart, call: Call) -> float:
        """About how long the cart would take to get to where that harvester is heading."""
    def share_out(self, calls: Sequence[Call]) -> Call | None:
        """Of these, the one that falls to this cart if the most urgent gets the cart that can be there first."""

@final
class Goal:
    """A pose at which a way may end. A charger with no set heading is several goals."""

    @property
    def pose(self) -> _Pose: ...
    @property
    def charger(self) -> int: ...

@final
class Curve:
    """A few arcs and straights that the robot can drive from one pose to another."""

    @property
    def start(self) -> _Pose: ...
    @property
    def end(self) -> _Pose: ...
    @property
    def length_m(self) -> float: ...
    def poses(self) -> NDArray[np.float64]:
        """A row for each pose along it, at most 5 cm apart."""

@final
class Problem:
    """One robot's free ground, steering and goals. A pose is x_m, y_m, heading_rad."""

    @property
    def robot(self) -> int: ...
    @property
    def start(self) -> _Pose: ...
    @property
    def goals(self) -> list[Goal]: ...
    @property
    def corners(self) -> tuple[_Point, _Point]:
        """The south-west and north-east corners of the box around the ground."""
    @property
    def revision(self) -> int:
        """Counts the changes of the map and the chargers, after which old curves may be blocked."""
    @property
    def is_for_driving(self) -> bool:
        """Whether the way is about to be driven, so that a short one is worth more time than usual."""
    def fits(self, at: Sequence[float]) -> bool:
        """Whether the robot may stand at that pose."""
    def connect(self, start: Sequence[float], end: Sequence[float]) -> Curve | None:
        """The cheapest curve from one pose exactly to another, if nothing is in its way."""
    def extend(self, start: Sequence[float], toward: Sequence[float], step_m: float) -> Curve | None:
        """A free curve of at most `step_m` from a pose toward a point, if there is one."""
    def is_free(self, curve: Curve) -> bool:
        """Whether a curve from an earlier search is free now."""
    def cost_m(self, start: Sequence[float], end: Sequence[float]) -> float:
        """The cost of the cheapest curve between two poses, whatever is in its way."""
    def sample(self) -> _Point:
        """A random point on free ground. The draws follow from the run's seed."""

@final
class Reference:
    """Where a robot should be at the start of a tick, how that point moves, and the path beyond it."""

    @property
    def robot(self) -> int: ...
    @property
    def pose(self) -> tuple[float, float, float]:
        """x_m, y_m, heading_rad."""
    @property
    def speed_mps(self) -> float: ...
    @property
    def turn_rad_per_s(self) -> float: ...
    def ahead(self, distance_m: float) -> tuple[float, float, float]:
        """The pose that far along the path. Beyond the next stop, the path's last arc goes on."""

@final
class Build:
    @property
    def name(self) -> str: ...
    @property
    def is_cart(self) -> bool: ...
    @property
    def travel_mps(self) -> float: ...

@final
class Source:
    @staticmethod
    def open(path: str | PathLike[str], flags: dict[str, Any]) -> Source: ...
    @staticmethod
    def parse(text: str, label: str) -> Source: ...
    @staticmethod
    def generate(ranges: dict[str, Any], number: int) -> Source: ...
    @staticmethod
    def benchmark(name: str) -> list[Source]: ...
    @staticmethod
    def resume(stored: _Stored) -> Source: ...
    def store(self) -> _Stored: ...
    def changed(self, path: str, value: str) -> Source: ...
    def get(self, path: str) -> str: ...
    def to_ron(self) -> str: ...
    def warnings(self) -> list[str]: ...
    @property
    def name(self) -> str: ...
    @property
    def label(self) -> str: ...
    @property
    def seed(self) -> int: ...

@final
class Run:
    def __new__(cls, source: Source, seed: int, keeps_history: bool) -> Run: ...
    def copy(self) -> Run: ...
    def advance(self, ticks: int, functions: _Functions, is_prompt: bool = True) -> None: ...
    def command(self, action: str) -> None: ...
    def set_policy(self, robot: int, mid_row: bool, sets_target: bool) -> None: ...
    def set_controller(self, robot: int) -> None: ...
    def set_planner(self, robot: int, seed: int) -> None: ...
    def set_dispatcher(self, robot: int) -> None: ...
    def set_allocator(self) -> None: ...
    def record(self, every_ticks: int) -> None: ...
    def answers(self) -> NDArray[np.float64]: ...
    def set_answers(self, answers: NDArray[np.float64]) -> None: ...
    @property
    def tick(self) -> int: ...
    @property
    def time_s(self) -> float: ...
    @property
    def coverage(self) -> float: ...
    @property
    def outcome(self) -> str | None: ...
    @property
    def chargers(self) -> int: ...
    def builds(self) -> list[Build]: ...
    def poses(self) -> NDArray[np.float64]: ...
    def scan(self, robot: int) -> NDArray[np.float64] | None: ...
    def batteries_wh(self) -> NDArray[np.float64]: ...
    def loads_kg(self) -> NDArray[np.float64]: ...
    def activities(self) -> list[str]: ...
    def summary_json(self) -> str: ...
    def plan_json(self) -> str: ...
    def record_json(self) -> str: ...
    def trace(self) -> tuple[dict[str, NDArray[np.float64]], list[str]]: ...
    def events(self) -> list[tuple[object, ...]]: ...
    def searches(self) -> list[tuple[object, ...]]: ...
    def rows(self) -> list[tuple[object, ...]]: ...
    def finished_rows(self) -> list[tuple[int, int | None, float]]: ...
    def marks(self) -> list[tuple[str, list[list[_Point]], float, str]]: ...
    def tracks(self) -> list[tuple[str, list[list[_Point]], list[list[_Point]]]]: ...
    def svg(self) -> str: ...
    def image(self) -> NDArray[np.uint8]: ...

@final
class Bench:
    def __new__(cls, source: Source, robot: int, seed: int, has_function: bool) -> Bench: ...
    @property
    def problem(self) -> Problem: ...
    def solve(
        self, start: Sequence[float], budget: timedelta | None, functions: _Functions
    ) -> tuple[tuple[float, int, NDArray[np.float64]] | str, int, int, int]: ...

@final
class Batch:
    @staticmethod
    def begin(scenes: Sequence[tuple[str, Source]], request: str, out: Path, jobs: int) -> Batch: ...
    @staticmethod
    def open(folder: Path, view: str) -> Batch: ...
    def has_functions(self, setting: int) -> bool: ...
    def label(self, setting: int) -> str: ...
    def scene(self, setting: int) -> Source: ...
    def outdated(self, digests: Sequence[str | None]) -> list[int]: ...
    def run(self, digests: Sequence[str | None], shard: str | None, jobs: int, work: _Work) -> None: ...
    def stop(self) -> None: ...
    def report(self, jobs: int, work: _Work | None) -> tuple[str, str, list[tuple[int, int]], str | None]: ...

@final
class Standing:
    @property
    def coverage(self) -> float: ...
    @property
    def charges(self) -> list[float]: ...
    @property
    def activities(self) -> list[str]: ...

@final
class Decisions:
    def __new__(cls, source: Source, seed: int, robots: Sequence[int]) -> Decisions: ...
    def wait(self) -> tuple[Situation | str, Standing]: ...
    def answer(self, charger: int | None) -> None: ...

@final
class Tracking:
    def __new__(cls, source: Source, count: int, most_steps: int) -> Tracking: ...
    @staticmethod
    def bounds() -> list[float]: ...
    def reset(self, index: int, seed: int) -> tuple[NDArray[np.float32], float]: ...
    def step(self, action: Sequence[float] | None) -> tuple[NDArray[np.float32], float, bool, bool, float]: ...
    def step_all(
        self, actions: NDArray[np.float64], restarts: Sequence[tuple[int, int]]
    ) -> tuple[NDArray[np.float32], NDArray[np.float64], NDArray[np.bool_], NDArray[np.bool_], NDArray[np.float64]]: ...
    def image(self, index: int) -> NDArray[np.uint8]: ...
