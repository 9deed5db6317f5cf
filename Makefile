.DEFAULT_GOAL := help
.DELETE_ON_ERROR:
# Every notebook uses all cores by itself.
.NOTPARALLEL:
.PHONY: help figures test test-browser lab lint bench clean FORCE

PYTHON ?= python3
CONDA_READY := $(if $(CONDA_PREFIX),$(shell "$(CONDA_PREFIX)/bin/python" -c \
	"from importlib.metadata import version as v; print(v('paperlib'), v('nbval'))" 2>/dev/null))

ifeq ($(CONDA_READY),)
BIN := $(CURDIR)/.venv/bin
ENVIRONMENT := .venv/installed
PINS := -c constraints.txt
else
BIN := $(CONDA_PREFIX)/bin
endif

PY := "$(BIN)/python"
INSTALL := $(PY) -m pip install --quiet $(PINS) --editable
export PYTHONPATH := $(CURDIR)
export PATH := $(BIN):$(PATH)

SOURCES := $(wildcard paperlib/*.py paperlib/*/*.py) tools/run_notebook.py
STAMPS := $(patsubst notebooks/%.ipynb,.build/%.done,$(sort $(wildcard notebooks/*.ipynb)))

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-14s%s\n", $$1, $$2}' Makefile

figures: $(STAMPS) ## Execute the notebooks that are out of date, and so rebuild their figures

test: $(ENVIRONMENT) ## Run the tests, the docs' examples and nbval, and check the figures' numbers
	$(PY) -m pytest -q
	rm -rf .build/regenerated
	PAPERLIB_FIGURES="$(CURDIR)/.build/regenerated" \
		$(PY) -m pytest -q --nbval --nbval-current-env notebooks
	$(PY) tools/compare_figures.py figures .build/regenerated

test-browser: $(ENVIRONMENT) ## Drive the explorer's panel in JupyterLab (needs Chromium)
	$(INSTALL) ".[browser]"
	$(PY) -m pytest -q -s tests/browser/test_panel_in_lab.py

lab: $(ENVIRONMENT) ## Open the notebooks in JupyterLab
	$(PY) -m jupyterlab

lint: $(ENVIRONMENT) ## Run ruff and mypy
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

bench: $(ENVIRONMENT) ## Measure speed and accuracy beside their baselines
	$(INSTALL) ".[bench]"
	$(PY) -m benchmarks $(ARGS)

clean: ## Remove caches and build records; keeps .venv, the notebooks and the figures
	rm -rf .build build dist .hypothesis .mypy_cache .pytest_cache .ruff_cache
	rm -f figures/*.partial notebooks/*.partial
	find paperlib tests tools benchmarks -name __pycache__ -prune -exec rm -rf {} +

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c "import sys; sys.version_info >= (3, 11) or \
		sys.exit('paperlib needs Python 3.11 or later; try make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(INSTALL) ".[dev]"
	touch $@

.build/%.done: notebooks/%.ipynb $(SOURCES) $(ENVIRONMENT)
	$(PY) tools/run_notebook.py $< figures $@

# A stamp lists the files that its notebook wrote. If one of them is gone, the notebook runs again.
missing = $(filter-out $(wildcard $(1)),$(1))
$(foreach stamp,$(wildcard $(STAMPS)),\
	$(if $(call missing,$(shell cat $(stamp))),$(eval $(stamp): FORCE)))
