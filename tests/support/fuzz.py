"""Requests for any method, made from its descriptor: from nothing, and by spoiling a request that works."""

import math

from lifetest import Client, LifeData
from lifetest import lives as laws
from lifetest.contract import method_of
from lifetest.messages import build, is_map
from lifetest.systems import component, copies, k_of_n, network, parallel, series, standby
from lifetest.v1 import fitting_pb2, reports_pb2, runs_pb2

DOUBLES = [
    0,
    1,
    -1,
    0.5,
    2,
    1e-9,
    1e-100,
    1e100,
    1e-300,
    1e300,
    1e12,
    1.000001,
    0.999999,
    1 - 1e-16,
    0.49999,
    1e-4,
    1e6,
]
DOUBLES += [math.inf, -math.inf, math.nan, 5e-324]
_COMPARED = ("plan_fixed", "plan_sequential")
INTEGERS = [0, 1, 2, 3, -1, 50, 1000, 19_999, 10**6, 10**9, 2**31 - 1, -(2**31)]
TEXTS = [
    "",
    " ",
    "1",
    "a",
    "NUT",
    "NUr",
    "NUN",
    "NM(r,Ts)",
    "U",
    "shape",
    "scale",
    "mean",
    "<b>$\\x{",
    "\0",
    "я" * 3000,
]


def spoil(draw, message, depth=0):
    """Change one field, here or further in."""
    filled = [field for field, _ in message.ListFields()]
    field = draw.choice(filled if filled and draw.random() < 0.65 else list(message.DESCRIPTOR.fields) or [None])
    if field is None:
        return
    content = getattr(message, field.name)
    if draw.random() < 0.08:
        message.ClearField(field.name)
    elif is_map(field):
        key, element = draw.choice([*sorted(content), draw.choice(TEXTS)]), field.message_type.fields_by_name["value"]
        if element.message_type is None:
            content[key] = _value(draw, element, content.get(key))
    elif field.message_type is not None:
        if field.is_repeated:
            content = draw.choice(content) if content and draw.random() < 0.8 else content.add()
        content.SetInParent()
        if depth < 8:
            spoil(draw, content, depth + 1)
    elif not field.is_repeated:
        setattr(message, field.name, _value(draw, field, content))
    elif content and draw.random() < 0.7:
        at = draw.randrange(len(content))
        content[at] = _value(draw, field, content[at])
    else:
        content.append(_value(draw, field, None))


def _value(draw, field, old):
    if field.enum_type is not None:
        return draw.choice([*field.enum_type.values_by_number, 99])
    if field.type == field.TYPE_DOUBLE:
        return (
            old * draw.choice([1e-6, 0.1, 1.000001, 10, 1e6]) if old and draw.random() < 0.3 else draw.choice(DOUBLES)
        )
    choices = {
        field.TYPE_BOOL: [True, False],
        field.TYPE_STRING: TEXTS,
        field.TYPE_BYTES: [b"", b"1,2\n3", b"PK\3\4\xff"],
    }
    return draw.choice(choices.get(field.type, INTEGERS))


