import shutil
import subprocess
from pathlib import Path

import pytest

from matchbench.experiments.checking import time_limits
from matchbench.experiments.sweeps import sweep


@pytest.fixture
def no_pictures(monkeypatch):
    """Spare a test of the runner the seconds that drawing takes."""
    monkeypatch.setattr(sweep, "plot", lambda results, format: [])


@pytest.fixture
def spec():
    def make(strategies=("kuhn",), graphs=({"generator": "chain"},), **keys):
        return {
            "strategies": list(strategies),
            "graphs": list(graphs),
            "vertices": [10, 40],
            "repeats": 1,
        } | keys

    return make


@pytest.fixture(scope="session")
def entry(tmp_path_factory):
    """A contest entry in C++, whose arguments choose its input, its output and a bug."""
    if not shutil.which("g++"):
        pytest.skip("needs g++")
    path = tmp_path_factory.mktemp("contest") / "entry"
    subprocess.run(["g++", "-O1", "-o", path, Path(__file__).parent / "data/contest.cpp"], check=True)
    return path


@pytest.fixture
def no_shrinking(monkeypatch):
    """Make the cross-check report a fault as it was found, with no hint."""
    monkeypatch.setattr(time_limits, "SHRINK_SECONDS", 0)
    monkeypatch.setattr(time_limits, "HINT_SECONDS", 0)
