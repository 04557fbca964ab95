from collections.abc import Callable, Sequence
from typing import final

from fstsp.choices import Method, StopReason

_Operations = Sequence[tuple[Sequence[int], int | None]]
#: A matrix's floats; or those of points in space, with their metric, rounding and pace.
_Travel = bytes | tuple[bytes, str, str, float]

VERSION: str
MAX_NODES: int
MAX_EXACT_NODES: int
MAX_MATRIX_NODES: int

@final
class Instance:
    def __new__(
        cls,
        truck: _Travel,
        drone: _Travel,
        eligible: Sequence[bool],
        service_times: Sequence[float],
        drop_time: float,
        rules: str,
        loops: bool,
        endurance: float,
        launch_time: float,
        recovery_time: float,
    ) -> Instance: ...
    @property
    def launch_holds_drone(self) -> bool: ...
    @property
    def has_symmetric_roads(self) -> bool: ...
    def truck_time(self, origin: int, destination: int) -> float: ...
    def drone_time(self, origin: int, destination: int) -> float: ...
    def truck_times(self) -> bytearray: ...
    def drone_times(self) -> bytearray: ...
    def lower_bound(self, tour_bound: float | None) -> float: ...
    def check(
        self, operations: _Operations
    ) -> tuple[float, list[tuple[float, float, float, float, float]], list[str]]:
        """The makespan, each operation's (truck, drone, launch, airborne, duration), violations."""

@final
class Outcome:
    @property
    def operations(self) -> list[tuple[list[int], int | None]]: ...
    @property
    def iterations(self) -> int: ...
    @property
    def stop(self) -> StopReason: ...
    @property
    def history(self) -> list[tuple[float, float]]: ...

def admit(instance: Instance, method: Method) -> None: ...
def search(
    instance: Instance,
    method: Method,
    start: _Operations,
    seed: int,
    iterations: int | None,
    threads: int,
    time_limit: float | None,
    report: Callable[[float | None, float | None], object],
) -> Outcome:
    """``report`` gets the best makespan and the budget's share spent; true stops the search."""

def tour(instance: Instance, time_limit: float | None) -> list[int]: ...
def subtours(size: int, roads: Sequence[tuple[int, int, float]]) -> list[list[int]]: ...
