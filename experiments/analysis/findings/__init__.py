"""Mark each law and each claim as held, broken or not tested by a sweep."""

from typing import NamedTuple

import pandas as pd

from ....generators.wording import counted
from ....variants.laws import STATEMENTS
from ...frames.results import Results, runs_of
from ..labels import run_label, with_file_labels
from .claim import Claim, lists_law
from .known_values import KNOWN_VALUES
from .starts import START_CLAIMS
from .texts import CLAIMS

HELD, BROKEN, NOT_TESTED = "held", "broken", "not tested"
LAW = "law"

# Each claim compares and copies columns, which is faster with fewer columns, and with text stored as categories.
_CATEGORICAL = ("strategy", "start", "generator", "status", "laws_held", "laws_broken")
_UNUSED = [
    "matching_hash",
    "host",
    "code",
    "traceback",
    "strategy_params",
    "metrics",
    "clock",
    "peer",
    "repeats",
]


class _Judgement(NamedTuple):
    """A row of the frame that `findings` returns."""

    source: str
    statement: str
    verdict: str
    tested: int  # the number of runs that test the statement
    broken: int  # the number of those that contradict it
    evidence: str
    run: str  # the `run` hash of the quoted counterexample, if there is one


def findings(runs: Results | pd.DataFrame) -> pd.DataFrame:
    """Return a row for each law and claim: its `source`, `statement`, `verdict`, `evidence` and worst `run`."""
    runs = with_file_labels(runs_of(runs))
    runs = runs.drop(columns=_UNUSED, errors="ignore").assign(
        **{name: runs[name].astype("category") for name in _CATEGORICAL}
    )
    ok = runs.status == "ok"
    judged = (runs.status == "invalid") | ((ok | (runs.status == "suboptimal")) & runs.exact)
    rows = [_judge_law("Every exact strategy passes the certificate", runs, judged & ok, judged & ~ok)]
    for law, statement in STATEMENTS.items():
        held, broken = lists_law(runs.laws_held, law), lists_law(runs.laws_broken, law)
        rows.append(_judge_law(f"{statement} ({law})", runs, held, broken))
    rows += [_judge_claim(claim, runs) for claim in (*CLAIMS, *START_CLAIMS, *KNOWN_VALUES)]
    return pd.DataFrame(rows)


def _judge_law(statement: str, runs: pd.DataFrame, held: pd.Series, broken: pd.Series) -> _Judgement:
    tested = int((held | broken).sum())
    if not broken.any():
        return _verdict(LAW, statement, tested)
    worst = runs[broken].iloc[0]
    return _verdict(LAW, statement, tested, int(broken.sum()), worst, worst.detail)


def _judge_claim(claim: Claim, runs: pd.DataFrame) -> _Judgement:
    has_family = not claim.families or any(name in runs.generator.cat.categories for name in claim.families)
    if not has_family or any(name not in runs.strategy.cat.categories for name in claim.strategies):
        return _verdict(claim.source, claim.statement, 0)
    for column, names in (("generator", claim.families), ("strategy", claim.strategies)):
        runs = runs[runs[column].isin(names)] if names else runs
    tested = claim.test(runs)
    if tested.empty:
        return _verdict(claim.source, claim.statement, 0)
    broken = tested[~tested.holds.astype(bool)]
    quoted = (broken if len(broken) else tested).iloc[0]
    return _verdict(
        claim.source, claim.statement, len(tested), len(broken), quoted, quoted.seen.format_map(quoted)
    )


def _verdict(
    source: str, statement: str, tested: int, broken: int = 0, quoted: pd.Series | None = None, seen: str = ""
) -> _Judgement:
    if not tested:
        return _Judgement(source, statement, NOT_TESTED, 0, 0, "no run in this sweep tests it", "")
    evidence = counted(tested, "run") + ("" if quoted is None else f"; {run_label(quoted)}: {seen}")
    if quoted is None or not broken:
        return _Judgement(source, statement, HELD, tested, 0, f"in {evidence}", "")
    return _Judgement(
        source, statement, BROKEN, tested, broken, f"in {broken:,} of {evidence}", quoted["run"]
    )
