"""A test lab simulated week by week, with the log that it would write. It shares no code with the product.

Moments are hours since the test began. Lives are drawn in each unit's own operating time, so the lab knows the
true total time on test at every moment, and from it the verdict that the plan's own words give.
"""

import math
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

ZONE = "Europe/Berlin"
# Mondays at 08:00 there, two weeks before the clocks go forward, and two weeks before they go back.
BEGINNINGS = [datetime(2025, 3, 17, 7, tzinfo=UTC), datetime(2025, 10, 13, 6, tzinfo=UTC)]
WEEK, FRIDAY_EVENING, READ_OUT = 168, 106, 167
NON_RELEVANT_SHARE = 0.1

# How a lab keeps its log, and the clock that this needs.
CLOCKS = {
    "shared": "shared",
    "calendar": "calendar",
    "dated": "meters",
    "no start": "meters",
    "undated": "meters",
    # Failures are noticed, dated and put right only at the weekly read-out.
    "found": "meters",
}


@dataclass
class Unit:
    serial: str
    meter_start: float
    life: float  # The operating time at which it will fail.
    mishap: float  # That at which something else will stop it.
    spells: list = field(default_factory=list)  # (from, to, duty)
    age: float = 0.0

    @property
    def meter(self):
        return self.meter_start + self.age

    def age_at(self, moment):
        return sum(duty * (min(end, moment) - begin) for begin, end, duty in self.spells if begin < moment)


@dataclass
class Place:
    unit: Unit
    duty: float
    waiting: str | None  # The event that it waits for: "start" or "restart".
    until: float


