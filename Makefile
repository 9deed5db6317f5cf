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
PINS := -c constraints.txt
# Where a wheel is missing, pip would start a long build without a word.
WHEELS := --only-binary :all:
# Found before .venv goes on PATH, and empty if it is too old.
BASE := $(shell "$(PYTHON)" -c "import sys; sys.version_info < (3, 11) or print(sys._base_executable)")
SETUP := "$(BASE)" tools/environment.py

# An active conda environment is used as it is, so any choice of pins needs .venv.
# Without -I, its Python would find paperlib in this folder.
ifneq ($(origin PINS),command line)
CONDA_READY := $(if $(CONDA_PREFIX),$(shell "$(CONDA_PREFIX)/bin/python" -I -c \
	"from importlib.metadata import version as v; print(v('paperlib'), v('nbval'))" 2>/dev/null))
endif

ifeq ($(CONDA_READY),)
BIN := $(CURDIR)/.venv/bin
STATE := $(if $(BASE),$(shell $(SETUP) state "$(PINS)"))
# So is a .venv of the reader's, if it has what we need.
ENVIRONMENT := $(if $(filter theirs,$(STATE)),,.venv/installed)
.venv/installed: $(if $(filter ready,$(STATE)),,FORCE)
else
BIN := $(CONDA_PREFIX)/bin
endif

PY := "$(BIN)/python"
PYTEST := OPENBLAS_NUM_THREADS=1 $(PY) -m pytest -q --numprocesses=2
export PYTHONPATH := $(CURDIR)
export PATH := $(BIN):$(PATH)

SOURCES := $(wildcard paperlib/*.py paperlib/*/*.py paperlib/*/*/*.py paperlib/*.mplstyle)
SOURCES += tools/run_notebook.py tools/published.py
WITHOUT_COMMENTS := sed 's/\#.*//'
NOTEBOOKS := $(addprefix notebooks/,$(filter %.ipynb,$(shell $(WITHOUT_COMMENTS) notebooks/published.txt)))
CODE := paperlib tests tools benchmarks conftest.py README.md docs/*.md $(NOTEBOOKS)
named = $(foreach name,$(1),$(filter notebooks/$(name)%,$(NOTEBOOKS)))
stamps = $(patsubst notebooks/%.ipynb,.build/%.done,$(1))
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
	$(PY) -m tools.compare_figures figures .build/regenerated

test-studies: $(ENVIRONMENT) ## Check over many seeds that the intervals cover the exact values
	$(PYTEST) --dist=worksteal -m study

test-quick: $(ENVIRONMENT) ## Run the tests that are quick, which touch every module
	$(PYTEST) --dist=worksteal -m "not slow and not study"

test-lowest: PYTHON := python3.11
test-lowest: .build/lowest.txt ## Run make test on the oldest Python and libraries that we allow
	$(MAKE) test PINS="-c $<" PYTHON="$(PYTHON)"

test-browser: $(ENVIRONMENT) ## Work the panel and a notebook in JupyterLab (needs Chromium)
	$(SETUP) add $(PY) browser "$(PINS)" "$(WHEELS)"
	$(PY) -m pytest -q -s tests/browser/test_*.py

lab: $(ENVIRONMENT) ## Open the notebooks in JupyterLab
	$(PY) -m jupyterlab --ServerApp.root_dir=. notebooks/00_the_rules.ipynb

lint: $(ENVIRONMENT) ## Run ruff and mypy
	$(PY) -m ruff check $(CODE)
	$(PY) -m ruff format --check $(CODE)
	$(PY) -m mypy

bench: $(ENVIRONMENT) ## Measure speed and accuracy beside their baselines
	$(SETUP) add $(PY) bench "$(PINS)" "$(WHEELS)"
	$(PY) -m benchmarks $(ARGS)

clean: ## Remove caches and build records; keeps .venv, the notebooks and the figures
	rm -rf .build .hypothesis .mypy_cache .pytest_cache .ruff_cache
	rm -f figures/*.[0-9]*.partial figures/custom/*.[0-9]*.partial
	find paperlib tests tools benchmarks -name __pycache__ -prune -exec rm -rf {} +

.venv/installed: pyproject.toml constraints.txt
	@test -n "$(BASE)" || { echo "paperlib needs Python 3.11 or later; try make PYTHON=python3.11"; false; }
	$(SETUP) install "$(PINS)" "$(WHEELS)"

.build/lowest.txt: environment.yml
	mkdir -p .build
	sed -n 's/^  - \([a-z0-9_.-]*\)>=/\1==/p' $< > $@

EXECUTE = $(PY) -m tools.run_notebook "$<" figures "$@"
.build/%.done: notebooks/%.ipynb $(SOURCES) $(ENVIRONMENT)
	$(EXECUTE)

WITHOUT_GAMES := $(call stamps,$(call named,00 01 02 03 04 05 06 07))
$(WITHOUT_GAMES): .build/%.done: notebooks/%.ipynb $(filter-out paperlib/games/%,$(SOURCES)) $(ENVIRONMENT)
	$(EXECUTE)

# The tests of the claims read the tables of the other notebooks, and notebook 8 shows their verdicts.
CLAIMS := .build/supplement/tests_of_claims.done
UNJUDGED := $(call stamps,$(call named,00 04 08 09))
$(CLAIMS): $(filter-out $(CLAIMS) $(UNJUDGED),$(STAMPS))
.build/08_verdicts.done: $(CLAIMS)

$(call stamps,$(call named,09)): $(wildcard notebooks/example_*.csv)

# A stamp lists the files that its notebook wrote. If one of them is gone, the notebook runs again.
missing = $(filter-out $(wildcard $(1)),$(1))
$(foreach stamp,$(wildcard $(STAMPS)),\
	$(if $(call missing,$(shell cat $(stamp))),$(eval $(stamp): FORCE)))
