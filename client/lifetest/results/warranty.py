# Generated from lifetest/v1/warranty.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.fitting import FitResponse


class Shipment(Result):
    'The units that went into service in one period, and their returns up to now.'

    name: str
    units: int
    returns: list[int]

    _comments = {
        'name': 'Its name, such as its month. Default: its number.',
        'units': 'The units, at least 0.',
        'returns': 'Its returns in each period from its first to the latest, each at least 0.',
    }


class AnalyzeWarrantyRequest(Result):
    'Fits warranty returns, forecasts those to come and their cost, and flags bad shipments. Time is in periods.'

    shipments: list[Shipment]
    returns_start_next: bool
    returns_dated: str | None
    periods: int | None
    warranty_length: float | None
    future_shipments: list[int]
    cost_per_return: float | None
    distribution: str | None
    known_shape: float | None
    quantiles: list[float]
    times: list[float]
    confidence: float | None
    sides: str | None
    replicates: int | None
    seed: int | None
    time_unit: str

    _comments = {
        'shipments': 'The shipments. Required.',
        'returns_start_next': "True when each shipment's first count is of the period after its own, and holds any earlier returns too.",
        'returns_dated': 'When units were sold and returned within their periods. Default: throughout.',
        'periods': 'The periods to forecast, at least 1. Default: 12.',
        'warranty_length': 'The age in periods up to which a unit can be returned, above 0. Default: no limit.',
        'future_shipments': 'The units to be shipped in each coming period, each at least 0.',
        'cost_per_return': 'The cost of one return, above 0.',
        'distribution': 'The family. Default: Weibull.',
        'known_shape': 'Hold the shape at this value above 0.',
        'quantiles': 'The fractions failed at which lives are wanted, each in (0, 1); 0.1 for B10.',
        'times': 'The ages in periods at which the reliability is wanted, each at least 0.',
        'confidence': 'Confidence level of the bounds and of the prediction intervals, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds. Default: two-sided.',
        'replicates': "Simulated samples behind the fit's bounds, at least 199. Default: up to 800, and none from 150 returns.",
        'seed': 'Seed of the simulation, at least 0. Default: a fixed one.',
        'time_unit': 'A label for the period, such as "months"; it changes no number.',
    }


class AnalyzeWarrantyResponse(Result):
    'A fit of warranty returns, with forecasts.'

    summary: str
    fit: FitResponse | None
    returns_dated: str | None
    total: ReturnsForecast | None
    forecast: list[ReturnsForecast]
    shipments: list[ShipmentOutlook]
    least_p_value: float | None
    by_age: list[ReturnsAtAge]
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'summary': 'The forecast in a sentence or two.',
        'fit': 'The life distribution, in periods.',
        'returns_dated': 'The dating that was used.',
        'total': 'The returns of all the periods forecast.',
        'forecast': 'Those of each period.',
        'shipments': 'Each shipment, and then the future ones.',
        'least_p_value': "The least of the shipments' p-values.",
        'by_age': 'The returns so far against the fit.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words, with what the data say of it where they can.',
    }


class ReturnsForecast(Result):
    'Returns to come. The prediction interval includes its ends, and allows for chance and for the error of the fit.'

    period: int
    expected: float
    lower: float
    upper: float
    cost: float | None
    lower_cost: float | None
    upper_cost: float | None
    exactness: str | None

    _comments = {
        'period': 'The coming period, from 1; 0 for all of them.',
        'expected': 'The returns expected under the fit.',
        'lower': 'The lower end of the interval.',
        'upper': 'Its upper end.',
        'cost': 'The expected cost.',
        'lower_cost': 'The cost at the lower end.',
        'upper_cost': 'The cost at the upper end.',
        'exactness': 'Conservative, since counts are whole, or approximate with few returns.',
    }


class ShipmentOutlook(Result):
    'One shipment against the others, and its returns to come.'

    name: str
    units: int
    returned: int
    expected_so_far: float | None
    p_value: float | None
    worse: bool
    forecast: ReturnsForecast | None

    _comments = {
        'name': 'Its name.',
        'units': 'Its units.',
        'returned': 'Its returns so far.',
        'expected_so_far': "Its share of all shipments' returns at the same ages.",
        'p_value': 'The chance that some shipment would do this much worse than the rest if all were alike; conservative.',
        'worse': 'True when that chance is at most 5%.',
        'forecast': 'Its returns in all the periods forecast.',
    }


class ReturnsAtAge(Result):
    "The shipments' returns in their n-th period."

    period: int
    at_risk: int
    returned: int
    expected: float

    _comments = {
        'period': 'That period, from 1.',
        'at_risk': 'The units that were out at its start.',
        'returned': 'Those that came back in it.',
        'expected': 'Those that the fit expects.',
    }
