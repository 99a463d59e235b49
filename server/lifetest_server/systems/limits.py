from lifetest_server.basics.limits import Limit

COMPONENTS = Limit("components", 20_000, "Places of components in a diagram, copies included.")
DEPTH = Limit("depth", 30, "Levels of nesting in a diagram.")
NODES = Limit("diagram_steps", 1_000_000, "Steps in building a diagram's decision diagram.")
SETS = Limit("minimal_sets", 2_000, "Minimal paths or cuts that are listed; beyond it they are left out with a note.")
TIMES = Limit("system_times", 500, "Times and lives at which a system is evaluated.")
STATES = Limit("states", 400, "States of a Markov model, or of all the unlike standby groups of a diagram.")
CAPACITY_LEVELS = Limit("capacity_levels", 2_000, "Levels of a plant's capacity.")
QUEUE_LENGTH = Limit("queue_length", 200_000, "Servers, room or sources of a queue.")
SPARES = Limit("spares", 1_000_000_000, "Spares, stock or sections.")
STAGES = Limit("stages", 100, "Stages of a redundancy problem.")
DESIGNS = Limit("designs", 3_000_000, "Partial designs compared at one stage of that problem.")
MODES = Limit("life_models", 20, "Competing life models of a maintenance problem.")
