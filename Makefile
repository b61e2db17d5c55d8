PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: run install test test-install check clean

run: install
	@$(BIN)/lstui $(ARGS)

install: .venv/.installed

test: .venv/.dev-installed
	$(BIN)/python -m pytest -n auto --maxprocesses 4 $(ARGS)

test-install: .venv/.dev-installed
	$(BIN)/python -m pytest -m install tests/install $(ARGS)

check: .venv/.dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

clean:
	rm -rf .venv dist .*_cache .hypothesis

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' \
		|| { echo "lstui needs Python 3.11 or later; try: make PYTHON=python3.11"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv; this happens once."
	@$(INSTALL) --editable .
	@$(BIN)/python -m compileall -q lstui engine
	@echo "Compiling the solver's loops."
	@$(BIN)/python -c 'from lsengine.methods.warmup import warm_up; warm_up()'
	@touch $@

.venv/.dev-installed: .venv/.installed
	@echo "Installing the test tools."
	@$(INSTALL) --editable '.[dev]'
	@touch $@
