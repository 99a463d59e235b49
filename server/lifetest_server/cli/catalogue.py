"""The commands by job, each with an example. A module loads only when its command runs, which keeps --help quick."""

# Each command's module and summary.
JOBS = {
    "Plan and run a test": {
        "plan": ("plan", "Show a reliability, accept or reject a lot, or compare plans."),
        "run": ("run", "Start a test run, record its events and follow it to its verdict."),
    },
    "Analyse failures": {
        "fit": ("fit", "Fit a distribution, and get B-lives with their bounds."),
        "rank": ("analysis", "Find which family of distributions suits the data."),
        "goodness": ("analysis", "Test how well a family fits."),
        "compare": ("analysis", "Compare the lives of suppliers, lots or designs."),
        "survival": ("analysis", "Estimate reliability without a model."),
        "life-table": ("analysis", "Build a life table."),
        "plot-points": ("analysis", "List the points of a probability plot."),
        "estimate": ("analysis", "Estimate from a test summary, or by ranks or moments."),
        "distribution": ("analysis", "Evaluate a distribution from given parameters."),
        "tolerance": ("margins", "Find limits that hold a share of all units."),
        "stress-strength": ("margins", "Find the chance that a stress exceeds a strength."),
    },
    "Accelerate": {
        "accelerated": ("accelerated", "Fit life against constant, step or ramp stresses, and factors."),
        "acceleration": ("accelerated", "Compute an acceleration factor from known constants."),
        "degradation": ("degradation", "Turn measurements of wear or drift into lives."),
    },
    "Repairs and field data": {
        "repairs": ("field", "Analyse the failure histories of repairable units."),
        "warranty": ("field", "Forecast warranty returns and their cost, and find bad shipments."),
        "field": ("field", "Fit a threshold, defective-subpopulation or mixture model."),
        "modes": ("field", "Fit competing failure modes."),
        "forecast": ("field", "Forecast the failures among the survivors."),
    },
    "Systems": {
        "system": ("system", "Evaluate a block diagram, Markov model or parts list."),
        "indices": ("system", "Compute availability, utilisation and readiness."),
        "size": ("system", "Size spares, a stock, or redundant sections."),
        "maintenance": ("system", "Find a replacement age, maintenance period or burn-in."),
        "queue": ("system", "Analyse a repair queue, and find the cheapest crew."),
    },
    "Files and saved work": {
        "study": ("study", "Save plans and analyses, find them and open them."),
        "read": ("files", "Show how a file is understood."),
        "template": ("files", "Write an example workbook for a kind of table."),
        "datasets": ("files", "List the bundled data sets."),
    },
    "The page and the server": {
        "ui": ("serve", "Open the web page."),
        "serve": ("serve", "Start the server."),
        "token": ("tokens", "Create, list and revoke bearer tokens."),
    },
}
MODULES = {name: module for commands in JOBS.values() for name, (module, _) in commands.items()}

