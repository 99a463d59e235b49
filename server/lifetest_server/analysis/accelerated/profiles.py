"""Stresses that change during a test, in steps and ramps, as the path that each unit follows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.analysis.accelerated.design import Design
from lifetest_server.analysis.accelerated.factors import Factor
from lifetest_server.analysis.accelerated.laws import POWER_LAWS, Stress, check_values
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.basics.prose import figure, listed
from lifetest_server.samples.life_data import LifeData, refuse_rows


@dataclass(frozen=True)
class ProfileStep:
    end: float | None = None
    value: float | None = None
    start_value: float | None = None
    profile: str = ""
    stress: str = ""


@dataclass(frozen=True)
class Paths:
    """The conditions of each cell of like units over time, which are linear between its `edges`.

    Short paths are padded with segments of no length. The last segment holds the final condition for ever.
    """

    cells: Integers  # of each row
    edges: Floats  # (cells, segments): where each begins
    starts: Floats  # (variables, cells, segments)
    slopes: Floats

    def segment(self, cell: int, times: Floats) -> Integers:
        """A failure at the very end of a step is that step's."""
        found: Integers = np.maximum(np.searchsorted(self.edges[cell], times) - 1, 0)
        return found

    def condition(self, cells: Integers | int, segments: Integers, times: Floats) -> Floats:
        elapsed = times - self.edges[cells, segments]
        values: Floats = self.starts[:, cells, segments] + self.slopes[:, cells, segments] * elapsed
        return values


def profiled(
    data: LifeData,
    stresses: Sequence[Stress],
    factors: Sequence[Factor],
    steps: Sequence[ProfileStep],
    unit_profiles: Sequence[str],
) -> tuple[Design, Paths]:
    limits.PROFILED_ROWS.check(len(data.lower), "data")
    series = _series(stresses, steps)
    names = _profile_of_each_row(data, unit_profiles, sorted({profile for profile, _ in series}))
    varying = sorted({place for _, place in series})
    # A placeholder lets the constant stresses and the factors have their usual checks.
    held = [replace(it, values=[1.0] * len(names)) if at in varying else it for at, it in enumerate(stresses)]
    design = replace(Design.checked(data, held, factors), stresses=stresses)
    for factor in design.factors:
        factor.refuse_unfailed("under a stress profile its life ratio can't be bounded")
    keys = np.vstack((np.unique(names, return_inverse=True)[1], design.values))
    _, first, cells = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    own = [{at: _steps_of(series, names[row], at, stresses) for at in varying} for row in first.tolist()]
    paths = _paths(cells.ravel(), own, design.values[:, first])
    last, values = np.where(data.upper < np.inf, data.upper, data.lower), design.values.copy()
    ends = np.array([min(steps[-1].end or 0.0 for steps in cell.values()) for cell in own])[paths.cells]
    problem = "this unit ran to {}, but its stress profile ends at {}; extend the profile"
    refuse_rows(last > ends * (1 + 1e-12), "data", problem, last, ends)
    for cell in range(len(first)):
        rows = paths.cells == cell
        values[:, rows] = paths.condition(cell, paths.segment(cell, last[rows]), last[rows])
    passed = _passed(paths, last)
    idle, at_work = (~np.isfinite(design.covariates(conditions)).all(axis=0) for conditions in (values, passed))
    problem = (
        "a failure at {}, with the stress at 0, is impossible under a power law; give the time when it was last on"
    )
    refuse_rows(idle & (data.lower == data.upper), "data", problem, last)
    if (passed := passed[:, ~at_work]).size == 0:
        raise InvalidInputError("the stress is 0 for as long as any unit ran", "profile")
    return replace(design, values=np.where(idle, passed[:, :1], values), passed=passed), paths


def _series(stresses: Sequence[Stress], steps: Sequence[ProfileStep]) -> dict[tuple[str, int], list[ProfileStep]]:
    """The steps by profile and by the place of their stress."""
    limits.PROFILE_STEPS.check(len(steps), "profile")
    labels, free = [it.label for it in stresses], [at for at, it in enumerate(stresses) if not it.values]
    series: dict[tuple[str, int], list[ProfileStep]] = {}
    for number, step in enumerate(steps, start=1):
        with within(f"profile[{number}]"):
            if step.stress not in labels and (step.stress or len(free) != 1):
                known = listed([labels[at] for at in free] or ["none"])
                raise InvalidInputError(f"must name one of the stresses that have no values: {known}", "stress")
            place = labels.index(step.stress) if step.stress else free[0]
            if place not in free:
                raise InvalidInputError(f"{step.stress} has values too; give it values or a profile", "stress")
            earlier = series.setdefault((step.profile.strip(), place), [])
            _check_step(step, stresses[place], (earlier[-1].end or 0.0) if earlier else 0.0)
            earlier.append(step)
    return series


