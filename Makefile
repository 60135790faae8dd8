PYTHON ?= python3
VENV ?= .venv
SITE ?= site
BIN = $(VENV)/bin
# The tests start a few hundred processes, and without stored bytecode each would compile hypframe again.
PYTEST = PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -q -n auto --maxprocesses 8 --dist worksteal

.PHONY: demo test test-long lint docs bench

demo: $(VENV)/.runtime
	$(BIN)/hypframe solve examples/paper_system.txt

test: $(VENV)/.development
	$(PYTEST) -m "not long"

test-long: $(VENV)/.development
	$(PYTEST) -m long

lint: $(VENV)/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict

docs: $(VENV)/.development
	$(BIN)/mkdocs build --strict --site-dir "$(SITE)"

bench: $(VENV)/.runtime
	$(BIN)/python benchmarks/run.py $(ARGS)

$(VENV)/.runtime: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/.development: $(VENV)/.runtime
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@
