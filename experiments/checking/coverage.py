"""Keep track of what a pass really tested, and say it in one sentence."""

from ...generators.wording import counted, listed
from ...variants.limits import Limits
from ..workers.outcome import Outcome
from . import time_limits
from .cases import Case
from .runner import Subject

_LISTINGS = ("sorted", "unsorted", "repeated")


class Coverage:
    def __init__(self, subject: Subject) -> None:
        self.slow_runs: list[str] = []
        self._subject = subject
        self._graphs = self._side = self._edges = self._unanswered = self._declined = 0
        self._gave_only_a_size = False
        self._listings: set[str] = set()

    def add(self, case: Case, outcome: Outcome, start_up: float) -> None:
        """Record a run that showed no fault. `start_up` is the part of its time that every run takes."""
        graph = case.graph
        where = f"{case.origin} ({graph.n_left:,}×{graph.n_right:,}, {counted(case.size[0], 'edge')})"
        if outcome.status == "skipped":
            self._declined += 1
        elif outcome.ran_out:
            self._unanswered += 1
            self.slow_runs.append(f"{where}: {outcome.explanation}")
        else:
            self._graphs += len(case.parts) or 1
            self._side, self._edges = max(self._side, *graph.shape), max(self._edges, case.size[0])
            self._gave_only_a_size |= not outcome.matching_hash
            self._listings.add(_listing(case))
            if (
                outcome.elapsed is not None
                and outcome.elapsed - start_up > time_limits.SLOW_SECONDS
                and not outcome.cold
            ):
                self.slow_runs.append(f"{where}: {outcome.elapsed:.1f} s")

    def sentence(self) -> str:
        subject, limits = self._subject, self._subject.limits
        side = counted(self._side, "vertex", "vertices")
        covered = (
            f"{counted(self._graphs, 'graph')} of up to {side} a side and {counted(self._edges, 'edge')}"
        )
        missed = []
        if subject.program and subject.program.body != "matrix":
            covered += f", with the edges {listed(each for each in _LISTINGS if each in self._listings)}"
            if not subject.repeats_edges:
                missed.append("repeated edges (see --repeated-edges)")
        most_edges = min(limits.max_edges or 0, limits.most_side**2)
        if limits.max_side is None and limits.max_edges is None:
            missed.append("larger graphs (see --limit)")
        elif self._side < (limits.max_side or 0) or self._edges < most_edges:
            missed.append("larger graphs, although the limits allow them")
        if limits != Limits():
            missed.append("graphs outside the limits")
        if self._gave_only_a_size:
            missed.append("the pairs, as it gives only the size")
        if self._unanswered:
            missed.append(f"{counted(self._unanswered, 'large graph')} on which it ran out of time or memory")
        if self._declined:
            missed.append(f"{counted(self._declined, 'graph')} that it declined")
        return f"The pass covered {covered}. Not covered: {'; '.join(missed)}."


def _listing(case: Case) -> str:
    if case.order is None:
        return "sorted"
    return "repeated" if len(case.order) > case.graph.n_edges else "unsorted"
