"""The sentences in which a result says what it takes for granted, and what the data say of that."""

from lifetest_server.basics.prose import p_clause

LEVEL = 0.05
INDEPENDENT = "Units fail independently of one another, and are a fair sample of those that the result is used for."
UNINFORMATIVE = "A unit left the test for a reason that says nothing of its remaining life."


def checked(claim: str, p_value: float | None, test: str, weak: bool = False) -> str:
    """`claim` with the verdict of `test` on it. No p-value means that the data are too few to test it.

    A test that finds nothing proves nothing, and `weak` adds that it could hardly have found anything.
    """
    if p_value is None:
        return f"{claim} The data are too few to check this."
    result = f"({test}, {p_clause(p_value)})"
    if p_value <= LEVEL:
        return f"{claim} The data speak against this {result}."
    return f"{claim} The data don't contradict this {result}" + (", but are too few to confirm it." if weak else ".")
