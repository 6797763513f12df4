"""Matching strategies, and the certificate that judges them."""

from .certificate import Cover, verify
from .decomposition import Decomposition, decompose
from .laws import Laws
from .matching import CertificateError, InvalidMatchingError, Matching, NotMaximumError, Trace
from .registry import DeclinedError, start_heuristic, strategy
from .solving import solve
from .steps import Step, steps
from .structure import features

__all__ = [
    "CertificateError",
    "Cover",
    "DeclinedError",
    "Decomposition",
    "InvalidMatchingError",
    "Laws",
    "Matching",
    "NotMaximumError",
    "Step",
    "Trace",
    "decompose",
    "features",
    "solve",
    "start_heuristic",
    "steps",
    "strategy",
    "verify",
]
