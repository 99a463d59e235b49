"""Makes a refusal of data that came from a file name the file's row, and not the place in the data."""

import re
from typing import Any

from lifetest.v1.accelerated_pb2 import StressLaw
from lifetest_server.basics.errors import RefusalError

# These are row for row with the request's `data`.
_BESIDE_DATA = re.compile(r"modes|unit_profiles|(stresses|factors)\b.*")
_OF_A_COLUMN = re.compile(r"(?:stresses|factors)\.(.+)\.values")
_OF_A_GROUP = re.compile(r"groups\[(\d+)\]")


def in_file_terms(refusal: RefusalError, request: Any) -> RefusalError:
    data, fields = None, request.DESCRIPTOR.fields_by_name
    if (group := _OF_A_GROUP.match(refusal.field)) and "groups" in fields:
        data = request.groups[int(group[1]) - 1].data
    elif "data" in fields and (refusal.field.partition(".")[0] == "data" or _BESIDE_DATA.fullmatch(refusal.field)):
        data = request.data
    rows = data.file_rows if data is not None and len(data.file_rows) == len(data.lower) else ()
    if refusal.row is None or not 0 < refusal.row <= len(rows) or rows[refusal.row - 1] < 1:
        return refusal
    named = _OF_A_COLUMN.fullmatch(refusal.field)
    # A stress that goes by its law's name need not be headed so.
    headed = named and f"STRESS_LAW_{named[1].upper()}" not in StressLaw.DESCRIPTOR.values_by_name
    problem = f'column "{named[1]}": {refusal.problem}' if named and headed else refusal.problem
    # To drop a sound unit, such as one that outlasted its profile, would bias the answer.
    spoilt = refusal.field.startswith(("stresses", "factors")) or "leave it out" in problem
    return type(refusal)(problem + " (`skip_rows` leaves a row out)" * spoilt, "content", rows[refusal.row - 1])