def _check_step(step: ProfileStep, stress: Stress, start: float) -> None:
    if not checks.given(step.end, "end") > start:
        problem = f"is not after the step's start, {figure(start)}; give the total time at each step's end, in order"
        raise InvalidInputError(problem, "end")
    if step.start_value is not None:
        checks.finite(step.end, "end")
    for field, value in (("value", checks.given(step.value, "value")), ("start_value", step.start_value)):
        # Under a power law, units rest while the stress is off.
        if value is not None and not (value == 0 and stress.law in POWER_LAWS):
            try:
                check_values(stress, np.array([value]), field)
            except InvalidInputError as error:
                raise InvalidInputError(error.problem, error.field) from None


def _profile_of_each_row(data: LifeData, given: Sequence[str], known: Sequence[str]) -> list[str]:
    named = [name for name in known if name]
    if not given:
        if len(named) > 1:
            raise InvalidInputError(f"is required, to say which of {listed(named)} each row followed", "unit_profiles")
        return [known[-1]] * len(data.lower)
    if len(given) != len(data.lower):
        raise InvalidInputError(
            f"has {len(given):,} names, but the data have {len(data.lower):,} rows", "unit_profiles"
        )
    names = [name.strip() for name in given]
    for row, name in enumerate(names, start=1):
        if name not in known:
            problem = f"there is no profile {name!r}; the steps name {listed(named or ['none'])}"
            raise InvalidInputError(problem, "unit_profiles", row)
    return names


def _steps_of(
    series: dict[tuple[str, int], list[ProfileStep]], profile: str, place: int, stresses: Sequence[Stress]
) -> list[ProfileStep]:
    """Steps that name no profile serve every profile that has none of its own for that stress."""
    if steps := series.get((profile, place)) or series.get(("", place)):
        return steps
    raise InvalidInputError(f"the profile {profile!r} has no steps for {stresses[place].label}", "profile")


def _paths(cells: Integers, steps: Sequence[dict[int, list[ProfileStep]]], held: Floats) -> Paths:
    cuts = [np.unique([0.0, *(it.end or 0.0 for own in cell.values() for it in own)]) for cell in steps]
    cuts = [edges[edges < np.inf] for edges in cuts]
    width = max(map(len, cuts))
    limits.PROFILE_STEPS.check(len(cuts) * width, "profile", "Each kind of unit counts with the longest profile.")
    edges = np.array([np.pad(own, (0, width - len(own)), "edge") for own in cuts])
    starts, slopes = np.repeat(held[:, :, None], width, axis=2), np.zeros((len(held), *edges.shape))
    for cell, varying in enumerate(steps):
        for place, own in varying.items():
            ends, last = np.array([(it.end, it.value) for it in own]).T
            first = np.array([it.value if it.start_value is None else it.start_value for it in own])
            begins = np.append(0.0, ends[:-1])
            at = np.searchsorted(ends, edges[cell], side="right")
            step = np.minimum(at, len(own) - 1)
            slope = np.where(at < len(own), ((last - first) / (ends - begins))[step], 0.0)
            slopes[place, cell] = slope
            starts[place, cell] = np.where(at < len(own), first[step] + slope * (edges[cell] - begins[step]), last[-1])
    return Paths(cells, edges, starts, slopes)


def _passed(paths: Paths, last: Floats) -> Floats:
    """The conditions at the middle and the end of each segment, as far as any unit went."""
    reach = np.zeros(len(paths.edges))
    np.maximum.at(reach, paths.cells, last)
    ends = np.minimum(np.column_stack((paths.edges[:, 1:], reach)), reach[:, None])
    cells, segments = np.nonzero(ends > paths.edges)
    times = ((paths.edges + ends)[cells, segments] / 2, ends[cells, segments])
    return np.hstack([paths.condition(cells, segments, at) for at in times])
