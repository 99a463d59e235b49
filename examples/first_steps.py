"""Starts a server, fits a data set and sizes a plan through the client, and stops the server."""

import csv
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

from lifetest import Client, LifeData


def fan_data() -> LifeData:
    with (Path(__file__).parent.parent / "datasets/genfan.csv").open(encoding="utf-8") as file:
        rows = [[float(cell) if cell else None for cell in row] for row in list(csv.reader(file))[1:]]
    lower, upper, count = zip(*rows, strict=True)
    return LifeData.from_intervals(lower, upper, count, time_unit="h")


def show(client: Client) -> None:
    print("\nA Weibull fit of 70 generator fans\n")
    print(client.get_document(Client.fit.request(fan_data(), "weibull", quantiles=[0.1])))
    print("\nThe shortest plan that tells an MTBF of 2,000 h from one of 1,000 h, with 10% risks\n")
    need = Client.plan_fixed.request(
        acceptable_mtbf=2000, rejectable_mtbf=1000, producer_risk=0.1, consumer_risk=0.1, units=10, time_unit="h"
    )
    plan = client.call(need).plan
    print(textwrap.fill(plan.rule, 100))
    print(f"True risks: {plan.producer_risk:.1%} for the producer and {plan.consumer_risk:.1%} for the consumer.")
    print(textwrap.fill(" ".join(plan.notes), 100))


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        options = ["--port", "0", "--workers", "1", "--log-level", "warning", "--database", f"sqlite:///{folder}/db"]
        command = [sys.executable, "-m", "lifetest_server", "serve", *options]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout is not None
                banner = server.stdout.readline()
                if not banner:
                    raise SystemExit("The server did not start.")
                print(banner, end="")
                with Client(banner.split()[-1]) as client:
                    show(client)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
