"""A formula of named values. It is parsed into a tree of the operations below, and never executed."""

import ast
import keyword
import re
import unicodedata
import warnings
from collections.abc import Callable, Collection, Mapping
from functools import reduce

import numpy as np

from lifetest_server.basics.arrays import Numeric
from lifetest_server.basics.errors import InvalidInputError

Formula = Callable[[Mapping[str, Numeric]], Numeric]

_OPERATORS: dict[type, np.ufunc] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_FUNCTIONS: dict[str, np.ufunc] = {
    **{name: getattr(np, name) for name in ("sqrt", "exp", "log10", "abs", "sin", "cos", "tan", "atan")},
    "ln": np.log,
    "min": np.minimum,
    "max": np.maximum,
}
_SYMBOLS = str.maketrans({"^": "**", "×": "*", "·": "*", "÷": "/", "−": "-", "\n": " "})


def parsed(text: str, names: Collection[str]) -> Formula:
    # The parser would take `lambda` for a word of its own, and change the micro and ohm signs into Greek letters.
    awkward = [name for name in names if keyword.iskeyword(name) or not unicodedata.is_normalized("NFKC", name)]
    aliases = {name: f"element_{at}_" for at, name in enumerate(awkward)}
    text = re.sub(r"\w+", lambda word: aliases.get(word[0], word[0]), text)
    meant = {aliases.get(name, name): name for name in names}
    try:
        with warnings.catch_warnings(action="ignore"):
            return _built(ast.parse(text.translate(_SYMBOLS).strip().lstrip("= "), mode="eval").body, meant)
    except (SyntaxError, UnicodeError, OverflowError, RecursionError, MemoryError):
        problem = (
            "can't be read. Write it as 1 + R1/R2, with * for a product, a point in decimals and names without spaces"
        )
        raise InvalidInputError(problem, "formula") from None


def _built(node: ast.expr, names: Mapping[str, str]) -> Formula:
    def applied(operation: np.ufunc, *operands: ast.expr) -> Formula:
        parts = [_built(operand, names) for operand in operands]
        if operation.nin == 1:
            return lambda values: operation(parts[0](values))
        return lambda values: reduce(operation, [part(values) for part in parts])

    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            constant = np.float64(float(number))
            return lambda values: constant
        case ast.Name(id=name) if name in names:
            return lambda values: values[names[name]]
        case ast.Name(id="pi"):
            return lambda values: np.pi
        case ast.Name(id=name):
            known = ", ".join(list(names.values())[:20])
            raise InvalidInputError(f"{name!r} is none of the elements: {known}", "formula")
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return applied(_OPERATORS[type(op)], left, right)
        case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
            return applied(_OPERATORS[type(op)], operand)
        case ast.Call(func=ast.Name(id=name), args=given, keywords=[]) if name.lower() in _FUNCTIONS:
            function = _FUNCTIONS[name.lower()]
            if min(len(given), 2) == function.nin:
                return applied(function, *given)
            raise InvalidInputError(
                f"{name} takes {'one value' if function.nin == 1 else 'two or more values'}", "formula"
            )
    problem = (
        f"can't hold {ast.unparse(node)[:40]!r}. It takes numbers, names, pi, + - * / ^ and {', '.join(_FUNCTIONS)}"
    )
    raise InvalidInputError(problem, "formula")
