PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: run test lint format generate calibrate benchmark

run: $(READY)  ## start a server, fit a data set and size a plan through the client
	$(BIN)/python examples/first_steps.py

test: $(READY)
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint
	$(BIN)/buf format --diff --exit-code
	$(BIN)/python -m tools.generate --check

format: $(READY)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

generate: $(READY)  ## after a change to proto/ or to a limit
	$(BIN)/buf format --write
	$(BIN)/python -m tools.generate

calibrate: $(READY)  ## the long simulation studies
	$(BIN)/python -m tests.calibration

benchmark: $(READY)
	$(BIN)/pip install --quiet --editable '.[benchmark]'
	$(BIN)/python -m benchmarks

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
