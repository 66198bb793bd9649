# Needs only Python 3.11+ and make. Everything is installed into $(VENV).
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SOURCE := exchange inventory landledger reporting review worksheets manage.py $(wildcard benchmarks scripts)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

# Every test runs on SQLite. A file is repeated on PostgreSQL if it tests what the two do differently:
# locks and concurrent writers, queries into JSON, hand-written SQL, migrations, and text's order,
# length and NULs. test_routes.py is repeated so that every route's queries run on both.
# Tests of servers, backups and upgrades ask for the fixture `postgresql` themselves.
REPEATED_ON_POSTGRESQL := $(addprefix tests/, \
	access/test_keys.py access/test_members.py access/test_names.py access/test_passwords.py access/test_routes.py \
	checks/test_answers.py checks/test_stored_findings.py \
	checks/test_freezing.py::test_only_a_manager_moves_it_and_each_move_is_logged \
	checks/test_freezing.py::test_an_edit_while_the_tables_are_built_stops_the_freezing \
	checks/test_freezing.py::test_the_checksum_shows_tampering_with_anything_that_is_kept \
	compatibility/test_migrations.py confidential/test_mark_stays.py faults/test_races.py \
	grid/test_grid_batches.py grid/test_grid_page.py grid/test_grid_saving.py grid/test_grid_undo.py \
	imports/test_importing.py imports/test_mapping.py imports/test_previews.py imports/test_splicing.py \
	imports/test_templates.py::test_a_colleagues_cell_row_and_setting_stay \
	inventory land/test_land_pages.py platform/test_sign_in.py \
	review/test_comments.py review/test_history.py uncertainty/test_uncertainty_views.py)

# Tests and benchmarks start many processes. Without bytecode, each would compile everything anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-sqlite test-postgresql lint bench install-dev

run: $(VENV)/.installed
	$(BIN)/landledger serve --demo --data-dir .data $(ARGS)

# The three parts run side by side, and each runs to its end even if another fails.
test: install-dev
	@$(MAKE) --no-print-directory --keep-going --jobs=3 $(if $(filter output-sync,$(.FEATURES)),--output-sync) \
		test-sqlite test-postgresql lint

# Many tests wait for a server, so three workers keep two cores busy. The + shows their progress as it comes.
test-sqlite: install-dev
	+$(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder

test-postgresql: install-dev
	TEST_DATABASE=postgresql $(BIN)/pytest -q -p no:cacheprovider $(REPEATED_ON_POSTGRESQL)

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy $(SOURCE)

bench: install-dev
	$(if $(ARGS),,$(BIN)/pytest -q tests/benchmarks/server_runs.py)
	$(BIN)/python -m benchmarks $(ARGS)

install-dev: $(VENV)/.installed-dev

$(VENV)/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) -e .
	touch $@

# Most of what is installed is never imported, so only what is gets compiled, on first use.
$(VENV)/.installed-dev: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --no-compile -e ".[dev]"
	touch $(VENV)/.installed $@
