"""An example workbook for each kind of table. The figures are invented."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

# A fixed date, so that the same request gives the same file.
_MADE = datetime(2026, 1, 1)
_MONDAYS = [datetime(2026, 3, day, 8) for day in (9, 16, 23)]


@dataclass(frozen=True)
class Template:
    command: str
    # Each column's header, and what goes into it.
    columns: dict[str, str]
    rows: Sequence[Sequence[object]]


_SERIAL = {"Serial": "Any name for the unit. The column may be left out."}
_STATUS = {"Status": "Failed, or Suspended for a unit that was still working."}
_TIME = {"Time (h)": "The unit's age. Put your own unit of time in the brackets."}
_COUNT = {"Count": "How many units the row stands for. The column may be left out."}

TEMPLATES = {
    "life_data": Template(
        "lifetest fit FILE",
        _SERIAL | _TIME | _STATUS | _COUNT,
        [["A1", 412, "Failed", 1], ["A2", 876, "Failed", 1], ["A3", 1290, "Failed", 1], ["rest", 2000, "Suspended", 7]],
    ),
    "intervals": Template(
        "lifetest fit FILE",
        {
            "From (h)": "The last check at which the units worked.",
            "To (h)": "The check at which they had failed. Leave it empty for units that still work.",
        }
        | _COUNT,
        [[0, 500, 2], [500, 1000, 5], [1000, 2000, 4], [2000, None, 19]],
    ),
    "read_outs": Template(
        "lifetest fit FILE",
        {
            "Time (h)": "The time of each read-out.",
            "Sample size": "The units that were on test up to it.",
            "Failures": "Those that were found failed at it.",
        },
        [[168, 77, 1], [500, 76, 3], [1000, 73, 2]],
    ),
    "dates": Template(
        "lifetest fit FILE",
        _SERIAL
        | {"Start date": "When the unit began to run.", "End date": "When it failed or was last seen."}
        | _STATUS,
        [
            ["A1", datetime(2025, 1, 6), datetime(2025, 7, 14), "Failed"],
            ["A2", datetime(2025, 2, 3), datetime(2025, 11, 20), "Failed"],
            ["A3", datetime(2025, 2, 17), datetime(2025, 12, 31), "Suspended"],
        ],
    ),
    "accelerated": Template(
        'lifetest accelerated FILE --stress "Temperature (C)=arrhenius" --use "Temperature (C)=55"',
        {"Temperature (C)": "The stress on the unit. Add a column for each other stress."} | _TIME | _STATUS | _COUNT,
        [
            *([150, hours, "Failed", 1] for hours in (210, 340, 460, 690)),
            *([125, hours, "Failed", 1] for hours in (820, 1310, 1770)),
            [125, 2000, "Suspended", 3],
        ],
    ),
    "profile": Template(
        'lifetest accelerated LIVES --profile FILE --stress "Voltage (V)=power" --use "Voltage (V)=2"',
        {
            "To (h)": "The time on test at the end of each step. A column Duration will do too.",
            "Voltage (V)": "The stress during it, or for a ramp 2 to 5. Add a column for each other stress that "
            "changes, and a column Profile if units follow different ones.",
        },
        [[250, 2], [350, 3], [370, 4], [380, 5], [390, 6], [400, 7]],
    ),
    "histories": Template(
        "lifetest repairs FILE",
        {"Unit": "The name of the repairable unit."} | _TIME | {"Event": "Failure, or End when observation ended."},
        [
            *(["Press 1", hours, "Failure"] for hours in (310, 920, 1480)),
            ["Press 1", 2000, "End"],
            ["Press 2", 1150, "Failure"],
            ["Press 2", 1800, "End"],
        ],
    ),
    "measurements": Template(
        "lifetest degradation FILE --limit 10",
        _TIME | dict.fromkeys(("Unit A", "Unit B", "Unit C"), "A column of measurements for each unit."),
        [[250, 0.9, 1.3, 0.7], [500, 2.1, 2.5, 1.6], [750, 2.9, 3.9, 2.2], [1000, 4.1, 5.0, 3.1]],
    ),
    "one_unit": Template(
        "lifetest unit-forecast FILE --minimum Gain=90 --maximum Ripple=39",
        _TIME | dict.fromkeys(("Gain", "Ripple"), "A column of readings for each parameter."),
        [[0, 100, 20], [250, 98.9, 23.5], [500, 98.1, 22.8], [750, 96.9, 26.9], [1000, 96.1, 26.1], [1250, 95, 29.4]],
    ),
    "events": Template(
        "lifetest run import RUN_ID FILE",
        {
            "Date": "When it happened. A run on one shared clock takes a column Time instead.",
            "Event": "Failure, withdrawal, restart, pause, resume, start, or clock when all running units are good.",
            "Unit": "Its serial number. Leave it empty to pause or resume the whole stand.",
            "Mode": "The failure mode.",
            "Relevant": "No, for a failure that does not count against the product.",
            "Note": "Any remark.",
        },
        [
            [datetime(2026, 3, 13, 18), "pause", None, None, None, "weekend"],
            [datetime(2026, 3, 16, 6), "resume"],
            [datetime(2026, 3, 17, 9, 15), "failure", "A2", "seal", "yes"],
            [datetime(2026, 3, 20, 16), "clock"],
        ],
    ),
    "readings": Template(
        "lifetest run import RUN_ID FILE",
        {"Date": "When the meters were read."}
        | dict.fromkeys(("A1", "A2", "A3"), "A column for each serial number. Write F after the reading at a failure."),
        [[_MONDAYS[0], 160, 150, 140], [_MONDAYS[1], 318, "236 F", 291], [_MONDAYS[2], 480, None, 450]],
    ),
    "boundaries": Template(
        "lifetest plan evaluate --boundaries FILE --acceptable-mtbf 3000 --rejectable-mtbf 1000",
        {
            "Failures": "One row for each number of failures, from none.",
            "Reject (h)": "Reject if this failure comes at or before this total time.",
            "Accept (h)": "Accept on reaching this total time. For pass/fail trials, write (trials) in both headers.",
        },
        [[0, None, 3100], [1, None, 4700], [2, 600, 6300], [3, 2200, 6900], [4, 6900, None]],
    ),
    "warranty": Template(
        "lifetest warranty FILE --periods 6",
        {"Month": "When the units were sold.", "Shipped": "How many."}
        | dict.fromkeys(
            ("Jan 2026", "Feb 2026", "Mar 2026", "Apr 2026"), "Those of them that came back in this month."
        ),
        [
            ["Jan 2026", 1200, 2, 7, 9, 12],
            ["Feb 2026", 1350, None, 3, 8, 7],
            ["Mar 2026", 1500, None, None, 2, 9],
            ["Apr 2026", 1400, None, None, None, 3],
        ],
    ),
    "counts": Template(
        "lifetest counts FILE",
        {
            "Machine": "The unit or the period.",
            "Operating hours": "Its time in use. The column may be left out if that is the same for all.",
            "Failures": "How often it failed in that time. Write 0 for never.",
        },
        [["M1", 4100, 2], ["M2", 3900, 0], ["M3", 4400, 7], ["M4", 2100, 1], ["M5", 4000, 3]],
    ),
    "lots": Template(
        "lifetest plan inspection FILE --lot-size 1000 --aql 1.0",
        {
            "Lot": "Its name or number. List the lots from the oldest, or add a column of dates.",
            "Lot size": "Its units. The column may be left out if all lots have one size.",
            "Defectives": "Those in its sample at the first inspection. A column of accepted or rejected will do too.",
        },
        [["2611", 1000, 0], ["2612", 800, 3], ["2613", 1200, 1], ["2614", 1000, 4], ["2615", 1000, 0]],
    ),
    "worksheet": Template(
        "lifetest fmea FILE",
        {
            "Item": "The part or function. An empty cell is the one above.",
            "Failure mode": "How it fails. Leave it empty for a further cause of the mode above.",
            "Cause": "Why. Add any columns of your own; they are kept.",
            "Severity": "From 1 to 10.",
            "Occurrence": "From 1 to 10.",
            "Detection": "From 1, sure to be found, to 10.",
            "Category": "For the matrix: minor, marginal, critical or catastrophic. The column may be left out.",
            "Frequency": "For the matrix: frequent, probable, possible, rare or improbable.",
            "Action": "What is done about it.",
            "Occurrence after": "The score after that. Severity and detection may have such a column too.",
        },
        [
            ["Valve", "Body ruptures", "Casting flaw", 10, 2, 3, "catastrophic", "rare", "X-ray each casting", 1],
            [None, "Gland leaks", "Worn packing", 5, 7, 4, "marginal", "frequent", "Live-load the packing", 3],
            [None, "Fails to close", "Debris", 8, 3, 5, "critical", "possible"],
            ["Handwheel", "Paint peels", "Poor primer", 2, 8, 9, "minor", "frequent"],
        ],
    ),
    "faults": Template(
        "lifetest fault-search FILE",
        {
            "Fault": "Its name. A last row named Cost gives the cost or time of each test.",
            "Weight": "How likely it is beside the others. Rate or Probability will do too.",
        }
        | dict.fromkeys(
            ("Supply", "Clock", "Output", "Self-test"), "A test. Mark with x the faults that make it fail."
        ),
        [
            ["Fuse", 30, "x", "x", "x", "x"],
            ["Oscillator", 10, None, "x", "x", "x"],
            ["Driver", 45, None, None, "x"],
            ["Memory", 15, None, None, None, "x"],
            ["Cost", None, 1, 6, 2, 4],
        ],
    ),
    "blocks": Template(
        "lifetest coverage FILE",
        {
            "Block": "Its name.",
            "Feeds": "The blocks that its output goes to, between commas.",
            "Failure rate (FIT)": "The column may be left out.",
            "Cost": "Of probing its output; empty if that can't be done. Without the column, every block has a probe.",
        },
        [
            ["Supply", "Mixer, Lamp", 200, 1],
            ["Mixer", "Filter", 500],
            ["Filter", "Mixer, Output", 100, 3],
            ["Output", None, 300, 1],
            ["Lamp", None, 900],
        ],
    ),
    "screening": Template(
        "lifetest screen FILE",
        {"Serial": "Any name for the unit."}
        | dict.fromkeys(("Gain", "Leakage"), "An early measurement. Add a column for each.")
        | {"Fate": "Good or bad, as the unit later proved. Empty for a new unit."},
        [
            *(
                [f"A{n}", *it, "good"]
                for n, it in enumerate([(73, 1.2), (52, 0.9), (61, 1.7), (66, 1.1), (58, 1.4), (70, 1.6)], 1)
            ),
            *([f"A{n}", *it, "bad"] for n, it in enumerate([(37, 2.1), (43, 2.0), (55, 1.8), (41, 1.4), (48, 2.4)], 7)),
            ["N1", 60, 1.3],
            ["N2", 42, 2.2],
        ],
    ),
    "parts": Template(
        "lifetest system FILE",
        {
            "Part": "Its name.",
            "Quantity": "How many there are.",
            "Failure rate (FIT)": "Of one. FIT and FPMH become rates per hour; with no brackets, it is taken as it is.",
            "Stress factor": "Any column whose header ends in factor multiplies the rate.",
        },
        [["Capacitor", 12, 4, 1.5], ["Resistor", 40, 0.5, 1], ["Regulator", 1, 60, 2]],
    ),
}


def template_workbook(kind: str) -> bytes:
    import xlsxwriter

    template, content = TEMPLATES[kind], io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        book.set_properties({"title": f"Lifetest: {kind.replace('_', ' ')}", "created": _MADE})
        bold, data, guide = book.add_format({"bold": True}), book.add_worksheet("Data"), book.add_worksheet("Guide")
        data.write_row(0, 0, list(template.columns), bold)
        for number, row in enumerate(template.rows, start=1):
            data.write_row(number, 0, row)
        data.set_column(0, len(template.columns) - 1, 18)
        data.freeze_panes(1, 0)
        lines = [("Column", "What goes into it"), *template.columns.items(), (), ("Command", template.command)]
        for number, line in enumerate(lines):
            guide.write_row(number, 0, line, None if number else bold)
        guide.set_column(0, 0, 20)
        guide.set_column(1, 1, 100)
    return content.getvalue()
