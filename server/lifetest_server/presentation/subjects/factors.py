"""The factors of an accelerated or a plain fit."""

from lifetest.results.accelerated import FactorEffect, FactorLevel, FitAcceleratedResponse
from lifetest_server.basics.assumptions import LEVEL
from lifetest_server.basics.prose import p_clause
from lifetest_server.presentation.document import Column, KeyFigure, Table
from lifetest_server.presentation.subjects.estimates import Confidence
from lifetest_server.presentation.wording import b_life, chance, exactness_key, headed, number


def _farthest(effect: FactorEffect) -> FactorLevel | None:
    """The level whose life differs most from the reference's."""
    rated = [(max(it.ratio.value, 1 / it.ratio.value), it) for it in effect.levels[1:] if it.ratio and it.ratio.value]
    return max(rated, key=lambda pair: pair[0])[1] if rated else None


def factor_sentence(effect: FactorEffect, confidence: Confidence) -> str:
    p_value, level = effect.test.p_value if effect.test else None, _farthest(effect)
    verdict = ""
    if p_value is not None:
        shown = "Life differs by" if p_value <= LEVEL else "The data don't show that life differs by"
        verdict = f"{shown} {effect.name} ({p_clause(p_value)})."
    if level is None or level.ratio is None:
        return verdict or f"See the shifts in life by {effect.name}."
    lasts = f"Units of {effect.name} {level.name} last"
    other = f"times as long as those of {effect.name} {effect.levels[0].name}"
    if not level.failures:
        sure = chance(confidence.of_lower_end().level, 8)
        bound = f"{lasts} at least {number(level.ratio.lower or 0, 3)} {other}, with {sure} confidence."
        return bound if confidence.sides != "upper" else f"No unit of {effect.name} {level.name} failed."
    return f"{lasts} {number(level.ratio.value, 3)} {other} ({confidence.claim(level.ratio)}). {verdict}".rstrip()


def factor_figure(effect: FactorEffect, confidence: Confidence) -> KeyFigure | None:
    level = _farthest(effect)
    if level is None or level.ratio is None:
        return None
    name = f"Life of {effect.name} {level.name} over {effect.levels[0].name}"
    if level.failures:
        return confidence.figure(name, level.ratio)
    sure = f"with {chance(confidence.of_lower_end().level, 8)} confidence; none failed"
    return KeyFigure(name, f"at least {number(level.ratio.lower, 3)}", sure) if level.ratio.lower else None


def factor_table(fit: FitAcceleratedResponse, confidence: Confidence, unit: str) -> Table:
    asked = [life.probability or 0 for life in fit.factors[0].levels[0].quantiles] if fit.factors else []
    shown = 0.1 if 0.1 in asked else next(iter(asked), None)
    columns = [
        Column("factor", "Factor", str),
        Column("level", "Level", str),
        Column("units", "Units"),
        Column("failures", "Failures"),
        Column("ratio", "Life ratio"),
        Column("lower", "Lower bound" * (confidence.sides != "upper")),
        Column("upper", "Upper bound" * (confidence.sides != "lower")),
    ]
    for p in asked:
        name, seen = b_life(p), p == shown
        columns.append(Column(name.lower(), headed(name, unit) * seen))
        columns += [
            Column(f"{name.lower()}_{end}", f"{name}, {end}" * (seen and confidence.sides in (end, "two_sided")))
            for end in ("lower", "upper")
        ]
    rows, found = [], set()
    for effect in fit.factors:
        for level in effect.levels:
            estimates = [level.ratio, *level.quantiles, *[None] * (len(asked) - len(level.quantiles))]
            found |= {it.exactness for it in estimates if it}
            cells = [cell for it in estimates for cell in ((it.value, it.lower, it.upper) if it else [None] * 3)]
            rows.append([effect.name, level.name, level.units, level.failures, *cells])
    caption = f"Each ratio is to the factor's first level. {confidence}. {exactness_key(found)}"
    return Table(columns, rows, caption, about=confidence.about(fit.distribution))
