"""The fastest exact strategy that we know: five stages of bounded cost. Most graphs are solved by an early one.

1. A greedy pass. On a thin graph, which has no long row, it is abandoned once it leaves too many vertices free.
2. Rounds of pushes and BFS from the left side, until one makes slow progress. Most real matrices are solved here.
3. Pendant right vertices are peeled, which needs no transpose, and then pendant left ones in what remains.
   The rest is the core. If it consists of cycles only, every second edge of each is matched.
4. Push-relabel runs on the core, with the pairs that stage 2 found in it, for O(√V) rounds of linear time.
5. Hopcroft-Karp finishes if the matching is still not known to be maximum.
A non-empty start is kept, and the run begins at stage 4. Each stage or round that enlarges the matching is a phase.
Time: O(E√V). Memory: 4 bytes per edge, and under 48 per vertex.
"""

from math import isqrt

import numpy as np

from ....generators.graph import Graph
from ...matching import Matching
from ...registry import strategy
from ...toolkit import FREE, Search
from ..hk_sentinel import finish
from .core import all_of_degree_2, keep_in_core, walk_cycles
from .greedy import ABANDONED
from .peel import peel, tallies, transpose_rest
from .pushes import push_relabel
from .repair import SLOW, begin, repair, workspace
from .side import NO_MATE, Marks, Packed, Side, mirror

_MAX_REPAIRS = 12


def _max_rounds(graph: Graph) -> int:
    """Limit push-relabel to O(√V) rounds, so that the whole run keeps the bound of Hopcroft-Karp."""
    return 8 + isqrt(graph.n_vertices) // 4


def _try_greedy(search: Search) -> tuple[bool, int]:
    """Run stages 1 and 2; return whether the matching is now maximum, and its size, which is 0 if abandoned."""
    n_left, n_right = len(search.left_mate), len(search.right_mate)
    work = workspace(n_left, n_right)
    in_one_call = not search.is_watched
    size, n_roots, scans, first_round = begin(search.arrays, work, in_one_call)
    if n_roots == ABANDONED:
        search.mate[:] = FREE
        search.record(1, 0, scans)
        return False, 0
    search.record(1, size, scans)
    if not n_roots or size == n_right:
        return True, size
    for number in range(_MAX_REPAIRS):
        before = n_roots
        is_done = in_one_call and not number
        n_roots, gained, scans = (
            first_round if is_done else repair(search.arrays, work, n_roots, n_right - size)
        )
        search.record(0, gained, scans)
        size += gained
        if not n_roots or size == n_right:
            return True, size
        if min(n_roots, n_right - size) > SLOW * (before - n_roots):
            break
    return False, size


def _left_side(search: Search) -> Side:
    return Side(*search.arrays[:2], search.left_mate.view(np.uint32))


def _peel(side: Side, other_tally: Packed) -> tuple[int, int]:
    return peel(side, other_tally, np.empty(len(other_tally) + 1, np.int64))


def _peel_and_push(search: Search, size: int) -> bool:
    """Run stages 3 and 4; return whether the matching is now maximum.

    Peeling starts from an empty matching, and then the earlier pairs that lie in the core are restored. Each
    dropped pair contains the neighbour of a peeled pendant vertex, so the matching never ends up smaller.
    """
    left = _left_side(search)
    earlier_mate = left.mate.copy() if size else None
    if size:
        search.mate[:] = FREE
    left_tally, right_tally = _tallies(search, left)
    pairs, scans = _peel(left, right_tally)
    if not np.count_nonzero(right_tally):  # no edge is left
        search.record(1, pairs - size, scans)
        return True
    left_tally *= left.mate == NO_MATE
    if all_of_degree_2(left_tally) and all_of_degree_2(right_tally):
        more, more_scans = walk_cycles(left, left_tally, right_tally)
        search.record(1, pairs + more - size, scans + more_scans)
        return True

    right = transpose_rest(left, search.right_mate.view(np.uint32), right_tally, skipped=left.mate)
    search.count(int(right.indptr[-1]))
    more, more_scans = _peel(right, left_tally)
    mirror(right.mate, left.mate)
    if not np.count_nonzero(left_tally):
        search.record(1, pairs + more - size, scans + more_scans)
        return True
    settled = (left_tally == 0, (right_tally == 0) | (right.mate != NO_MATE))
    kept = 0 if earlier_mate is None else keep_in_core(earlier_mate, left.mate, *settled)
    mirror(left.mate, right.mate)
    search.record(1, pairs + more + kept - size, scans + more_scans)
    return _push_from_smaller_side(search, (left, right), settled, (left_tally, right_tally), size > 0)


def _tallies(search: Search, left: Side) -> tuple[Packed, Packed]:
    search.count(search.graph.n_edges)
    return tallies(left, search.graph.n_right)


def _push_from_start(search: Search) -> bool:
    graph, left = search.graph, _left_side(search)
    left_tally, right_tally = _tallies(search, left)
    nothing = np.full(graph.n_left, NO_MATE, np.uint32)
    right = transpose_rest(left, search.right_mate.view(np.uint32), right_tally, skipped=nothing)
    search.count(graph.n_edges)
    isolated = (left_tally == 0, right_tally == 0)
    return _push_from_smaller_side(search, (left, right), isolated, (left_tally, right_tally), False)


def _push_from_smaller_side(
    search: Search,
    sides: tuple[Side, Side],
    settled: tuple[Marks, Marks],
    spare: tuple[Packed, Packed],
    relabel_first: bool,
) -> bool:
    """Push from the side with fewer vertices in the core, as unmatchable ones waste pushes until a relabel."""
    n_left, n_right = (len(marks) - int(np.count_nonzero(marks)) for marks in settled)
    if n_left > n_right:
        sides, settled, spare = sides[::-1], settled[::-1], spare[::-1]
    relabel_first &= 8 * abs(n_left - n_right) < n_left  # unequal sides leave free vertices nearby
    return push_relabel(search, sides, settled, spare[1], _max_rounds(search.graph), relabel_first)


@strategy("auto", origin="ours", bound="O(E√V)")
def auto(graph: Graph, start: Matching) -> Matching:
    """The tuned default: greedy, local searches, Karp-Sipser, push-relabel and Hopcroft-Karp, as needed."""
    search = Search(graph, start)
    if not graph.n_edges:
        is_maximum = True
    elif start.size:
        is_maximum = _push_from_start(search)
    else:
        is_maximum, size = _try_greedy(search)
        is_maximum = is_maximum or _peel_and_push(search, size)
    if not is_maximum:
        finish(search)
    return search.result()
