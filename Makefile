PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: report test lint docs lock

report: $(READY)
	$(BIN)/python -m ratereport run

test: lint
	$(BIN)/python -m pytest -q -rs -n auto --dist loadfile

lint: $(READY)
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/lint-imports --no-cache

docs: $(READY)
	$(BIN)/python -m ratereport.config.reference docs
	$(BIN)/python scripts/draw_rules.py

# The lock holds names and versions only.
lock: $(READY)
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra dev --no-header --no-annotate \
		pyproject.toml -o requirements.lock

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "ratereport needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	$(BIN)/python -m compileall -q src
	touch $@
