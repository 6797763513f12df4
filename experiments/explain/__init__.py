"""`explain`: watch strategies run on a small graph, and show each run round by round, in words and pictures.

`watching` records the steps of a run, `narration` turns them into a `Story`, and `output` draws the stories,
as a `sheet` or as `slides`. Both are made of the same `blocks`, with a `diagram` for each round.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...generators import Graph, InputError
from ...generators.files.atomic import atomic_write
from ...generators.wording import listed
from ...variants.steps import MAX_DRAWN_VERTICES
from ..text import graph_size
from ..workers.bundle import Plugins
from ..workers.session import Session
from .narration import tell
from .story import Story, preface
from .watching import watched_run

_SUFFIXES = (".html", ".pdf", ".svg", ".png")
_MIN_LABEL_SIZE = 9  # points, on a slide that is 7.5 inches high


@dataclass(frozen=True)
class Explanation:
    introduction: str  # describes the graph, the start and the notation
    stories: list[Story]  # one for each strategy
    found_fault: bool  # a run failed or broke a law, or an exact strategy missed the maximum


def explain(
    graph: Graph,
    strategies: Sequence[str],
    start: str,
    *,
    plugins: Sequence[Path],
    timeout: float,
    out: Path | None,
    slides: bool = False,
    title: str,
    note: Callable[[str], None],
) -> Explanation:
    """Run each strategy on the graph and describe its rounds. If `out` is given, also draw them into that file.

    With no `strategies`, the plug-ins' strategies are shown, or else hk-sentinel. `title` heads an HTML page.
    With `slides`, `out` is a PDF with a page for each round.
    `note` is called with whatever a strategy prints, with its traceback, and with any warning about the drawing.
    """
    _check_request(graph, out, slides)
    stories, found_fault = [], False
    with Session(Plugins.gather(plugins)) as session:
        session.catalogue.start(start)
        for info in session.choose(strategies, default=["hk-sentinel"]):
            run = watched_run(session, info, graph, start, timeout)
            story = tell(graph, info.name, run.steps, run.answer, run.fault)
            stories.append(story)
            if run.fault or (info.exact and story.proof.missed):
                found_fault = True
            if run.printed:
                note(run.printed)
            if run.traceback:
                note(f"{info.name}: {run.fault}\n{run.traceback}")
    introduction = f"Graph: {graph_size(graph)}. Start: {start}. {preface(stories)}"
    explanation = Explanation(introduction, stories, found_fault)
    if out is not None:
        _write(out, slides, graph, explanation, title, note)
    return explanation


def _check_request(graph: Graph, out: Path | None, slides: bool) -> None:
    if slides and (out is None or out.suffix.lower() != ".pdf"):
        raise InputError(f"{out}: slides are written as a PDF, so end the name in .pdf")
    if out is not None and out.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{out}: end the name in .html, .pdf, .svg or .png")
    if out is not None and not out.parent.is_dir():
        raise InputError(f"{out}: there is no folder {out.parent}")
    if graph.n_vertices > MAX_DRAWN_VERTICES:
        raise InputError(
            f"the graph has {graph.n_vertices:,} vertices, and explain shows at most {MAX_DRAWN_VERTICES}. For a "
            "larger one, `matchbench sweep` draws the per-phase plots path-length and augmentations"
        )


def _write(
    out: Path, slides: bool, graph: Graph, explanation: Explanation, title: str, note: Callable[[str], None]
) -> None:
    from .output import explain_page, missing_characters, picture, slide_deck  # Matplotlib is slow to import

    format = out.suffix.lower().removeprefix(".")
    label_sizes: list[float] = []
    if slides:
        content, label_sizes = slide_deck(graph, explanation.stories)
    elif format == "html":
        content = explain_page(graph, explanation.stories, title, explanation.introduction).encode()
    else:
        content = picture(graph, explanation.stories, format)
    with atomic_write(out) as file:
        file.write(content)
    if small := [str(page) for page, size in enumerate(label_sizes, 1) if size < _MIN_LABEL_SIZE]:
        note(
            f"note: the labels on {'slide' if len(small) == 1 else 'slides'} {listed(small)} may be too small for a "
            f"projector (down to {min(label_sizes):.1f} points); use a smaller graph"
        )
    if format in ("png", "pdf") and (missing := missing_characters(graph)):
        characters = " ".join(sorted(missing)[:8])
        note(f"note: no installed font has {characters}; .html and .svg keep the labels as text")
