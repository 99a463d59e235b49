import pytest

from lifetest import Client

NEED = {"acceptable_mtbf": 2000, "rejectable_mtbf": 1000, "producer_risk": 0.1, "consumer_risk": 0.1}
LOT = {"acceptable_fraction": 0.02, "rejectable_fraction": 0.1, "producer_risk": 0.1, "consumer_risk": 0.1}


@pytest.mark.parametrize(
    ("method", "asked", "words"),
    [
        ("plan_fixed", NEED, "stops at the 15th failure"),
        ("plan_fixed", NEED | {"scheme": "NUT", "shape": 2}, "known shape 2"),
        ("plan_two_stage", NEED | {"acceleration_factor": 4}, "4 times faster"),
        ("plan_sequential", NEED, "constant failure rate"),
        ("plan_attribute", LOT | {"lot_size": 500}, "from one lot"),
        ("plan_sequential_attribute", LOT, "Trials are independent"),
        ("plan_variables", LOT, "estimated from the sample"),
        ("plan_demonstration", {"reliability": 0.9, "confidence": 0.9}, "Trials are independent"),
        ("plan_demonstration", {"mtbf": 900, "confidence": 0.9, "prior_failures": 2, "prior_time": 900}, "gamma prior"),
        ("plan_demonstration", {"mtbf": 9, "confidence": 0.9, "prior_failures": 2, "prior_time": 900}, "gamma prior"),
        ("plan_estimation", {"relative_error": 0.3}, "constant failure rate"),
    ],
)
def test_the_result_its_text_and_its_report_say_what_is_assumed(client, method, asked, words):
    call = getattr(client, method)
    result = call(**asked)
    assert any(words in line for line in result.assumptions)
    assert " ".join(str(result).split()).replace("risks assume a constant", "").count(words) == 1
    assert words in client.create_report(getattr(Client, method).request(**asked)).html
