"""``fstsp datasets``: list the public benchmark sets, or download some."""

from typing import Annotated

import typer

from fstsp.cli.exits import tell


def datasets(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME]...", help="Sets to download.", show_default=False),
    ] = None,
) -> None:
    """List the public benchmark sets, or download some.

    Sets go into your cache folder, or the one that FSTSP_CACHE names, and each one's folder is
    printed. `fstsp bench` takes a set's name too.
    """
    from fstsp.datasets import cache, catalogue

    for dataset in [catalogue.named(name) for name in names or ()]:
        folder = cache.fetch(dataset, lambda message: tell("note", message))
        tell(dataset.name, f"{dataset.credit}; licence: {dataset.licence}")
        typer.echo(folder)
    if names:
        return
    for dataset in catalogue.DATASETS.values():
        typer.echo(f"{dataset.name}: {dataset.description}")
        typer.echo(f"  credit   {dataset.credit}")
        typer.echo(f"  licence  {dataset.licence}")
        typer.echo(f"  source   {catalogue.HOST}/{dataset.repository} at {dataset.commit[:12]}")
        place = cache.home(dataset) if cache.is_cached(dataset) else "not downloaded"
        typer.echo(f"  folder   {place}")
