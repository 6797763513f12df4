"""Write a results folder's plots and its one-page report, from the stored frames alone."""

import functools
import os
from pathlib import Path

from ...generators.errors import unknown_name
from ..frames import folder as files
from ..frames.results import Results, load
from ..plots import FORMATS, render
from .manifest import Manifest, check_plots_folder


def plot(results: Results | str | os.PathLike[str], format: str = "png") -> list[Path]:
    """Draw the plots as "png", "svg" or "pdf" and write report.html; return the files. No strategy is run.

    Nothing is drawn if the files are up to date, and a file is rewritten only if its content changes.
    """
    if format not in FORMATS:
        raise unknown_name("format", format, FORMATS)
    if not isinstance(results, Results):
        results = load(results)
    check_plots_folder(results.folder)
    manifest = Manifest(results)
    if not (manifest.is_current(format) and manifest.is_current("html")):
        _draw(results, format, manifest)
    return [*manifest.paths(format), *manifest.paths("html")]


def _draw(results: Results, format: str, manifest: Manifest) -> None:
    # These import Matplotlib, which is slow to load and is not needed when everything is up to date.
    from ..plots.drawing import draw
    from ..plots.standard import standard_pictures
    from .page import page

    pictures = standard_pictures(results)
    plots = {
        f"{files.PLOTS}/{picture.name}.{format}": render(functools.partial(draw, picture.chart), [format])[
            format
        ]
        for picture in pictures
    }
    (results.folder / files.PLOTS).mkdir(exist_ok=True)
    manifest.write(format, plots)
    manifest.write("html", {files.REPORT: page(results, pictures)})
