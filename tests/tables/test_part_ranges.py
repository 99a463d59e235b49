"""Low and high rates in a parts list."""

import pytest

from lifetest import LifetestError


@pytest.mark.parametrize(
    "text",
    [
        "Part,Qty,Failure rate (FIT),Low rate,High rate\nCPU,2,120,60,300",
        "Part,Qty,FIT (min),FIT,Max rate (FPMH)\nCPU,2,60,120,0.3",
        "Part,Qty,Rate (FIT),Rate (min),Rate (max)\nCPU,2,120,60,300",
        "Bauteil;Anzahl;Ausfallrate (FIT);Ausfallrate min;Maximale Ausfallrate\nCPU;2;120;60;300",
        "部品,数量,故障率 (FIT),最小故障率,最大故障率\nCPU,2,120,60,300",
    ],
)
def test_a_range_is_read_beside_the_rate(local, text):
    (part,) = local.read_parts(text.encode()).parts
    assert (part.count, part.low_rate, part.base_rate, part.high_rate) == pytest.approx((2, 6e-8, 1.2e-7, 3e-7))


def test_a_maximum_alone_is_the_rate(local):
    (part,) = local.read_parts(b"Part,Max FIT\nCPU,120").parts
    assert (part.base_rate, part.high_rate) == (pytest.approx(1.2e-7), None)


def test_a_range_must_hold_its_rate(local):
    with pytest.raises(LifetestError, match="above the part's own rate"):
        local.read_parts(b"Part,FIT,Min FIT\nCPU,120,130")
