"""Rerun Tables 3 to 8 of Freitas and Penna with hgvns and gvns, and print them as Markdown.

The paper's own figures are read from its text. docs/reproduction.md explains the columns.
"""

import argparse
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from common import SHARED, agatz_files, gap, markdown_table, parallel_map, targets
from paper_runs import Job, Runs, Trial, run

DATA = SHARED / "data"
DISTRIBUTIONS = {5: "uniform", 6: "singlecenter", 7: "doublecenter"}
ALPHAS = (1, 2, 3)
#: Tables 5 to 7 give the files' lengths divided by this.
SCALE = 40
#: A cell of Tables 5 to 7 with more nodes than this is a large one.
SMALL_NODES = 50
#: The paper's times are held against ours from this many nodes on.
TIMED_NODES = 100


@dataclass(frozen=True)
class Row:
    """A row of one of the paper's tables: its first cell, its other cells, and our trials."""

    name: str
    printed: list[float]
    trials: list[Trial]

    @property
    def tour(self) -> float:
        return fmean(trial.tour.value for trial in self.trials)

    def hgvns(self, alpha: int | None = None) -> list[Runs]:
        return [trial.hgvns[alpha] for trial in self.trials]

    def gvns(self, alpha: int | None = None) -> list[Runs]:
        return [trial.gvns[alpha] for trial in self.trials]


def printed(table: int) -> dict[str, list[float]]:
    """The rows of a table of the paper, by their first cell."""
    text = (SHARED / "paper.txt").read_text(encoding="utf-8")
    body = text.split(f"\nTable {table}: ")[1].split("\nAverage")[0]
    rows = re.findall(r"(?m)^([\w.]+)\t([-\d.\t]+)$", body)
    return {name: [float(cell) for cell in cells.split()] for name, cells in rows}


def files(table: int, name: str) -> list[Path]:
    """The instances behind a row. Ponza's with 150 customers are not in the public data."""
    if table == 8:
        return [DATA / "freitas" / name]
    if table not in DISTRIBUTIONS:
        return list(DATA.glob(f"ponza/Instance_{name:0>5}_*.dat"))
    # There are twenty with 250 nodes; the last ten continue the numbering of the other sizes.
    return agatz_files(DISTRIBUTIONS[table], 2, int(name))[-10:]


def jobs(table: int, name: str, options: argparse.Namespace) -> list[Job]:
    limits = options.gvns_ms_per_node / 1000, options.proof_seconds
    paths = files(table, name)
    if table not in DISTRIBUTIONS:
        endurance = 40 if table == 8 else None
        return [Job(path, options.runs, *limits, endurance=endurance) for path in paths]
    runs = options.large_runs if int(name) > SMALL_NODES else options.runs
    return [Job(path, runs, *limits, alphas=ALPHAS) for path in paths]


def best_and_mean(runs: Sequence[Runs]) -> tuple[float, float]:
    return fmean(each.best for each in runs), fmean(each.mean for each in runs)


def gaps(runs: Sequence[Runs], reference: float) -> list[float]:
    return [gap(value, reference) for value in best_and_mean(runs)]


def seconds(runs: Sequence[Runs]) -> float:
    return fmean(time for each in runs for time in each.seconds)


def columns(prefix: str, *names: str) -> list[str]:
    return [f"{prefix} {name}" for name in names]


def render(header: Sequence[str], rows: Sequence[Sequence[str | float]]) -> str:
    """Numbers get two decimals, our seconds three; gaps and seconds are averaged at the foot."""
    foot: list[str | float] = ["average"]
    for index, name in enumerate(header[1:], 1):
        foot.append(fmean(float(row[index]) for row in rows) if name.endswith(("%", " s")) else "")
    decimals = [3 if name.endswith("gvns s") else 2 for name in header]
    lines = [
        [c if isinstance(c, str) else f"{c:.{d}f}" for c, d in zip(row, decimals, strict=True)]
        for row in (*rows, foot)
    ]
    return markdown_table(header, lines)


def table_3(rows: Sequence[Row]) -> str:
    header = ["instance", "paper tour", "tour", "proof s"]
    for source in ("paper", "hgvns", "gvns"):
        header += columns(source, "best %", "mean %")
    lines: list[list[str | float]] = []
    for row in rows:
        _, tour, best_gap, mean_gap = row.printed
        lines.append([row.name, tour, row.tour, row.trials[0].tour_seconds, best_gap, mean_gap])
        lines[-1] += [*gaps(row.hgvns(), row.tour), *gaps(row.gvns(), row.tour)]
    return render(header, lines)


def table_4(rows: Sequence[Row]) -> str:
    header = ["instance", "Ponza", *columns("paper", "best", "mean", "best %", "mean %", "s")]
    for method in ("hgvns", "gvns"):
        header += columns(method, "best", "mean", "best %", "mean %", "s")
    lines: list[list[str | float]] = []
    for row in rows:
        _, _, ponza, _, _, best, best_gap, mean, mean_gap, time = row.printed
        lines.append([row.name, ponza, best, mean, best_gap, mean_gap, time])
        for runs in (row.hgvns(), row.gvns()):
            lines[-1] += [*best_and_mean(runs), *gaps(runs, ponza), seconds(runs)]
    return render(header, lines)


