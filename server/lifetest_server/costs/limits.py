from lifetest_server.basics.limits import Limit

MODES = Limit("life_models", 20, "Competing life models of a maintenance problem.")
RENEWAL_TIMES = Limit("renewal_times", 100, "Times at which renewals are counted.")
