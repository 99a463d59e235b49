from lifetest_server.basics.limits import Limit

MODEL_BYTES = Limit("model_bytes", 2_000_000, "Bytes of a model file.")
MODEL_VALUES = Limit("model_values", 200_000, "Values in a model file, with YAML's aliases expanded.")
