PYTHON ?= python3
BIN := .venv/bin
PINS := requirements.lock pyproject.toml
# uv installs in seconds. It is looked for when a recipe runs, since `make test` brings its own.
UV = $$(command -v uv || command -v $(BIN)/uv)
INSTALL = if [ -n "$(UV)" ]; then "$(UV)" pip install --quiet --python $(BIN)/python --compile-bytecode --constraint requirements.lock $(1); \
	else $(BIN)/python -m pip install --quiet --constraint requirements.lock $(1); fi
# There is a process for each core already.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -q -rs -n auto --dist loadfile --no-loadscope-reorder

.PHONY: report maps test quick lint docs lock

report: .venv/has-base
	$(BIN)/python -m ratereport run

maps: .venv/has-maps

test: lint
	$(PYTEST)

quick: .venv/has-dev
	$(PYTEST) -m "not slow"

lint: .venv/has-dev
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/lint-imports --no-cache

docs: .venv/has-dev
	$(BIN)/python -m ratereport.config.reference docs
	$(BIN)/python scripts/draw_rules.py

# The lock holds names and versions only.
lock: .venv/has-dev
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra dev --extra maps --no-header --no-annotate \
		pyproject.toml -o requirements.lock

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "ratereport needs Python 3.11 or later: try make PYTHON=python3.11")'
	@echo "Setting up .venv"
	@if [ -n "$(UV)" ]; then "$(UV)" venv --quiet --seed --python "$(PYTHON)" .venv; else $(PYTHON) -m venv .venv; fi

.venv/has-base: $(PINS) | .venv/pyvenv.cfg
	@echo "Installing what a report needs"
	@$(call INSTALL,--editable .)
	@$(BIN)/python -m compileall -q src
	@touch $@

.venv/has-maps: .venv/has-base
	@echo "Installing what maps need"
	@$(call INSTALL,--editable ".[maps]")
	@touch $@

.venv/has-dev: $(PINS) | .venv/pyvenv.cfg
	@echo "Installing what the tests need"
	@$(call INSTALL,uv)
	@$(call INSTALL,--editable ".[dev]")
	@$(BIN)/python -m compileall -q src
	@touch $@ .venv/has-base
