# Needs Python 3.11 or later and a package index. Every target does its own set-up.
PYTHON ?= python3

# An active conda environment made from environment.yml is used as it is.
CONDA_READY := $(shell [ -n "$$CONDA_PREFIX" ] && [ "$$CONDA_DEFAULT_ENV" != base ] \
	&& "$$CONDA_PREFIX/bin/python" -I tools/has_environment.py 2>/dev/null && echo yes)
ifeq ($(CONDA_READY),yes)
PY := "$$CONDA_PREFIX/bin/python"
READY :=
else
PY := .venv/bin/python
READY := .venv/ready
# A folder that was moved, or whose Python is gone, is built again.
BROKEN := $(shell [ "$$(cat .venv/ready 2>/dev/null)" = "$$(pwd -P)" ] && [ -x $(PY) ] || echo rebuild)
endif

# These reach the shell through the environment, so neither make nor the shell interprets them.
override SCENARIO := $(value SCENARIO)
override PLANT := $(value PLANT)
override SEED := $(value SEED)
export SCENARIO PLANT SEED
WITH_SCENARIO := $${SCENARIO:+--scenario="$$SCENARIO"}

.DEFAULT_GOAL := help
.PHONY: help setup figures test verify design extensions calibration html lab notebooks lint \
	bench mutants clean rebuild

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "  make %-12s %s\n", $$1, $$2}' Makefile

figures: $(READY) ## Figs. 1 to 5 and their data [SCENARIO=file]
	@$(PY) -m paperlib figures $(WITH_SCENARIO)

test: $(READY) ## pytest, and strict nbval on every notebook
	$(PY) -m pytest -n 2 --dist loadgroup

verify: $(READY) ## Which statements of the paper hold [SEED=n]
	@$(PY) -m paperlib verify $${SEED:+--seed="$$SEED"}

design: $(READY) ## An access policy for your plant: PLANT=file [SCENARIO=file]
	@[ -n "$$PLANT" ] || { echo "Name a plant: make design PLANT=data/plants/batch_reactor.yaml" >&2; exit 2; }
	@$(PY) -m paperlib design --plant="$$PLANT" $(WITH_SCENARIO)

extensions: $(READY) ## The figures beyond the paper, at full size (ten minutes)
	@$(PY) -m tools.build_extensions

calibration: $(READY) ## The full scan of the omitted parameters (half an hour)
	@$(PY) -m tools.scan_calibration

html: $(READY) ## The notebooks and docs as a book that reads offline
	@$(PY) -m sphinx --quiet --fail-on-warning --fresh-env -c docs -d build/book/doctrees . build/book/html
	@echo "The book is build/book/html/index.html"

bench: $(READY) ## Speed ratios and peak memory (minutes)
	@$(PY) -m benchmarks.run

mutants: $(READY) ## Plant errors in the formulas and see verify catch each (minutes)
	@$(PY) -m tools.mutants

lint: $(READY) ## ruff on all code, strict mypy on paperlib
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

notebooks: $(READY) ## Refresh the outputs stored in the notebooks
	@$(PY) -m tools.refresh_notebooks

# JUPYTER_PATH is searched first, so this environment's kernel wins over any other.
lab: $(READY) ## Open the notebooks in JupyterLab
	JUPYTER_PATH="$$($(PY) -c 'import sys; print(sys.prefix)')/share/jupyter" \
		$(PY) -m jupyterlab --LabApp.default_url=/lab/tree/notebooks/start_here.ipynb $(LAB_FLAGS)

setup: $(READY) ## Build .venv from the pinned versions

clean: ## Remove build/ and caches; figures, data and .venv stay
	rm -rf build .hypothesis .mypy_cache .pytest_cache .ruff_cache

# The mark is written last, so an interrupted set-up starts again from nothing.
.venv/ready: requirements.lock pyproject.toml $(BROKEN)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed; try make PYTHON=python3.12")'
	@echo "Installing the pinned packages into .venv; this takes a minute or two, once."
	@base="$$($(PYTHON) -c 'import os, sys; print(os.path.realpath(sys.executable))')" \
		&& rm -f $@ && "$$base" -m venv --clear .venv
	@$(PY) -m pip install --quiet --disable-pip-version-check --no-deps -r requirements.lock
	@$(PY) -m pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation -e .
	@pwd -P > $@
