"""Time, memory and the saving on large instances: uniform points in the unit square, at alpha 2."""

from collections.abc import Iterator
from dataclasses import replace

from harness import generated
from harness.command import Part, main
from harness.runs import SEARCH, Run, Trial
from harness.tables import markdown_table, percent

from fstsp.bench.sources import Source
from fstsp.io import ReadOptions

FLEET: ReadOptions = {"trucks": 10, "drones": 3}


def square(nodes: int) -> Source:
    return generated.stored(f"square-{nodes}.txt", lambda: generated.square(nodes))


def one_drone() -> Iterator[Trial]:
    """One truck and one drone, with 1,000 to 100,000 nodes, on two threads."""
    for nodes, seconds in ((1_000, 5.0), (10_000, 45.0), (100_000, 90.0)):
        settings = replace(SEARCH, time_limit=seconds, threads=2)
        yield Trial(f"{nodes} nodes, {seconds:g} s", square(nodes), {}, settings)


def fleet() -> Iterator[Trial]:
    """Ten trucks of three drones, with 1,000 and 10,000 customers, on one thread."""
    for customers, seconds in ((1_000, 10.0), (1_000, 60.0), (10_000, 100.0), (10_000, 600.0)):
        settings = replace(SEARCH, time_limit=seconds)
        yield Trial(f"{customers} customers, {seconds:g} s", square(customers + 1), FLEET, settings)


def table(runs: list[Run]) -> str:
    """One worker solves them in order of size, so its peak memory is that of the last run."""
    lines = []
    for run in runs:
        plan, megabytes = run.entry["plan"], run.entry["megabytes"]
        saving = plan.get("gap_baseline", plan["gap_tsp"])
        figures = f"{run.figures.seconds:.1f}", f"{run.value:.3f}"
        shown = "-" if saving is None else percent(saving), f"{megabytes:.0f}" if megabytes else "-"
        lines.append([f"{run.nodes:,}", *figures, *shown])
    header = ["nodes", "seconds", "makespan", "gap to the same trucks without drones", "MB"]
    return markdown_table(header, lines)


if __name__ == "__main__":
    main(
        __doc__, {"one": Part(one_drone, table, workers=1), "fleet": Part(fleet, table, workers=1)}
    )
