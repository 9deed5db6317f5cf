.DEFAULT_GOAL := help
.DELETE_ON_ERROR:
# Two notebooks side by side keep the cores busy. Other lists of targets must run in the order given.
ifeq ($(filter-out figures paper,$(MAKECMDGOALS)),)
MAKEFLAGS += --jobs=2
export OPENBLAS_NUM_THREADS ?= 1
else
.NOTPARALLEL:
endif
.PHONY: help figures paper test test-quick test-code test-notebooks test-studies
.PHONY: test-lowest test-browser
.PHONY: lab lint bench clean FORCE

PYTHON ?= python3
# An active conda environment is used as it is, so any choice of pins needs .venv.
ifneq ($(origin PINS),command line)
CONDA_READY := $(if $(CONDA_PREFIX),$(shell "$(CONDA_PREFIX)/bin/python" -c \
	"from importlib.metadata import version as v; print(v('paperlib'), v('nbval'))" 2>/dev/null))
endif

ifeq ($(CONDA_READY),)
BIN := $(CURDIR)/.venv/bin
ENVIRONMENT := .venv/installed
PINS := -c constraints.txt
# Found before .venv goes on PATH, and empty if it is too old.
BASE := $(shell "$(PYTHON)" -c "import sys; sys.version_info < (3, 11) or print(sys._base_executable)")
# .venv is made anew unless it runs, and was completed here, from this Python and these pins.
ORIGIN := $(shell "$(BASE)" -c "import sys; print(sys.base_prefix, sys.hexversion)" 2>/dev/null)
WANTED := $(strip $(ORIGIN) $(CURDIR) [$(PINS)])
FOUND := $(shell "$(BIN)/python" -c "from importlib.metadata import version as v; \
	v('nbval'); print(open('.venv/installed').read())" 2>/dev/null)
ifeq ($(findstring $(WANTED),$(FOUND)),)
ANEW := --clear
.venv/installed: FORCE
endif
else
BIN := $(CONDA_PREFIX)/bin
endif

PY := "$(BIN)/python"
PYTEST := OPENBLAS_NUM_THREADS=1 $(PY) -m pytest -q --numprocesses=2
# Where a wheel is missing, pip would start a long build without a word.
WHEELS := --only-binary :all:
INSTALL := $(PY) -m pip install --quiet $(WHEELS) $(PINS) --editable
IF_NO_WHEEL := If pip found no version for this machine, run make again with another Python, as in \
	PYTHON=python3.13, or with PINS= for other versions, or with WHEELS= to build from source.
export PYTHONPATH := $(CURDIR)
export PATH := $(BIN):$(PATH)

SOURCES := $(wildcard paperlib/*.py paperlib/*/*.py paperlib/*/*/*.py) tools/run_notebook.py
FOUND_NOTEBOOKS := $(sort $(wildcard notebooks/*.ipynb notebooks/supplement/*.ipynb))
named = $(foreach name,$(1),$(filter notebooks/$(name)%,$(FOUND_NOTEBOOKS)))
stamps = $(patsubst notebooks/%.ipynb,.build/%.done,$(1))
# The slowest start first. The first two use different simulators, so neither is compiled twice.
SLOWEST := $(call named,supplement/closing 05 supplement/causes supplement/many 06 10 02)
# No verdict rests on these, so they can run beside the tests of the claims, at the end.
UNJUDGED := $(call named,09 04 00)
NOTEBOOKS := $(SLOWEST) $(filter-out $(SLOWEST) $(UNJUDGED),$(FOUND_NOTEBOOKS)) $(UNJUDGED)
STAMPS := $(call stamps,$(NOTEBOOKS))

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-16s%s\n", $$1, $$2}' Makefile

figures: $(STAMPS) ## Execute the notebooks that are out of date, and so rebuild their figures

paper: $(call stamps,$(call named,05 02 04 03 01)) ## The same for figures 1 to 12 only

test: test-notebooks test-code ## Run the next two

test-code: $(ENVIRONMENT) ## Run pytest, with the docs' examples
	$(PYTEST) --dist=worksteal -m "not study"

test-notebooks: $(ENVIRONMENT) ## Run nbval, and check the figures' numbers
	rm -rf .build/regenerated
	PAPERLIB_FIGURES="$(CURDIR)/.build/regenerated" \
		$(PYTEST) --dist=loadfile --no-loadscope-reorder --nbval --nbval-current-env $(NOTEBOOKS)
	$(PY) tools/compare_figures.py figures .build/regenerated

test-studies: $(ENVIRONMENT) ## Check over many seeds that the intervals cover the exact values
	$(PYTEST) --dist=worksteal -m study

test-quick: $(ENVIRONMENT) ## Run the tests that are quick, which touch every module
	$(PYTEST) --dist=worksteal -m "not slow and not study"

test-lowest: .build/lowest.txt ## Run make test on the oldest libraries that we allow
	$(MAKE) test PINS="-c $<"

test-browser: $(ENVIRONMENT) ## Work the panel and a notebook in JupyterLab (needs Chromium)
	$(INSTALL) ".[browser]"
	$(PY) -m pytest -q -s tests/browser/test_*.py

lab: $(ENVIRONMENT) ## Open the notebooks in JupyterLab
	$(PY) -m jupyterlab --ServerApp.root_dir=. notebooks/00_the_rules.ipynb

lint: $(ENVIRONMENT) ## Run ruff and mypy
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

bench: $(ENVIRONMENT) ## Measure speed and accuracy beside their baselines
	$(INSTALL) ".[bench]"
	$(PY) -m benchmarks $(ARGS)

clean: ## Remove caches and build records; keeps .venv, the notebooks and the figures
	rm -rf .build build dist .hypothesis .mypy_cache .pytest_cache .ruff_cache
	rm -f figures/*.partial
	find paperlib tests tools benchmarks -name __pycache__ -prune -exec rm -rf {} +

.venv/installed: pyproject.toml constraints.txt
	@test -n "$(BASE)" || { echo "paperlib needs Python 3.11 or later; try make PYTHON=python3.11"; false; }
	rm -f $@
	"$(BASE)" -m venv $(ANEW) .venv
	$(INSTALL) ".[dev]" || { echo "$(IF_NO_WHEEL)"; false; }
	echo "$(WANTED)" > $@

.build/lowest.txt: environment.yml
	mkdir -p .build
	sed -n 's/^  - \([a-z0-9_.-]*\)>=/\1==/p' $< > $@

.build/%.done: notebooks/%.ipynb $(SOURCES) $(ENVIRONMENT)
	$(PY) tools/run_notebook.py $< figures $@

# The tests of the claims read the tables of the other notebooks, and notebook 8 shows their verdicts.
CLAIMS := .build/supplement/tests_of_claims.done
$(CLAIMS): $(filter-out $(CLAIMS) $(call stamps,$(UNJUDGED) $(call named,08)),$(STAMPS))
.build/08_verdicts.done: $(CLAIMS)

# A stamp lists the files that its notebook wrote. If one of them is gone, the notebook runs again.
missing = $(filter-out $(wildcard $(1)),$(1))
$(foreach stamp,$(wildcard $(STAMPS)),\
	$(if $(call missing,$(shell cat $(stamp))),$(eval $(stamp): FORCE)))
