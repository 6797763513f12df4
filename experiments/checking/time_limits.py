"""The cross-check's time limits. A correct strategy meets them easily, so a timeout on a small graph is a fault."""

from dataclasses import dataclass
from math import inf
from numbers import Real

from ...generators import Graph, InputError
from ...variants.toolkit.settings import interprets_kernels

BLOW_UP_VERTICES = 600  # a timeout is a blow-up up to this size, and may be mere slowness on a larger graph
COLD_SECONDS = 5.0  # added to a strategy's first run in a process, for its imports
BASE_SECONDS = 1.5
LARGE_SECONDS = 5.0  # for the large graphs of the pass, before `size_factor`
PATIENT_SECONDS = 10.0  # for the second try at a large graph, which decides whether a timeout is a fault
SLOW_SECONDS = 1.0  # a run of the pass that takes longer is reported with its time
SHRINK_SECONDS = 15.0  # for shrinking one fault
HINT_SECONDS = 20.0  # for trying other formats and limits after one fault

_SECONDS_PER_STEP = 5e-7  # several times what plain Python needs
_STEPS_PER_ALLOWANCE, _MAX_SIZE_FACTOR = 1e8, 6
_INTERPRETED_FACTOR = 10  # a kernel under NUMBA_DISABLE_JIT is that much slower than plain Python


@dataclass(frozen=True)
class Patience:
    """How long to wait for a graph at the declared limits, and whether no answer there is accepted."""

    timeout: float | None = None  # None chooses a time from the graph's size
    allow_slow: bool = False

    def __post_init__(self) -> None:
        is_number = isinstance(self.timeout, Real) and not isinstance(self.timeout, bool)
        if self.timeout is not None and not (is_number and 0 < self.timeout < inf):
            raise InputError(f"timeout must be a positive number of seconds, not {self.timeout!r}")
        if not isinstance(self.allow_slow, bool):
            raise InputError(f"allow_slow must be True or False, not {self.allow_slow!r}")


def search_seconds(graph: Graph) -> float:
    """Return the time to allow for V·E steps, which the slowest textbook strategies need."""
    return _SECONDS_PER_STEP * graph.n_vertices * graph.n_edges


def size_factor(graph: Graph) -> float:
    """Return what a large graph's limit is multiplied by, so that the E·√V steps of Hopcroft-Karp fit in it."""
    return min(1 + graph.n_edges * graph.n_vertices**0.5 / _STEPS_PER_ALLOWANCE, _MAX_SIZE_FACTOR)


def fair_limit(seconds: float, cold_seconds: float) -> float:
    """Return a run's time limit, with extra time for imports and for kernels that are not compiled."""
    return round(seconds * (_INTERPRETED_FACTOR if interprets_kernels() else 1) + cold_seconds, 1)