def working_requests(client):
    """At least one request that works for every method, by the method's name."""
    c, need = Client, {"acceptable_mtbf": 3000, "rejectable_mtbf": 1000, "producer_risk": 0.1, "consumer_risk": 0.1}
    lots = {"acceptable_fraction": 0.05, "rejectable_fraction": 0.3, "producer_risk": 0.1, "consumer_risk": 0.1}
    lives = [12, 30, 45, 52, 70, 88, 130, 160]
    samples = [
        LifeData(lives),
        LifeData.from_intervals([*lives, 200], [*lives, None], [1] * 8 + [9]),
        LifeData.from_grouped([0, 10, 20, 30, 40, 50], [3, 5, 8, 4, 2], 6),
        LifeData.from_intervals([*lives, 60], [*lives, None], entry=[0, 5, 0, 20, 0, 0, 100, 0, 10]),
    ]
    quick, weibull = {"quantiles": [0.1], "times": [40]}, ("weibull", {"shape": 2, "scale": 100})
    plans = [
        client.plan_fixed(**need, scheme="NUT", units=12),
        client.plan_sequential(**need),
        client.plan_two_stage(**need),
    ]
    plans += [client.plan_attribute(**lots, stages=2, lot_size=90), client.plan_sequential_attribute(**lots)]
    unknown = {"acceptable_reliability": 0.99, "rejectable_reliability": 0.8, "mission_time": 50}
    unknown |= {"producer_risk": 0.1, "consumer_risk": 0.1}
    plans.append(client.plan_unknown_shape(**unknown))
    run = client.start_run(plans[1], units=3).id
    client.record(run, kind="failure", unit="1", time=40, event_id="a")
    pump, fan = (
        component("pump", mtbf=100, mttr=3),
        component("fan", distribution=weibull[0], parameters=weibull[1], mttr=2),
    )
    group = standby(component("unit", rate=0.01, mttr=5, standby_rate=0.001), spares=2, switch_reliability=0.9, crews=1)
    link = network(
        [("s", "a", pump), ("a", "t", fan), ("s", "t", component("valve", reliability=0.9))], source="s", sink="t"
    )
    metered = client.start_run(plans[1], units=["A", "B"], clock="meters", time_zone="Europe/Berlin").id
    event = {"kind": "failure", "unit": "2", "time": 50, "event_id": "b"}
    tested = laws.from_data(samples[0])
    weak = laws.mixture(
        (0.1, laws.life("exponential", {"mean": 3})), (0.9, laws.life("weibull", {"shape": 2, "scale": 900}))
    )
    requests = [
        *(c.plan_fixed.request(**need, **more) for more in ({"units": 9}, {"scheme": "NUT", "duration": 900})),
        c.plan_fixed.request(**need, scheme="NUr", unit_cost=5, hour_cost=1),
        *(call.request(**need) for call in (c.plan_two_stage, c.plan_sequential)),
        *(call.request(**lots) for call in (c.plan_attribute, c.plan_sequential_attribute, c.plan_variables)),
        c.plan_attribute.request(**lots, stages=2, lot_size=90),
        c.plan_demonstration.request(mtbf=100, confidence=0.9, duration=20),
        c.plan_demonstration.request(reliability=0.9, mission_time=50, confidence=0.9, shape=2, units=8),
        c.plan_fixed.request(**need, scheme="NUT", units=30, shape_range=(0.9, 1.5), round_to=24),
        c.plan_demonstration.request(mtbf=100, confidence=0.9, units=9, shape_range=(0.8, 2)),
        c.plan_demonstration.request(mtbf=100, confidence=0.8, total_time=900),
        c.plan_unknown_shape.request(**unknown, acceleration_factor=2),
        c.suggest_plans.request(units=12, weeks=6, rejectable_mtbf=3000, confidence=0.9),
        c.suggest_plans.request(units=4, duration=900, **need),
        c.plan_accelerated.request(
            "arrhenius", use_value=50, highest_value=120, units=60, duration=183, shape=2, constant=0.7, life=3000
        ),
        c.plan_standard.request("MIL-STD-105E", lot_size=1000, aql=1.0, inspection="reduced"),
        c.plan_standard.request("MIL-STD-690D", level="M", failures=1),
        c.follow_inspection.request([0, 3, True, 4], lot_size=1000, aql=1.0),
        c.plan_estimation.request(*weibull, relative_error=0.3, duration=90),
        c.plan_estimation.request(*weibull, quantile=0.1, relative_error=0.5, duration=90),
        *(c.evaluate_plan.request(client.evaluate_plan(plan, levels=[0.5])) for plan in plans),
        *(c.fit.request(data, **quick, age=10, replicates=199) for data in samples),
        *(c.goodness_of_fit.request(data, replicates=199) for data in samples),
        *(call.request(data) for data in samples for call in (c.estimate_survival, c.get_plot_points)),
        *(c.build_life_table.request(data, reliabilities=[0.9]) for data in samples[:3]),
        *(c.estimate_parameters.request(samples[0], estimator=name) for name in ("moments", "rank_regression_x")),
        *(
            c.fit_field_model.request(data, name, **quick)
            for data, name in zip(samples[1:], ("mixture", "threshold", "defective"), strict=True)
        ),
        build(fitting_pb2.FitManyRequest, {"samples": samples[:2] * 2, "options": quick | {"interval_method": "wald"}}),
        c.rank_distributions.request(samples[1], ["weibull", "gamma"], replicates=199),
        c.evaluate_distribution.request(*weibull, **quick, units=5),
        c.estimate_rate.request("NMT", units=3, duration=100, failure_times=[5, 50], repair_times=[1, 2], times=[10]),
        c.estimate_rate.request("NUT", units=9, duration=100, failures=2),
        c.estimate_proportion.request(trials=20, failures=2),
        c.estimate_availability.request(mtbf=100, mttr=2, failures=5),
        c.estimate_moments.request(samples[0]),
        c.compare_groups.request(samples[:2] * 2),
        c.compare_groups.request(samples[:2], quantiles=[0.1]),
        c.fit_accelerated.request(
            samples[0], stresses={"eyring": [90] * 4 + [60] * 4}, use={"eyring": 40}, **quick, replicates=199
        ),
        c.fit_accelerated.request(samples[1], factors={"lot": "ababababc"}, **quick, replicates=199),
        c.fit_accelerated.request(
            samples[0],
            "exponential",
            profile=[{"end": 50, "value": 2}, {"end": 200, "value": 5, "start_value": 2}],
            use={"power": 1},
            **quick,
            replicates=199,
        ),
        c.read_profile.request(b"Until (h),Volts\n50,2\n90,2 to 5\n"),
        c.fit.request(LifeData.from_intervals(lives, lives, seen_until=[400, 170] * 4), **quick, replicates=199),
        c.fit_field_model.request(samples[0], "threshold", "exponential", **quick, replicates=199),
        c.fit_field_model.request(samples[0], "threshold", known_threshold=-5, **quick, replicates=199),
        c.estimate_tolerance.request(samples[0], content=0.9),
        c.estimate_tolerance.request(units=9, mean=5, sd=1, content=0.9, sides="lower"),
        c.analyze_stress_strength.request(
            ("normal", {"mean": 9, "sd": 3}), samples[1], strength_distribution="weibull"
        ),
        c.compute_acceleration.request({"law": "arrhenius", "constant": 0.7, "use_value": 40, "test_value": 90}),
        c.analyze_repairs.request([{"failure_times": lives, "end": 200}, {"failure_times": [20, 90]}]),
        c.analyze_repairs.request([{"failure_times": lives}]),
        c.analyze_repairs.request(grouped={"ends": [62, 100, 187], "failures": [12, 6, 15]}),
        c.plan_growth.request(
            initial_mtbf=48, first_phase=50, growth_rate=0.3, target_mtbf=140, histories=[{"failure_times": lives}]
        ),
        c.plan_growth.request(initial_mtbf=48, first_phase=500, test_time=3000, target_mtbf=140),
        c.fit_modes.request(samples[0], ["a", "b"] * 4, **quick, interval_method="wald"),
        c.forecast_failures.request(samples[1], period=50, replicates=199),
        c.fit_degradation.request([{"times": [1, 5, 9], "values": [1, 2, 4]}], limit=9),
        c.evaluate_system.request(
            series(link, group, k_of_n(2, copies(pump, 3))), times=[9], reliabilities=[0.9], minimal_sets=True
        ),
        c.evaluate_system.request(
            parallel(copies(component("boiler", mtbf=50, mttr=2, capacity=60), 2)), planned_outage=0.1
        ),
        c.evaluate_system.request(
            standby(component("cold", distribution=weibull[0], parameters=weibull[1]), spares=1), times=[9]
        ),
        c.evaluate_markov.request(group, times=[9]),
        c.evaluate_markov.request([("up", "down", 0.1), ("down", "up", 2)], down=["down"], times=[9]),
        c.compute_indices.request(mtbf=100, mttr=2, mission_time=5, allowed_repair=1),
        c.analyze_queue.request(arrival_rate=1, service_rate=2, capacity=5),
        c.analyze_queue.request(arrival_rate=1, service_rate=2, server_cost=1, downtime_cost=3),
        c.size_spares.request(rate=0.01, mission_time=50, target=0.95, elements=4),
        c.size_stock.request(rate=0.01, period=500),
        c.optimize_redundancy.request([{"reliability": 0.8, "cost": 2}, {"reliability": 0.9, "cost": 3}], target=0.99),
        c.optimize_sections.request(unreliability=0.05, switch_unreliability=0.002),
        c.allocate_requirement.request({"a": 1, "b": 2}, mtbf=100, mission_time=5),
        c.predict_rate.request([{"base_rate": 1e-6, "mttr": 2, "factors": [2], "load_factor": 0.5}], mission_time=9),
        c.predict_drift.request([{"influence": 1, "tolerance": 3, "hot_tolerance": 0.1}], limit=5, temperatures=[50]),
        c.plan_maintenance.request(*weibull, preventive_cost=1, failure_cost=5, hazard_growth=1.5, mission_time=5),
        c.plan_maintenance.request(tested, preventive_cost=1, failure_cost=9, by_calendar=True),
        c.evaluate_distribution.request(laws.in_turn(weak, laws.life("uniform", {"start": 1, "end": 9})), **quick),
        c.evaluate_system.request(
            series(component("seal", trials=30, failures=1), standby(component("fan", distribution=tested), spares=2)),
            times=[90],
        ),
        c.evaluate_markov.request(
            parallel(
                copies(component("fan", distribution=laws.from_counts(total_time=900, failures=3), mttr=2), 2), pump
            ),
            rules=[{"failed": ["fan"], "component": "pump", "factor": 2}],
            load_sharing=[{"components": ["fan"]}],
            outputs=[{"working": ["fan", "fan", "pump"], "output": 2}, {"working": ["pump"], "output": 1}],
            times=[9],
        ),
        c.evaluate_fault_tree.request(
            gates=[
                {"name": "top", "kind": "or", "inputs": ["a", "vote"]},
                {"name": "vote", "kind": "k_of_n", "k": 2, "inputs": list("bcd")},
            ],
            events=[{"name": "a", "trials": 50, "failures": 1}, *({"name": name, "rate": 0.01} for name in "bcd")],
            common_causes=[{"name": "heat", "events": ["b", "c"], "beta": 0.1}],
            mission_time=9,
        ),
        c.evaluate_fault_tree.request(b"gates: {top: {xor: [a, b]}}\nevents: {a: 0.1, b: 0.2}"),
        c.size_stock.request(tested, period=150, units=5),
        c.size_spares.request(*weibull, mission_time=50, target=0.95, elements=2),
        c.allocate_requirement.request([{"rate": 0.1, "cost": 5}, {"rate": 0.2, "cost": 3, "exponent": 0.5}], mtbf=9),
        c.predict_rate.request(
            [{"phase_rates": [1e-6, 1e-5]}, {"base_rate": 1e-6, "high_rate": 1e-5}],
            phases=[{"duration": 9}, {"duration": 2, "factor": 3}],
            cycles=9,
        ),
        c.predict_drift.request(
            [{"name": name, "nominal": 2, "tolerance": 9} for name in "ab"],
            outputs=[{"formula": "1 + a/b", "minimum": 1.9}, {"influences": {"a": 1}, "limit": 5}],
            correlations=[{"first": "a", "second": "b", "correlation": 0.5}],
            in_percent=True,
        ),
        c.compute_indices.request(mtbf=100, availability=0.9, up_time=90, maintenance_time=5, planned_weight=0.2),
        c.compute_acceleration.request(
            {"law": "ten_degree", "use_value": 40, "test_value": 90, "thermal_resistance": 9, "power": 1}
        ),
        c.analyze_renewals.request(*weibull, times=[150], claim_cost=9),
        c.analyze_renewals.request(tested, times=[90]),
        c.plan_burn_in.request(weak, warranty=90, cost_per_time=0.01, cost_in_house=1, cost_in_field=90),
        c.plan_inspections.request(rate=0.01, interval=9, coverage=0.8, intervals_per_overhaul=4),
        c.plan_inspections.request(tested, inspection_cost=5, downtime_cost=2),
        c.assess_redesign.request(
            rate=0.01, unit_cost=9, service_time=900, failure_cost=5, exponent=1, new_rate=0.005, new_unit_cost=12
        ),
        c.analyze_time_reserve.request(
            mtbf=50, work=90, repair=laws.life(*weibull), reserve=300, target=0.9, allowed_repair=90
        ),
        c.compare_counts.request([2, 0, 7], [5, 6, 7]),
        c.analyze_failure_modes.request(
            [
                {
                    "item": "a",
                    "mode": "m",
                    "severity": 9,
                    "occurrence": 2,
                    "detection": 3,
                    "category": 4,
                    "frequency": "rare",
                    "share": 0.5,
                    "occurrence_after": 1,
                },
                {"mode": "n", "severity": 2, "rate": 0.01},
            ],
            parts=[{"name": "a", "base_rate": 1e-6}],
            observed=[{"mode": "x", "failures": 2}],
            mission_time=9,
        ),
        c.analyze_failure_modes.request([{"mode": "m", "severity": 2, "occurrence": 1}], matrix={2: "BA", 1: "CB"}),
        c.analyze_coverage.request(links=["ab", "bc", "ad"], tests="bc", rates=dict.fromkeys("abcd", 0.1), time=9),
        c.plan_fault_search.request(
            tests={"t": ["a", "b"], "u": ["a"], "v": ["c", "a"]}, costs={"t": 1, "u": 2, "v": 3}, results={"t": "fail"}
        ),
        c.plan_fault_search.request(links=["ab", "bc"], probabilities={"a": 0.1, "b": 0.2, "c": 0.3}, confirm=True),
        c.forecast_unit.request([{"times": [0, 1, 2, 3], "values": [1, 2, 2.5, 4]}], maximum=9, minimum=0.5),
        *(
            c.screen_units.request(
                good=[[1, 5], [2, 7], [3, 6], [2, 4]], bad=[[5, 5], [6, 3], [8, 4]], new=[[4, 4]], **more
            )
            for more in ({}, {"rule": "naive_bayes", "bad_share": 0.1, "escape_cost": 9, "reject_cost": 1})
        ),
        c.plan_screen.request(
            good_mean=5, good_sd=1, bad_mean=7, bad_sd=2, bad_share=0.1, escape_cost=9, reject_cost=1
        ),
        *(
            call.request(b"Item,Failure mode,S,O,D\nvalve,leak,5,3,2\n")
            for call in (c.read_worksheet, c.write_worksheet)
        ),
        c.read_faults.request(b"Fault,Weight,t,u\na,1,x,\nb,2,,x\nCost,,1,2\n"),
        c.read_screening.request(b"Gain,Fate\n1,good\n2,good\n4,good\n5,bad\n7,bad\n6,bad\n3,\n"),
        c.read_life_data.request(b"time,status\n5,F\n9,S\n"),
        c.read_histories.request(dataset="histories/repair_histories"),
        c.read_measurements.request(dataset="degradation/laser_current"),
        c.read_boundaries.request(b"failures,reject,accept\n0,,400\n1,100,700\n"),
        c.read_parts.request(b"part,count,rate\nfan,2,1e-6\n"),
        c.read_counts.request(b"unit,hours,failures\na,900,2\nb,700,5\n"),
        c.read_lots.request(b"lot,size,defectives,result\na,900,2,accepted\n"),
        c.read_warranty.request(b"Month,Shipped,Jan,Feb\nJan,90,1,3\nFeb,80,,2\n"),
        c.read_warranty.request(b"Sold,Returned\n2026-01-05,2026-02-27\n2026-01-09,\n"),
        c.analyze_warranty.request(
            shipped=[900, 1400, 1500], returns=[[30, 30, 50], [None, 20, 40], [None, None, 40]], periods=2
        ),
        c.analyze_warranty.request(
            shipped=[100, 140], returns=[[3, 3], [None, 2]], warranty_length=3, future_shipments=[50], cost_per_return=9
        ),
        c.get_template.request("life_data"),
        c.list_datasets.request(),
        c.read_model.request(text="system: {parallel: [{name: a, mtbf: 9, count: 2}]}"),
        c.read_model.request(example="bridge"),
        c.add_tested_part.request("system: {series: [{name: a, mtbf: 9}, b]}", ["a", "b"], trials=20, failures=1),
        c.list_models.request(),
        c.save_study.request(plans[0], "A plan", file=b"a,b", file_name="a.csv", form="{}"),
        c.get_study.request(client.save_study(plans[1], "A sequential plan").id, revision=1),
        c.list_studies.request(name_contains="plan", kinds=["evaluate_plan"], page_size=1),
        runs_pb2.StartRunRequest(plan=plans[0].to_message()),
        c.record.request(run, **event),
        c.record.request(metered, **event | {"unit": "A", "at": "2026-03-30T09:15"}, validate_only=True),
        c.import_events.request(metered, b"Date,A,B\n2026-03-02,10,20 F\n", validate_only=True),
        c.import_events.request(run, b"kind,unit,time\nfailure,3,45\n"),
        c.start_run.request(units=2, clock="calendar", started_at="2026-03-27T08:00", time_zone="UTC", run_id="x"),
        build(runs_pb2.StreamEventsRequest, {"run_id": run, "event": event}),
        c.close_run.request(client.start_run(units=1).id),
        c.list_runs.request(name_contains="a"),
        *(call.request(run) for call in (c.get_run, c.list_events, c.export_run, c.get_run_data, c.verify_run)),
        runs_pb2.WatchRunRequest(run_id=run),
    ]
    by_method = {}
    for request in [*requests, *_reports(requests)]:
        by_method.setdefault(method_of(request).name, []).append(request)
    return by_method


def _reports(requests):
    """Each kind of document, of one request of each kind that can be its subject."""
    by_type = {request.DESCRIPTOR: request for request in reversed(requests)}
    plans = [{name: by_type[reports_pb2.Subject.DESCRIPTOR.fields_by_name[name].message_type]} for name in _COMPARED]
    by_type[reports_pb2.Comparison.DESCRIPTOR] = reports_pb2.Comparison(subjects=plans)
    for field in reports_pb2.Subject.DESCRIPTOR.fields:
        subject = {field.name: by_type[field.message_type]}
        yield reports_pb2.GetDocumentRequest(subject=subject)
        yield reports_pb2.CreateReportRequest(subject=subject)
        yield reports_pb2.DrawChartRequest(subjects=[subject])
        yield reports_pb2.ExportTableRequest(subject=subject)


def spoilt_requests(draw, working, count):
    """A tenth are built from nothing."""
    for number in range(count):
        request = type(working[0])()
        if number % 10:
            request.CopyFrom(draw.choice(working))
        for _ in range(draw.choice([1, 1, 2, 3]) if number % 10 else 8):
            spoil(draw, request)
        yield request
