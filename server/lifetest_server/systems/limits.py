from lifetest_server.basics.limits import Limit

COMPONENTS = Limit(
    "components", 20_000, "Places of components in a diagram, copies included; gates and events of a tree."
)
DEPTH = Limit("depth", 30, "Levels of nesting in a diagram.")
STEPS = Limit("diagram_steps", 1_000_000, "Steps in building the decision diagram of a block diagram or fault tree.")
NODES = Limit("diagram_nodes", 2**23, "Nodes while that is built, in about 700 MB. A third as many may remain.")
SECONDS = Limit("diagram_seconds", 60, "Seconds for which it is built.")
BOUND_WORK = Limit("bound_work", 600_000_000, "Nodes times simulated cases, for the bounds of a system.")
SETS = Limit("minimal_sets", 2_000, "Minimal paths or cuts that are listed; beyond it they are left out with a note.")
TIMES = Limit("system_times", 500, "Times and lives at which a system is evaluated.")
STATES = Limit("states", 400, "States of a Markov model, or of all the unlike standby groups of a diagram.")
CAPACITY_LEVELS = Limit("capacity_levels", 2_000, "Levels of a plant's capacity.")
QUEUE_LENGTH = Limit("queue_length", 200_000, "Servers, room or sources of a queue.")
SPARES = Limit("spares", 1_000_000_000, "Spares, stock or sections.")
STAGES = Limit("stages", 100, "Stages of a redundancy problem.")
DESIGNS = Limit("designs", 3_000_000, "Partial designs compared at one stage of that problem.")
STANDBY_UNITS = Limit("standby_units", 100, "Units of a standby group whose rates are not constant.")
RENEWALS = Limit("renewals", 2_000, "Failures at one position in a period, for a stock of parts that wear.")
DRIFTING = Limit("drifting_elements", 200, "Elements of a drift with correlations, several outputs or a formula.")
DRIFT_OUTPUTS = Limit("drift_outputs", 10, "Outputs of a drift.")
FORMULA = Limit("formula_length", 1_000, "Characters of a formula.")
DRIFT_WORK = Limit(
    "drift_work", 20_000, "With formulas: their characters and elements, times the outputs and temperatures."
)
PHASES = Limit("phases", 50, "Phases of a prediction.")
