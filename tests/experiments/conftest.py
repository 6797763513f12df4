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


@pytest.fixture
def no_shrinking(monkeypatch):
    """Make the cross-check report a fault as it was found, with no hint."""
    monkeypatch.setattr(time_limits, "SHRINK_SECONDS", 0)
    monkeypatch.setattr(time_limits, "HINT_SECONDS", 0)
