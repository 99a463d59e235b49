"""Lays a document out as one HTML file."""

import base64
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from lifetest.version import __version__
from lifetest_server.presentation.charts.rendering import rendered
from lifetest_server.presentation.document import Chart, Document


def as_html(document: Document) -> str:
    return _template().render(document=document, version=__version__)


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("lifetest_server.presentation.formats"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"kind": lambda block: type(block).__name__, "image_address": _image_address}
    return environment.get_template("report.html")


def _image_address(chart: Chart) -> str:
    """As an image of its own, a chart shares no ids or styles with the page."""
    return "data:image/svg+xml;base64," + base64.b64encode(rendered(chart, "svg")).decode()