def tables_5_to_7(rows: Sequence[Row]) -> str:
    header = ["alpha", "nodes", "runs", "paper tour", "tour", *columns("paper", "mean", "%", "s")]
    for method in ("hgvns", "gvns"):
        header += columns(method, "best", "mean", "mean %", "s")
    lines: list[list[str | float]] = []
    for alpha in ALPHAS:
        for row in rows:
            count = len(row.hgvns(alpha)[0].makespans)
            lines.append([str(alpha), row.name, str(count), row.printed[0], row.tour / SCALE])
            lines[-1] += row.printed[3 * alpha - 2 : 3 * alpha + 1]
            for runs in (row.hgvns(alpha), row.gvns(alpha)):
                best, mean = best_and_mean(runs)
                lines[-1] += [best / SCALE, mean / SCALE, gap(mean, row.tour), seconds(runs)]
    return render(header, lines)


def table_8(rows: Sequence[Row]) -> str:
    later = {row["instance"]: row for row in targets("freitas_published")}
    header = ["instance", "paper tour", "tour", "proof s", *columns("paper", "best", "mean", "s")]
    header += columns("2021", "HGVNS", "HTGVNS")
    for method in ("hgvns", "gvns"):
        header += columns(method, "best", "mean", "best %", "mean %", "s")
    lines: list[list[str | float]] = []
    for row in rows:
        _, _, tour, best, _, mean, _, time = row.printed
        lines.append([row.name, tour, row.tour, row.trials[0].tour_seconds, best, mean, time])
        lines[-1] += [float(later[row.name][key]) for key in ("hgvns_2021", "htgvns_2021")]
        for runs in (row.hgvns(), row.gvns()):
            lines[-1] += [*best_and_mean(runs), *gaps(runs, row.tour), seconds(runs)]
    return render(header, lines)


TABLES = {
    3: ("Ponza's instances, against the tour", table_3),
    4: ("Ponza's instances, against his simulated annealing", table_4),
    5: ("uniform instances", tables_5_to_7),
    6: ("single-center instances", tables_5_to_7),
    7: ("double-center instances", tables_5_to_7),
    8: ("the instances made from TSPLIB", table_8),
}


def time_shares(table: int, row: Row) -> Iterator[float]:
    """Each hgvns run's time as a share of the paper's, where the row is large enough to count."""
    if table in DISTRIBUTIONS:
        nodes, times = float(row.name), [(a, row.printed[3 * a]) for a in ALPHAS]
        pairs = [(row.hgvns(alpha), time) for alpha, time in times]
    else:
        nodes, pairs = row.printed[0], [] if table == 3 else [(row.hgvns(), row.printed[-1])]
    if nodes >= TIMED_NODES:
        yield from (ours / time for runs, time in pairs for each in runs for ours in each.seconds)


def summary(tables: dict[int, list[Row]], trials: Sequence[Trial], gvns_ms: float) -> Iterator[str]:
    proven = sum(trial.tour.proven for trial in trials)
    yield f"{proven} of the {len(trials)} tours are proven optimal. Every plan passed the referee."
    yield f"`gvns` had a time limit of {gvns_ms:g} ms per node; `hgvns` ran to its end."
    for row in tables.get(5, []):
        if row.name == "50":
            _, mean_gap = gaps(row.hgvns(2), row.tour)
            yield f"Uniform, alpha 2, 50 nodes: `hgvns` averages {-mean_gap:.1f}% below the tour."
    shares = [s for table, rows in tables.items() for row in rows for s in time_shares(table, row)]
    if shares:
        yield (
            f"From {TIMED_NODES} nodes on, a run of `hgvns` takes at most {max(shares):.1%}"
            f" of the paper's time, and {fmean(shares):.1%} on average (the tour aside)."
        )


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--tables", type=int, nargs="+", choices=TABLES, default=list(TABLES))
    add("--runs", type=int, default=10, help="seeds per instance and method (10)")
    add("--large-runs", type=int, help=f"the same above {SMALL_NODES} nodes in Tables 5 to 7")
    add("--gvns-ms-per-node", type=float, default=10, help="the time limit of a gvns run (10)")
    add("--proof-seconds", type=float, default=600, help="the time limit of a tour's proof (600)")
    add("--max-nodes", type=int, default=250, help="leave out the rows with more nodes")
    add("--workers", type=int, help="processes (all cores)")
    options = parser.parse_args()
    for name, value in vars(options).items():
        if isinstance(value, int | float) and not value > 0:
            parser.error(f"--{name.replace('_', '-')} must be above 0")
    if not DATA.is_dir():
        parser.error(f"the public data is not in {SHARED}: name its folder in FSTSP_SHARED")
    options.large_runs = options.large_runs or options.runs
    return options


def main() -> None:
    options = parse_options()
    wanted = [
        (table, name, cells, jobs(table, name, options))
        for table in sorted(set(options.tables))
        for name, cells in printed(table).items()
        if (int(name) if table in DISTRIBUTIONS else cells[0]) <= options.max_nodes
    ]
    # Tables 3 and 4 share their runs.
    distinct = list(dict.fromkeys(job for *_, batch in wanted for job in batch))
    trials = dict(zip(distinct, parallel_map(run, distinct, options.workers), strict=True))
    tables: dict[int, list[Row]] = {}
    for table, name, cells, batch in wanted:
        if batch:
            tables.setdefault(table, []).append(Row(name, cells, [trials[job] for job in batch]))
    for sentence in summary(tables, list(trials.values()), options.gvns_ms_per_node):
        print(f"- {sentence}")
    for table, rows in tables.items():
        title, layout = TABLES[table]
        print(f"\n### Table {table}: {title}\n\n{layout(rows)}")


if __name__ == "__main__":
    main()