_RISKS = "--producer-risk 10% --consumer-risk 10%"
_NEED = f"--acceptable-mtbf 2,000 --rejectable-mtbf 1,000 {_RISKS}"
_LOTS = f"--acceptable-fraction 1% --rejectable-fraction 6% {_RISKS}"
_WEIBULL = "--distribution weibull --parameters shape=2,scale=5000"
# Each is one line that any shell takes. A test types them in this order, in an empty folder.
EXAMPLES = (
    "plan suggest --units 12 --weeks 6 --rejectable-mtbf 5,000 --confidence 90%",
    "plan unknown-shape --acceptable-reliability 99% --rejectable-reliability 90% --mission-time 1,000 "
    "--producer-risk 10% --consumer-risk 10%",
    "plan standard --standard MIL-STD-105E --lot-size 1,000 --aql 1.0",
    "plan inspection --defectives 0,3,1,4 --lot-size 1,000 --aql 1.0",
    "plan accelerated --law arrhenius --use-value 50 --highest-value 120 --units 300 --duration 183 --shape 1.667 "
    "--constant 0.726 --use-fraction 0.1%",
    "plan growth --initial-mtbf 48 --first-phase 500 --growth-rate 0.3 --target-mtbf 140 --time-unit h",
    "plan demonstration --mtbf 5,000 --confidence 90% --units 12 --time-unit h",
    "plan demonstration --reliability 95% --mission-time 100,000 --confidence 90% --shape 2 --units 8",
    f"plan fixed {_NEED} --units 10 --json > plan.json",
    f"plan two-stage {_NEED}",
    f"plan sequential {_NEED} --json > sequential.json",
    f"plan attribute {_LOTS}",
    f"plan sequential-attribute {_LOTS}",
    f"plan variables {_LOTS}",
    f"plan estimation {_WEIBULL} --relative-error 30% --duration 4,000",
    "plan evaluate --total-time 9,400 --reject-failures 6 --acceptable-mtbf 3,000 --rejectable-mtbf 1,000",
    f"plan compare {_LOTS}",
    "plan compare plan.json sequential.json",
    "run start --plan plan.json --run-id lot-7",
    "run record lot-7 --kind failure --unit 3 --time 171",
    "run show lot-7",
    "run list",
    "run events lot-7",
    "run export lot-7 > log.csv",
    "run import lot-7 log.csv --validate-only",
    "run close lot-7",
    "run verify lot-7",
    "run watch lot-7",
    "fit genfan",
    "fit ball_bearings --distribution lognormal --quantiles 1%,10% --report bearings.docx",
    "fit capacitor --group temp_c",
    "rank ball_bearings --skip-tests",
    "goodness ball_bearings --distribution lognormal",
    "compare capacitor --group temp_c",
    "survival genfan --times 5000",
    "life-table genfan --width 2,000",
    "plot-points ball_bearings --csv points.csv",
    "estimate rate --scheme NRT --units 10 --duration 500 --failures 4",
    "estimate proportion --trials 50 --failures 1 --sides lower",
    "estimate availability --mtbf 400 --mttr 6 --failures 12",
    "estimate moments ball_bearings",
    "estimate parameters ball_bearings --estimator rank_regression_x",
    f"distribution {_WEIBULL} --times 1000 --quantiles 10%",
    "tolerance ball_bearings --content 90% --confidence 95% --distribution lognormal",
    "stress-strength --stress normal:mean=20,sd=6 --strength normal:mean=40,sd=7",
    "accelerated imotor --stress temp_c=arrhenius --use temp_c=130",
    "accelerated capacitor --stress voltage=power --use voltage=200 --factor temp_c",
    "acceleration --stress arrhenius=0.7,55,125",
    "degradation laser_current --limit 10",
    "repairs repair_histories",
    "field lfp1370 --field-model defective",
    "modes two_modes",
    "forecast genfan --period 2,000",
    "template warranty chart.xlsx",
    "warranty chart.xlsx --periods 6 --warranty-length 24 --cost-per-return 180",
    "system power_unit",
    "indices --mtbf 400 --mttr 6",
    "size spares --rate 0.0001 --elements 4 --mission-time 2,000 --target 99%",
    "size stock --rate 0.0001 --units 40 --period 8,760",
    "size sections --unreliability 5% --switch-unreliability 0.2%",
    f"maintenance {_WEIBULL} --preventive-cost 100 --failure-cost 900",
    "queue --arrival-rate 1 --service-rate 4",
    "template life-data lives.xlsx",
    "read lives.xlsx",
    "datasets",
    "study save Contract plan.json --study-id contract",
    "study list --name-contains contract",
    "study show contract --report contract.docx",
    "ui",
    "serve --port 50051 --http-port 8080",
    "token create rig-7 --role write",
    "token list",
    "token revoke rig-7",
)


def examples_of(path: str) -> list[str]:
    """For a command, or for all those of a group."""
    return [f"lifetest {example}" for example in EXAMPLES if f"{example} ".startswith(f"{path} ")]
