import os
import sys
import warnings

# Every contender gets one core.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

from benchmarks import diagnosis, mathematics, plans, replica, service, soak

BENCHMARKS = (
    *(mathematics.fitter, mathematics.defaults, mathematics.systems, plans.plans, diagnosis.diagnosis),
    *(service.calls, service.ranking, service.commands, service.runs, service.workers, replica.replica, soak.soak),
)

warnings.simplefilter("ignore")
print("| What | Measured | Ratio | Target |\n| --- | --- | --- | --- |")
for benchmark in BENCHMARKS:
    if benchmark.__name__ in sys.argv[1:] or not sys.argv[1:]:
        for row in benchmark():
            print(row, flush=True)
