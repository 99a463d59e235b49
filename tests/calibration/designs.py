"""Ways to run a life test. Each draws the rows that a user would give, from any law with `rvs`, `cdf` and `ppf`.

"7 of 20" is 20 units, of which 7 fail or are expected to. Nothing is said of the stopping unless the name says so,
but for a time limit.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import optimize

from lifetest import LifeData


@dataclass(frozen=True)
class Design:
    name: str
    sample: Callable  # of the law and the generator

    def __str__(self):
        return self.name


def stopped(lives, ends, **description):
    """One row per unit, in order."""
    return LifeData.from_intervals(np.minimum(lives, ends), np.where(lives <= ends, lives, np.inf), **description)


def complete(units):
    return Design(f"complete, {units}", lambda law, draw: LifeData(law.rvs(units, random_state=draw)))


def failure_stopped(failures, units, late=0.0):
    def sample(law, draw):
        lives = law.rvs(units, random_state=draw)
        return stopped(lives, np.sort(lives)[failures - 1] * (1 + late))

    return Design(f"failures, {failures} of {units}" + (f", stopped {late:.1%} late" if late else ""), sample)


def time_stopped(failures, units):
    def sample(law, draw):
        end = law.ppf(failures / units)
        return stopped(law.rvs(units, random_state=draw), end, stop_rule="time", stop_time=end)

    return Design(f"time, {failures} of {units}", sample)


def random_exits(failures, units):
    @cache
    def latest(law):
        shares = (np.arange(400) + 0.5) / 400
        return optimize.brentq(lambda top: law.cdf(top * shares).mean() - failures / units, 1, 1e6)

    def sample(law, draw):
        return stopped(law.rvs(units, random_state=draw), draw.uniform(0, latest(law), units))

    return Design(f"random, {failures} of {units}", sample)


def inspections(failures, units, count=5):
    def sample(law, draw):
        lives, times = law.rvs(units, random_state=draw), np.linspace(0, law.ppf(failures / units), count + 1)
        return LifeData.from_grouped(times, np.histogram(lives, times)[0].tolist(), int((lives > times[-1]).sum()))

    return Design(f"{'inspections' if count > 1 else 'one inspection'}, {failures} of {units}", sample)


def own_inspections(failures, units, count=4):
    """Each unit is inspected at a step of its own."""

    def sample(law, draw):
        steps = draw.uniform(0.5, 1.5, units) * law.ppf(failures / units) / count
        passed = np.minimum(np.floor(law.rvs(units, random_state=draw) / steps), count)
        return LifeData.from_intervals(passed * steps, np.where(passed < count, (passed + 1) * steps, np.inf))

    return Design(f"own inspections, {failures} of {units}", sample)


def one_withdrawn(failures, units):
    """One unit is taken off at an age fixed in advance, if it and the test last so long."""

    def sample(law, draw):
        lives, ends = law.rvs(units, random_state=draw), np.full(units, np.inf)
        ends[0] = law.ppf(failures / units / 3)
        return stopped(lives, np.minimum(ends, np.sort(lives[lives <= ends])[failures - 1]))

    return Design(f"failures, {failures} of {units}, one withdrawn", sample)


def sudden_death(groups, size):
    def sample(law, draw):
        lives = law.rvs((groups, size), random_state=draw)
        return stopped(lives.ravel(), np.repeat(lives.min(axis=1), size))

    return Design(f"sudden death, {groups} groups of {size}", sample)


def progressive(failures, units, removed):
    """So many survivors are removed at each failure, and the rest at the last."""

    def sample(law, draw):
        lives, ends = law.rvs(units, random_state=draw), np.empty(units)
        running = list(range(units))
        for number in range(1, failures + 1):
            failed = min(running, key=lives.__getitem__)
            running.remove(failed)
            leaving = removed if number < failures else len(running)
            ends[[failed, *running[:leaving]]] = lives[failed]
            del running[:leaving]
        return stopped(lives, ends)

    return Design(f"progressive, {failures} of {units}", sample)


def replaced(failures, positions, told=False):
    """NRr: each failed unit is replaced. The user gives the stop rule, and the positions if `told`."""

    def sample(law, draw):
        starts, due, lives = np.zeros(positions), law.rvs(positions, random_state=draw), []
        for life in law.rvs(failures, random_state=draw):
            position = due.argmin()
            now = due[position]
            lives.append(now - starts[position])
            starts[position], due[position] = now, now + life
        return LifeData(
            lives, (now - starts)[starts < now], stop_rule="failures", positions=positions if told else None
        )

    return Design(f"NRr, {failures} failures on {positions} positions, {'stated' if told else 'as rows'}", sample)


def delayed_entry(units):
    """Units come under observation at ages up to the median, and are each followed for that long again."""

    def sample(law, draw):
        entry = draw.uniform(0, law.ppf(0.5), units)
        lives = law.ppf(draw.uniform(law.cdf(entry), 1))
        return stopped(lives, entry + law.ppf(0.5), entry=entry)

    return Design(f"delayed entry, {units}", sample)


def failed_so_far(units, oldest):
    """Units of any age up to the `oldest` quantile are in service, and only so many failed ones are listed."""

    def sample(law, draw):
        lives, ages = law.rvs(60 * units, random_state=draw), draw.uniform(0, law.ppf(oldest), 60 * units)
        lives, ages = (column[lives <= ages][:units] for column in (lives, ages))
        return LifeData.from_intervals(lives, lives, seen_until=ages)

    return Design(f"only the {units} failed, at ages up to B{100 * oldest:g}", sample)


def rounded(units, step, rounding, told=False):
    whole = {"nearest": np.round, "up": np.ceil}[rounding]
    description = {"resolution": step, "rounding": rounding} if told else {}

    def sample(law, draw):
        return LifeData(step * whole(law.rvs(units, random_state=draw) / step), **description)

    way = "up to" if rounding == "up" else "to the nearest"
    return Design(f"{units} rounded {way} {step}, {'stated' if told else 'not stated'}", sample)
