PYTHON ?= python3
VENV ?= .venv
SITE ?= site
BIN = $(VENV)/bin

.PHONY: demo test lint docs bench

demo: $(VENV)/.runtime
	$(BIN)/hypframe solve examples/paper_system.txt

test: $(VENV)/.development
	$(BIN)/pytest -q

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
