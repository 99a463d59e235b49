"""Measures the cells of the table, and ends with the worst cell of each model. JOBS sets the number of processes."""

import argparse
import os
import sys
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from functools import partial
from tempfile import TemporaryDirectory

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import lifetest_server
from tests.calibration import report
from tests.calibration.cells import measure
from tests.calibration.studies import STUDIES
from tests.calibration.table import TABLE

MODELS = list(dict.fromkeys(cell.model for cell in TABLE))


@contextmanager
def _client():
    """Simulated runs must stay out of the user's database."""
    with TemporaryDirectory() as folder:
        os.environ["LIFETEST_DATABASE"] = f"sqlite:///{folder}/runs.db"
        with lifetest_server.local() as client, np.errstate(all="ignore"):
            yield client


def _scaled(samples, scale):
    return max(1, round(samples * scale))


# Simulators are closures, which can't be sent to another process, so a job is given its number.
def _measure_cell(number, scale):
    with _client() as client:
        return measure(client, TABLE[number], _scaled(TABLE[number].samples, scale))


def _study_row(name, scale, number):
    study = STUDIES[name]
    with _client() as client:
        return report.row(study.row(client, _scaled(study.samples, scale), study.cases[number]))


def _arguments():
    parser = argparse.ArgumentParser(prog="python -m tests.calibration", description=__doc__)
    choices = f"{', '.join(MODELS)} (default: all these); or a study: {', '.join(STUDIES)}"
    parser.add_argument("names", nargs="*", metavar="MODEL", help=choices)
    parser.add_argument("--scale", type=float, default=1.0, help="multiply the number of samples by this")
    parser.add_argument("--match", default="", metavar="TEXT", help="only the cells whose names hold this text")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - {*MODELS, *STUDIES}:
        parser.error(f"no model {', '.join(sorted(unknown))}; choose from {choices}")
    names = arguments.names or MODELS
    cells = [number for number, cell in enumerate(TABLE) if cell.model in names and arguments.match in str(cell)]
    studies = [name for name in STUDIES if name in names]
    if not cells and not studies:
        parser.error(f"no cell's name holds {arguments.match!r}")
    return cells, studies, arguments.scale


def main():
    cells, studies, scale = _arguments()
    with ProcessPoolExecutor(int(os.environ.get("JOBS", os.cpu_count()))) as pool:
        jobs = [pool.submit(_measure_cell, number, scale) for number in cells]
        for job in as_completed(jobs):
            print(report.described(job.result()), flush=True)
        for name in studies:
            print(f"\n{report.heading(STUDIES[name].header)}", flush=True)
            for row in pool.map(partial(_study_row, name, scale), range(len(STUDIES[name].cases))):
                print(row, flush=True)
    measurements = [job.result() for job in jobs]
    if measurements:
        print(f"\n{report.worst_cells(measurements)}")
    return 0 if all(measurement.met for measurement in measurements) else 1


if __name__ == "__main__":
    sys.exit(main())
