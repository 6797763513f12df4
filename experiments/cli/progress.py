"""Show the progress of a long command."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..text import printable
from .console import note


@contextmanager
def progress_bar(
    first_label: str = "checking the spec", unit: str = "runs"
) -> Iterator[Callable[[int, int, str], None]]:
    """Show a bar on a terminal, and in a log a line for each tenth of the work."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    columns = (
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    with Progress(
        *columns, console=console, transient=True, refresh_per_second=4, disable=not console.is_terminal
    ) as bar:
        task, tenths = bar.add_task(first_label, total=None), -1

        def on_progress(done: int, total: int, label: str) -> None:
            nonlocal tenths
            bar.update(task, completed=done, total=total, description=printable(label) or "drawing")
            if not console.is_terminal and 10 * done // total > tenths:
                tenths = 10 * done // total
                note(f"{done:,} of {total:,} {unit}")

        yield on_progress
