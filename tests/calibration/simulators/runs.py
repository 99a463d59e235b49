"""The two-sided bounds of stored runs, which are followed to their verdicts."""

from tests.calibration.checks import Bounds, Simulator

RISKS = {"producer_risk": 0.1, "consumer_risk": 0.1}
STEP = 1000


def _once(make):
    """Plans are dear to size, and the same for every sample."""
    made = []

    def plan(client):
        if not made:
            made.append(make(client))
        return made[0]

    return plan


def timed(call, scheme, mtbf):
    """One unit that is repaired at once. Its log is sent every STEP hours, until there is a verdict."""
    need = RISKS | {"acceptable_mtbf": 1500, "rejectable_mtbf": 500, "scheme": scheme, "units": 1}
    plan = _once(lambda client: getattr(client, call)(**need))

    def ask(client, draw):
        run, now = client.start_run(plan(client)), 0
        verdict = run.verdict
        while verdict == "continue":
            times = sorted(draw.uniform(now, now + STEP, draw.poisson(STEP / mtbf)))
            events = [{"kind": kind, "unit": "1", "time": time} for time in times for kind in ("failure", "restart")]
            now += STEP
            verdict = client.record_events(run.id, [*events, {"kind": "clock", "time": now}]).verdict
        return client.get_run(run.id)

    checks = [Bounds("Run.mtbf", "MTBF", mtbf), Bounds("Run.shown.mtbf", "MTBF shown", mtbf)]
    return Simulator(f"{call.removeprefix('plan_')} {scheme}, MTBF {mtbf}", ask, checks)


def trials(fraction):
    plan = _once(lambda client: client.plan_attribute(acceptable_fraction=0.05, rejectable_fraction=0.25, **RISKS))

    def ask(client, draw):
        run, passed = client.start_run(plan(client)), (draw.random(plan(client).units) >= fraction).tolist()
        client.record_events(run.id, [{"kind": "trial", "time": n, "passed": ok} for n, ok in enumerate(passed, 1)])
        return client.get_run(run.id)

    checks = [Bounds("Run.fraction", "fraction", fraction), Bounds("Run.shown.fraction", "fraction shown", fraction)]
    return Simulator(f"single sample, {fraction:.0%} defective", ask, checks)
