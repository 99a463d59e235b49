"""The expected information in one unit of a censored test."""

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.distributions.laws import Law
from lifetest_server.fitting.likelihood import Kind, Likelihood, Term, design
from lifetest_server.inference.drawing import AS_DRAWN

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(200)


def unit_information(law: Law, ends: Floats) -> Floats:
    """About (a, b) in z = b y - a, for tests that stop at each standardised time: (ends, 2, 2).

    It is the curvature of the likelihood of a sample laid on quadrature nodes.
    """
    ends = np.clip(ends, *law.z_at(np.array([-1e-100, np.log(1e-14)]), 1.0))[:, None]
    fractions = -np.expm1(law.log_sf(ends, 1.0))
    starts = law.z_at(np.log1p(-1e-16 * fractions), 1.0)
    points = starts + (ends - starts) * (_NODES + 1) / 2
    weights = (ends - starts) / 2 * _WEIGHTS * np.exp(law.log_pdf(points, 1.0))
    terms = (Term(Kind.FAILURE, design(points), weights), Term(Kind.SURVIVAL, design(ends), 1 - fractions))
    hessians = Likelihood(law, terms, fractions[:, 0])(np.repeat(AS_DRAWN[:, None], len(ends), axis=1))[2]
    information: Floats = -hessians.transpose(2, 0, 1)
    return information
