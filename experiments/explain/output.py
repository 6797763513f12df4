"""Write stories as a picture (PNG, SVG or PDF), as slides, or as an HTML page."""

import io
import logging
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from math import inf, sqrt
from pathlib import Path

import matplotlib.style
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, fontManager, get_font

from ...generators import Graph, InputError
from ..plots import encode
from ..plots.style import SETTINGS
from ..text import printable
from .blocks import Block, figure_of
from .sheet import StorySheet
from .slides import slides
from .story import Frame, Story

_PAGE_INCHES = 60  # the maximum height of a PDF page; viewers refuse more than 200 inches
_DPI, _MIN_DPI, _MAX_PIXELS, _MAX_SIDE = 120, 70, 80e6, 2**15
_KEY_WIDTH = 10  # inches
_DEFAULT_FONT = "DejaVu Sans"


def picture(graph: Graph, stories: Sequence[Story], format: str) -> bytes:
    """Return the stories side by side as "png", "svg" or "pdf". Only a PDF has pages."""
    with _drawing_style(graph):
        sheet = StorySheet(graph, stories)
        if format == "pdf":
            return _pdf(sheet.pages(_PAGE_INCHES))
        figure = figure_of(next(sheet.pages(inf)))
        if format == "svg":
            return encode(figure, "svg")
        width, height = figure.get_size_inches()
        dpi = int(min(_DPI, sqrt(_MAX_PIXELS / (width * height)), _MAX_SIDE / max(width, height)))
        if dpi < _MIN_DPI:
            raise InputError(
                f"the picture is {width:.0f} by {height:.0f} inches, too large for a PNG; use .html or .pdf"
            )
        return encode(figure, "png", dpi)


def slide_deck(graph: Graph, stories: Sequence[Story]) -> tuple[bytes, list[float]]:
    """Return a PDF with a slide for each round, and the size in points of the vertices' labels on each slide."""
    with _drawing_style(graph):
        deck = slides(graph, stories)
        return _pdf([slide.page] for slide in deck), [slide.label_size for slide in deck]


def _pdf(pages: Iterable[Sequence[Block]]) -> bytes:
    with PdfPages(buffer := io.BytesIO(), metadata={"CreationDate": None}) as document:
        for page in pages:
            document.savefig(figure_of(page))
    return buffer.getvalue()


def explain_page(graph: Graph, stories: Sequence[Story], title: str, introduction: str) -> str:
    """Return a self-contained HTML page, with the diagrams as inline SVG."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined
    )
    key, rows = _svg_diagrams(graph, stories)
    return environment.get_template("page.html").render(
        title=title, introduction=introduction, stories=stories, key=key, rows=rows
    )


def _svg_diagrams(graph: Graph, stories: Sequence[Story]) -> tuple[str, list[list[tuple[Frame, str] | None]]]:
    """Return the key, and each frame with its diagram, as SVG elements for a page."""
    with _drawing_style(graph):
        sheet = StorySheet(graph, stories)
        cells = [
            [(each.frame, _svg_element(figure_of([each], 0.04))) if each else None for each in row]
            for row in sheet.rows
        ]
        return _svg_element(figure_of([sheet.key(_KEY_WIDTH)], 0.04)), cells


def missing_characters(graph: Graph) -> set[str]:
    """Return the characters of the labels that no installed font has, and that a PNG or PDF shows as boxes."""
    return _fonts(graph)[1]


def _fonts(graph: Graph) -> tuple[list[str], set[str]]:
    """Return the installed font families that the labels need, and the characters that no font has."""
    missing = {char for label in (*graph.left_labels, *graph.right_labels) for char in printable(label)}
    missing -= _covered_by(findfont(_DEFAULT_FONT), missing)
    families = [_DEFAULT_FONT]
    for font in sorted(fontManager.ttflist, key=lambda font: font.name):
        # Matplotlib's "Last Resort" font has a box for every character.
        if (
            missing
            and not font.name.startswith("Last Resort")
            and (found := _covered_by(font.fname, missing))
        ):
            families.append(font.name)
            missing -= found
    return families, missing


def _covered_by(font_file: str, characters: set[str]) -> set[str]:
    with suppress(OSError, RuntimeError):  # the file was deleted, or FreeType cannot read it
        font = get_font(font_file)
        return {char for char in characters if font.get_char_index(ord(char))}
    return set()


@contextmanager
def _drawing_style(graph: Graph) -> Iterator[None]:
    own = {"svg.fonttype": "none", "font.family": [*_fonts(graph)[0], "sans-serif"], "text.hinting": "none"}
    with matplotlib.style.context(["default", SETTINGS, own]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        log = logging.getLogger("matplotlib.font_manager")
        log.addFilter(_is_not_about_font_weight)
        try:
            yield
        finally:
            log.removeFilter(_is_not_about_font_weight)


def _is_not_about_font_weight(record: logging.LogRecord) -> bool:
    """Filter out Matplotlib's warning that a fallback font has no bold face, since labels are never bold."""
    return "font weight" not in record.getMessage()


def _svg_element(figure: Figure) -> str:
    """Return the SVG without the prologue and metadata of a file."""
    return re.sub(
        r"\A.*?(?=<svg)|<metadata>.*?</metadata>", "", encode(figure, "svg").decode(), flags=re.DOTALL
    )
