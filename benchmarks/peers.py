"""The same fits by other libraries."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import lifelines
import numpy as np
import predictr
import surpyval
from scipy import stats

from lifetest_server.basics.arrays import Flags, Floats

_FAMILIES = "Exponential Weibull LogNormal Normal LogLogistic Logistic Gumbel Rayleigh Gamma"
_R_TIMING = """
library(survival); d <- read.csv(commandArgs(TRUE)[1]); repeats <- max(1, min(200, 2e5 %/% nrow(d)))
fit <- function() for (i in seq_len(repeats)) survreg(Surv(time, failed) ~ 1, d, dist = commandArgs(TRUE)[2])
cat(min(replicate(2, system.time(fit())[["elapsed"]])) / repeats)
"""


def by_surpyval(family: str, times: Floats, failed: Flags) -> object:
    return (surpyval.Weibull if family == "weibull" else surpyval.LogNormal).fit(x=times, c=(~failed).astype(int))


def all_by_surpyval(times: Floats, failed: Flags) -> object:
    """Plain fits of the nine families that a ranking has."""
    return [getattr(surpyval, name).fit(x=times, c=(~failed).astype(int)) for name in _FAMILIES.split()]


def by_predictr(times: Floats, failed: Flags) -> object:
    """A Weibull estimate, with no bounds."""
    analysis = predictr.Analysis(df=times[failed].tolist(), ds=times[~failed].tolist() or None)
    analysis.mle()
    return analysis


def by_lifelines(family: str, times: Floats, failed: Flags) -> object:
    return (lifelines.WeibullFitter if family == "weibull" else lifelines.LogNormalFitter)().fit(times, failed)


def by_scipy(family: str, times: Floats, failed: Flags) -> object:
    law = stats.weibull_min if family == "weibull" else stats.lognorm
    return law.fit(stats.CensoredData.right_censored(times, ~failed), floc=0)


def survreg_seconds(family: str, times: Floats, failed: Flags) -> float | None:
    """As R itself times it; None where R and its survival package are not installed."""
    if not shutil.which("Rscript"):
        return None
    with tempfile.TemporaryDirectory() as folder:
        data, script = Path(folder, "data.csv"), Path(folder, "time.R")
        np.savetxt(data, np.column_stack((times, failed)), delimiter=",", header="time,failed", comments="")
        script.write_text(_R_TIMING)
        result = subprocess.run(["Rscript", script, data, family], capture_output=True, text=True)
    return float(result.stdout) if result.returncode == 0 else None
