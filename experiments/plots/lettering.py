"""Measure text in the current font, and break it into lines. Font sizes are in points, and widths in inches."""

import functools
import re
import warnings

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path


def text_width(text: str, size: float) -> float:
    return _width_in(FontProperties(size=size), text)


@functools.lru_cache(1024)
def _width_in(font: FontProperties, text: str) -> float:
    with warnings.catch_warnings(action="ignore"):  # a missing glyph is reported when it is drawn
        return text_to_path.get_text_width_height_descent(text, font, False)[0] / 72


def wrapped(
    text: str, size: float, width: float, max_lines: int | None = None, breaks: str = " "
) -> list[str]:
    """Break a text into lines that fit in `width`, at the spaces that match the pattern `breaks`.

    A word that is wider than a line, or a last line that has to take the rest of the text, loses its middle.
    """
    if text_width(text, size) <= width:
        return [text]
    lines: list[str] = []
    for word in re.split(breaks, text):
        if lines and (len(lines) == max_lines or text_width(f"{lines[-1]} {word}", size) <= width):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [_shortened(line, size, width) for line in lines]


def _shortened(line: str, size: float, width: float) -> str:
    """Shorten a line to fit by cutting out its middle, since labels differ most at their ends."""
    if (full_width := text_width(line, size)) <= width:
        return line
    kept = max(1, int(len(line) * width / full_width / 2) - 1)
    return f"{line[:kept]}…{line[-kept:]}"
