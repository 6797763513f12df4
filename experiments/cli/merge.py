"""`matchbench merge`."""

from pathlib import Path
from typing import Annotated

import typer

from .console import note, say


def command(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR...", help="The results folders to join.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the joined results.")],
) -> None:
    """Join results folders into one, with its plots and report. The folders themselves are not changed."""
    from ..analysis.caveats import caveats
    from ..analysis.statuses import status_line
    from ..sweeps.merge import merge

    results = merge(folders, out, on_note=note)
    for caveat in caveats(results.runs, results.provenance):
        note(f"warning: {caveat}")
    say(f"{status_line(results.runs)}.\nReport  {out / 'report.html'}")
