PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
PYTEST := $(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

.PHONY: run test test-slow lint format generate release-api calibrate benchmark

run: $(READY)  ## start a server, fit a data set and size a plan through the client
	$(BIN)/python examples/first_steps.py

test: $(READY)
	$(PYTEST)

test-slow: $(READY)  ## clean installs, crashes and bad networks, accessibility, and the longer simulations
	$(PYTEST) -m slow

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint
	$(BIN)/buf breaking --against proto/released.binpb
	$(BIN)/buf format --diff --exit-code
	$(BIN)/python -m tools.generate --check

format: $(READY)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

generate: $(READY)  ## after a change to proto/ or to a limit
	$(BIN)/buf format --write
	$(BIN)/python -m tools.generate

release-api: lint  ## make today's protos, client, flags and settings the ones that later changes may not break
	$(BIN)/buf build --exclude-source-info --output proto/released.binpb
	$(BIN)/python -m tests.compatibility.surface > tests/values/surface-$$(git rev-parse --short HEAD).json

calibrate: $(READY)  ## the long simulation studies
	$(BIN)/python -m tests.calibration

benchmark: $(READY)
	$(BIN)/pip install --quiet --editable '.[benchmark]'
	$(BIN)/python -m benchmarks

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
