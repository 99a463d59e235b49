"""Keeps a rate that already holds its quantity or its factors from being multiplied by them again."""

import math

from lifetest_server.tables import words
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.numbers import any_reading, is_numeric
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table, names

_PRODUCTS = ("λp", "lambda p", "predicted", "adjusted", "effective", "resulting")


def factors_to_apply(table: Table, roles: Roles, factors: list[Column]) -> list[Column]:
    """Of the factors that were found by their headers. Takes the role from a count that the rate includes."""
    rate, count = roles.get("rate"), roles.get("count")
    if rate is None:
        return factors
    summed = mentions(rate.name, [*words.TOTALS - {"mean", "average"}, "extended"])
    # The ends of the rate's range are no part of a product.
    others = [column for column in table.columns if column not in map(roles.get, words.RANGES)]
    counts = [count] if count and count.distinct != ["1"] and "count" not in table.options.columns else []
    if counts and (summed or _is_product(others, rate, counts) or _is_product(others, rate, counts + factors)):
        name = table.reference(roles.pop("count"))
        roles.set_aside(counts)
        meanings: Meanings = [("it is that of the whole row", {"other_columns": [name]})]
        meanings.append(("it is the rate of one part", {"count_column": name}))
        table.doubt(f"The rate in {rate} seems to include {counts[0]}, and was not multiplied by it.", meanings, rate)
    if factors and (summed or mentions(rate.name, _PRODUCTS) or _is_product(others, rate, factors)):
        own = [table.reference(column) for column in factors]
        meanings = [("it includes them", {"other_columns": own}), ("it does not", {"factor_columns": own})]
        problem = f"The rate in {rate} seems to include the factors {names(factors)}, and was not multiplied by them."
        table.doubt(problem, meanings, rate)
        return []
    return factors


def _is_product(others: list[Column], rate: Column, factors: list[Column]) -> bool:
    """Whether it is another column times these, to the rounding of a printed sheet."""
    rates, *parts = ([any_reading(cell) or 1.0 for cell in column.cells[:200]] for column in (rate, *factors))
    products = [math.prod(row) for row in zip(*parts, strict=True)]
    for column in others if set(products) != {1.0} else ():
        if column is not rate and column not in factors and is_numeric(column):
            rows = zip(column.cells, products, rates, strict=False)
            if all(math.isclose((any_reading(cell) or 0) * by, own, rel_tol=0.02) for cell, by, own in rows):
                return True
    return False