class Lab:
    """One test of a plan on units of this true mean life. `mishaps` is the rate of non-relevant failures, as a
    share of the rate of an acceptable product's failures."""

    def __init__(self, random, plan, mean_life, style, mishaps=NON_RELEVANT_SHARE):
        self.random, self.plan, self.style, self.clock = random, plan, style, CLOCKS[style]
        self.scheme, self.shape = plan.scheme[1], plan.shape or 1.0
        self.scale = mean_life / math.gamma(1 + 1 / self.shape)
        self.mishap_rate = mishaps / plan.acceptable_mtbf
        self.began = random.choice(BEGINNINGS)
        self.finds_late = style.startswith("found")
        self.awaits = self.scheme == "R" and (self.finds_late or random.random() < 0.5)
        self.weeks, self.units, self.failures, self.places = 0, [], [], []
        for _ in range(plan.units):
            late = self.places and random.random() < 0.15
            until = random.uniform(1, 2 * WEEK) if late else 0.0
            self.places.append(Place(self._new_unit(), random.uniform(0.4, 1), "start" if late else None, until))
        self.opening = self._opening()

    def _new_unit(self):
        used = self.clock == "meters" and self.random.random() < 0.5
        unit = Unit(f"S{len(self.units) + 1}", float(self.random.randint(1, 3000)) if used else 0.0, 0.0, 0.0)
        self._renew(unit)
        self.units.append(unit)
        return unit

    def _renew(self, unit):
        unit.life = unit.age + self.random.weibullvariate(self.scale, self.shape)
        unit.mishap = unit.age + (self.random.expovariate(self.mishap_rate) if self.mishap_rate else math.inf)

    def _opening(self):
        """The arguments of start_run."""
        late = [place.unit for place in self.places if place.waiting]
        dated = self.finds_late or self.style in ("calendar", "dated")
        return {
            "units": [unit.serial for unit in self.units],
            "clock": self.clock,
            "started_at": self.local(0).strftime("%Y-%m-%dT%H:%M") if dated else "",
            "time_zone": ZONE,
            "await_restart": self.awaits,
            "late_units": [unit.serial for unit in late],
            "meter_starts": {u.serial: u.meter_start for u in self.units if u.meter_start and u not in late},
        }

    def local(self, moment):
        return (self.began + timedelta(hours=moment)).astimezone(ZoneInfo(ZONE))

    def next_week(self):
        """Run for a week, and return its events as they are written down."""
        monday, self.weeks = WEEK * self.weeks, self.weeks + 1
        happened = []
        weekend = self.random.random() < 0.7
        closing = monday + (FRIDAY_EVENING if weekend else READ_OUT)
        # The stand stops for the weekend, or at least for the last hour of the week while it is read.
        happened += [(monday, "resume", None, None, {})] * (monday > 0) + [(closing, "pause", None, None, {})]
        for place in self.places:
            happened += self._work(place, monday, closing)
        read_out = monday + READ_OUT + 0.5
        if self.clock != "meters":
            happened.append((read_out, "clock", None, None, {}))
        else:
            # People who keep meters do not log stops: the meters show them.
            happened = [event for event in happened if event[1] not in ("pause", "resume")]
            happened += [(read_out, "reading", p.unit, p.unit.meter, {}) for p in self.places if not p.waiting]
        log = [self._written(*event, read_out) for event in sorted(happened, key=lambda event: event[0])]
        # Whoever finds the failures can't know their order, and goes by serial number.
        return sorted(log, key=lambda event: (event["at"], event["unit"])) if self.finds_late else log

    def _work(self, place, now, closing):
        """What one place does from Monday until the stand stops. Off meters, duty is unequal through pauses."""
        random, happened = self.random, []
        duty = min(1.0, place.duty * random.uniform(0.6, 1.4))
        idle = (closing - now) * (0.2 * (random.random() < 0.3) if self.clock == "meters" else 1 - duty)
        pause = random.uniform(now, closing - idle) if idle else math.inf
        rate = duty if self.clock == "meters" else 1.0
        while now < closing:
            if place.waiting:
                if place.until >= closing:
                    break
                now = max(now + 0.01, place.until)
                happened.append(self._put_on(place, now))
                pause = pause if pause > now else math.inf
                continue
            unit, end = place.unit, min(pause, closing)
            due = now + (min(unit.life, unit.mishap) - unit.age) / rate
            unit.spells.append((now, min(due, end), rate))
            unit.age += rate * (min(due, end) - now)
            now = min(due, end)
            if due < end:
                happened.append(self._fail(place, now))
            elif end == pause:
                happened += [(now, "pause", unit, None, {}), (now + idle, "resume", unit, None, {})]
                now, pause = now + idle, math.inf
        return happened

    def _fail(self, place, now):
        unit, more = place.unit, {}
        unit.age = min(unit.life, unit.mishap)
        if unit.life < unit.mishap:
            self.failures.append((now, unit.age))
        else:
            more["relevant"] = False
        if self.scheme == "R" and not self.awaits:
            place.unit = self._new_unit()
            place.unit.meter_start, more["replacement"] = 0.0, place.unit.serial
        else:
            back = WEEK * self.weeks if self.finds_late else now + self.random.uniform(2, 60)
            place.waiting, place.until = "restart", math.inf if self.scheme == "U" else back
        return now, "failure", unit, unit.meter, more

    def _put_on(self, place, now):
        kind, unit, more, place.waiting = place.waiting, place.unit, {}, None
        if kind == "restart" and self.scheme == "R":
            place.unit = self._new_unit()
            more["replacement"] = place.unit.serial
        elif kind == "restart":
            self._renew(unit)
        return now, kind, unit, place.unit.meter, more

    def _written(self, moment, kind, unit, meter, more, read_out):
        event = {"kind": kind, **more} | ({"unit": unit.serial} if unit else {})
        if self.clock != "calendar":
            event["time"] = meter if self.clock == "meters" else moment
        if self.finds_late:
            event["at"] = self.local(read_out if kind == "failure" else moment).date().isoformat()
        elif self.style not in ("shared", "undated"):
            event["at"] = self.local(moment).isoformat()
        return event

    @property
    def exhausted(self):
        return all(place.until == math.inf for place in self.places)

    def total_at(self, moment):
        return sum(unit.age_at(moment) ** self.shape for unit in self.units)

    def true_verdict(self):
        """What the plan's words say of all that has truly happened so far."""
        plan = self.plan
        if plan.scheme == "NUT":
            if sum(age <= plan.duration for _, age in self.failures) >= plan.reject_failures:
                return "reject"
            unfinished = [unit for unit in self.units if unit.age < min(plan.duration, unit.life)]
            return "continue" if unfinished else "accept"
        rows = [(row.accept_time or math.inf, row.reject_time or 0) for row in plan.boundaries]
        rows = rows or [(plan.total_time, 0)] * plan.reject_failures
        last = max(count for count, (accept, _) in enumerate(rows) if accept < math.inf)
        for count, (moment, _) in enumerate(sorted(self.failures)):
            total = self.total_at(moment)
            if total > rows[count][0]:
                return "accept"
            if count == last or total <= rows[count + 1][1]:
                return "reject"
        return "accept" if self.total_at(math.inf) >= rows[len(self.failures)][0] else "continue"


def sheet(events):
    """Events as the CSV that a lab would keep, a row each."""
    columns = ["at", "unit", "kind", "time", "relevant", "replacement"]
    rows = [columns, *([str(event.get(column, "")) for column in columns] for event in events)]
    return "".join(",".join(row) + "\n" for row in rows).encode()
