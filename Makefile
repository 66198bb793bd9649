# Needs only Python 3.11+ and make. Everything is installed into $(VENV).
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SOURCE := exchange inventory landledger reporting review worksheets manage.py $(wildcard benchmarks scripts)

.PHONY: run test lint bench compiled

run: $(VENV)/.installed
	$(BIN)/landledger serve --demo --data-dir .data $(ARGS)

test: lint compiled
	$(BIN)/pytest -n 2 --dist loadfile
	TEST_DATABASE=postgresql $(BIN)/pytest -n 2 --dist loadfile

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy $(SOURCE)

bench: compiled
	$(BIN)/python -m benchmarks $(ARGS)

# Tests and benchmarks start many processes. Where Python is told to keep no bytecode, each would compile anew.
compiled: $(VENV)/.installed-dev
	$(BIN)/python -m compileall -q $(SOURCE)

$(VENV)/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e .
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[dev]"
	touch $@
