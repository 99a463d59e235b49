"""What a person would read in a report, a chart or a table."""

import base64
import csv
import io
import math
from html.parser import HTMLParser
from xml.etree import ElementTree

from lifetest.formatting import readable

NEED = {"acceptable_mtbf": 2000, "rejectable_mtbf": 1000, "producer_risk": 0.1, "consumer_risk": 0.1}
FRACTIONS = {"acceptable_fraction": 0.01, "rejectable_fraction": 0.06, "producer_risk": 0.05, "consumer_risk": 0.1}


class Report(HTMLParser):
    def __init__(self, response):
        super().__init__()
        self.tags, self.attributes, self.rows, self._texts = set(), [], [], []
        self.figures, self._target = [], self.rows
        self._in_row = self._in_style = False
        self.feed(response if isinstance(response, str) else response.html)
        self.text = " ".join(self._texts)
        self.charts = [base64.b64decode(value.partition(",")[2]) for name, value in self.attributes if name == "src"]

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes += attrs
        self._in_style = tag == "style"
        if tag in ("dl", "table"):
            self._target = self.figures if ("class", "figures") in attrs else self.rows
        if tag in ("tr", "dt"):
            self._target.append([])
            self._in_row = True

    def handle_endtag(self, tag):
        self._in_row &= tag not in ("tr", "dd")

    def handle_data(self, data):
        if data.strip() and not self._in_style:
            self._texts.append(data.strip())
            if self._in_row:
                self._target[-1].append(data.strip())

    def row(self, start):
        """The other cells of the first row, or the value of the first fact, whose label starts so."""
        return next(row[1:] for row in self.rows if row and row[0].startswith(start))

    def figure(self, start):
        return next(figure[1] for figure in self.figures if figure[0].startswith(start))


def printed(estimate, show=lambda value: readable(value, 4)):
    return [show(value) for value in (estimate.value, estimate.lower, estimate.upper)]


def in_percent(fraction):
    """Four digits, or enough to show three of what is missing to 100%."""
    digits = max(4, 2 - math.floor(math.log10(1 - fraction))) if fraction < 1 else 4
    return f"{readable(100 * fraction, digits)}%"


def svg_texts(content):
    return [(element.text or "").strip() for element in ElementTree.fromstring(content).iterfind(".//{*}text")]


def csv_rows(response):
    return list(csv.DictReader(io.StringIO(response.csv)))
