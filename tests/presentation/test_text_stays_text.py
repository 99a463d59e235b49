import pytest

from lifetest import Client, LifeData
from tests.presentation.reading import NEED, Report, csv_rows, svg_texts

MARKUP = "</title></style><script>x()</script>\"'&{{7*7}}"
MATHTEXT = r"$\frac{$ $x^2$"


def test_in_a_report(client):
    plan = client.plan_fixed(**NEED, units=1, time_unit=MARKUP)
    run = client.start_run(plan, units=[MARKUP], name=MARKUP, labels={MARKUP: MARKUP})
    client.record(run.id, kind="failure", unit=MARKUP, time=5, mode=MARKUP, note=MARKUP, operator=MARKUP)
    client.close_run(run.id, note=MARKUP)
    for subject in (plan, run, LifeData([1, 2, 4], time_unit=MARKUP)):
        report = Report(client.create_report(subject, title=MARKUP, source=MARKUP))
        assert "script" not in report.tags and report.row("Source") == [MARKUP]
        addresses = [value for name, value in report.attributes if name in ("src", "href")]
        assert addresses and all(address.startswith("data:image/svg+xml;base64,") for address in addresses)


@pytest.mark.parametrize(
    ("unit", "shown"), [(MARKUP, MARKUP), (MATHTEXT, MATHTEXT), ("a\x1bb", "a b"), ("годин 小时", "годин 小时")]
)
def test_in_a_chart(client, unit, shown):
    plan = client.plan_fixed(**NEED, time_unit=unit)
    assert f"True MTBF ({shown})" in svg_texts(client.draw_chart(plan).content)
    assert client.draw_chart(plan, format="pdf").content.startswith(b"%PDF")


def test_in_a_table(client):
    request = Client.fit.request(LifeData([1, 2, 4], time_unit=";=1+1"), interval_method="wald")
    assert "Scale (;'=1+1)" in [row["description"] for row in csv_rows(client.export_table(request))]
    run = client.start_run(units=["=1+1"])
    client.record(run.id, kind="failure", unit="=1+1", time=5)
    assert csv_rows(client.export_table(run))[0]["unit"] == "'=1+1"
