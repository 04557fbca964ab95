"""What the benchmark scripts share: the public data, the referee, tables and a process pool.

The data is the folder ``shared`` beside the checkout, or the one that ``FSTSP_SHARED`` names.
"""

import csv
import dataclasses
import functools
import importlib.util
import math
import multiprocessing
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from types import ModuleType
from typing import TypeVar

from fstsp import Result

Item = TypeVar("Item")
Value = TypeVar("Value")

SHARED = Path(os.environ.get("FSTSP_SHARED", Path(__file__).resolve().parents[2] / "shared"))


def targets(name: str) -> list[dict[str, str]]:
    """The rows of a table in ``targets/``, named with or without its ``.csv``."""
    with (SHARED / "targets" / name).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def agatz_files(distribution: str, alpha: int, nodes: int, radius: str = "") -> list[Path]:
    """One cell of Agatz et al.'s instances, in the order of their numbers."""
    folder = SHARED / "data/agatz" / ("restricted/maxradius" if radius else distribution)
    name = distribution if alpha == 2 else f"{distribution}-alpha_{alpha}"
    limit = f"-maxradius-{radius}" if radius else ""
    paths = folder.glob(f"{name}-[0-9]*-n{nodes}{limit}.txt")
    return sorted(paths, key=lambda path: int(path.name.removeprefix(name).split("-")[1]))


def gap(value: float, reference: float | str) -> float:
    """Percent above a reference, which may be a cell of a table."""
    return 100 * (value / float(reference) - 1)


def refereed(path: str | Path, result: Result, alpha: float | None = None) -> float:
    """The makespan, as the independent referee prices the plan on its own reading of ``path``.

    Raises unless the plan is feasible under the result's rules, endurance and loops, and takes
    as long as the result says.
    """
    referee = _referee()
    instance = dataclasses.replace(
        referee.read(Path(path), alpha),
        rules=result.instance.rules,
        endurance=result.instance.endurance,
        loops=result.instance.loops,
    )
    plan = result.to_dict()
    try:
        makespan: float = referee.makespan(instance, plan["operations"])
    except referee.Violation as violation:
        # The referee's own class cannot be unpickled on the way out of a worker.
        raise AssertionError(f"{path}: the referee rejects the plan: {violation}") from None
    if not math.isclose(makespan, plan["makespan"], rel_tol=1e-9, abs_tol=1e-9):
        raise AssertionError(f"{path}: the plan claims {plan['makespan']} and takes {makespan}")
    return makespan


def markdown_table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """A table for the docs. Cells are shown by ``str``, so format numbers first."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def parallel_map(
    fn: Callable[[Item], Value], items: Iterable[Item], workers: int | None = None
) -> list[Value]:
    """``fn`` of each item, in order, on ``workers`` processes (all cores if None).

    ``fn`` must be a module-level function, and the script needs a ``__main__`` guard.
    """
    if workers == 1:
        return [fn(item) for item in items]
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        return list(pool.map(fn, items))


def in_fresh_process(fn: Callable[..., Value], *arguments: object) -> Value:
    """For a run whose peak memory must be its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(fn, *arguments).result()


def peak_megabytes() -> float:
    """The most memory that this process has held so far."""
    # Not on Windows, where the tests import this module too.
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


@functools.cache
def _referee() -> ModuleType:
    spec = importlib.util.spec_from_file_location("referee", SHARED / "referee.py")
    assert spec is not None and spec.loader is not None
    module = sys.modules["referee"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
