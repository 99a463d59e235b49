"""Reads a clean CSV: `lower,upper,count[,entry]` or `time,status[,count]`."""

import csv
import math

import numpy as np

from lifetest_server.analysis.life_data import LifeData
from lifetest_server.errors import InvalidInputError


def read_life_data(content: bytes) -> LifeData:
    rows = list(csv.DictReader(content.decode("utf-8-sig", errors="replace").splitlines()))

    def column(name: str, blank: float) -> list[float]:
        try:
            return [float(row.get(name) or blank) for row in rows]
        except ValueError as problem:
            raise InvalidInputError(str(problem), name) from None

    if rows and "time" in rows[0]:
        lower = column("time", math.nan)
        upper = [time if failed else math.inf for time, failed in zip(lower, column("status", 1), strict=True)]
    else:
        lower, upper = column("lower", -math.inf), column("upper", math.inf)
    return LifeData(
        np.array(lower), np.array(upper), np.array(column("count", 1)), np.array(column("entry", 0))
    ).check()
