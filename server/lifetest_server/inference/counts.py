"""Exact bounds from a count of failures."""

import math

from scipy import special


def expected_count_ends(failures: int, by_failure: bool, tail: float) -> tuple[float, float]:
    """Bounds on a Poisson mean: half of chi-square on 2r, and above on 2r + 2 unless a failure ended the test."""
    least = float(special.gammaincinv(failures, tail)) if failures else 0.0
    return least, float(special.gammainccinv(failures + (not by_failure), tail))


def fraction_ends(failures: int, trials: int, tail: float) -> tuple[float, float]:
    """Clopper and Pearson's bounds."""
    least = float(special.betaincinv(failures, trials - failures + 1, tail)) if failures else 0.0
    return least, float(special.betainccinv(failures + 1, trials - failures, tail)) if failures < trials else 1.0


def reciprocal(value: float) -> float:
    return 1 / value if value else math.inf
