# Needs Python 3.11 to 3.14 and a package index. Every target installs what it needs.
PYTHON ?= python3
NEWEST_PYTHON ?= $(or $(shell for minor in 14 13 12; do \
	python3.$$minor -c '' 2>/dev/null && echo python3.$$minor && break; done),$(PYTHON))

# No value on the command line is dropped in silence. This comes first, since `override` hides its origin.
quoted = '$(subst ','\'',$(1))'
GIVEN := $(strip $(foreach name,$(.VARIABLES),\
	$(if $(filter command,$(origin $(name))),$(if $(value $(name)),$(name)))))
DROPPED := $(if $(GIVEN),$(shell $(PYTHON) -I tools/make_variables.py \
	$(call quoted,$(MAKECMDGOALS)) $(call quoted,$(GIVEN))))
$(if $(DROPPED),$(error $(DROPPED)))

# An active conda environment made from environment.yml is used as it is.
CONDA_READY := $(shell [ -n "$$CONDA_PREFIX" ] && [ "$$CONDA_DEFAULT_ENV" != base ] \
	&& "$$CONDA_PREFIX/bin/python" -I tools/has_environment.py 2>/dev/null && echo yes)
ifeq ($(CONDA_READY),yes)
PY := "$$CONDA_PREFIX/bin/python"
READY :=
WITH =
else
# If .venv is the user's own, ours goes beside it.
VENV := $(or $(shell $(PYTHON) -I tools/environment.py where),.venv)
PY := $(VENV)/bin/python
READY := needs-library
WITH = needs-$(1)
endif

# These reach the shell through the environment, so neither make nor the shell interprets them.
override SCENARIO := $(value SCENARIO)
override PLANT := $(value PLANT)
override SEED := $(value SEED)
override READINGS := $(value READINGS)
override SAMPLE_TIME := $(value SAMPLE_TIME)
override LAYOUT := $(value LAYOUT)
override CONTROL_LAW := $(value CONTROL_LAW)
override DISCRETE := $(value DISCRETE)
override DECIMAL := $(value DECIMAL)
override ONLY := $(value ONLY)
override SET := $(value SET)
override FIELD := $(value FIELD)
override VALUES := $(value VALUES)
export ONLY SCENARIO SET FIELD VALUES PLANT SEED READINGS SAMPLE_TIME LAYOUT CONTROL_LAW DISCRETE DECIMAL
WITH_SCENARIO := $${SCENARIO:+--scenario="$$SCENARIO"} $${SET:+--set="$$SET"}
WITH_DECIMAL := $${DECIMAL:+--decimal="$$DECIMAL"}

# Only what is imported gets compiled, so Python must be allowed to keep it.
unexport PYTHONDONTWRITEBYTECODE
# Personal settings that would bring in other packages, or change what Python runs and prints.
unexport PYTHONHOME PYTHONPATH PYTHONSAFEPATH PYTHONOPTIMIZE PYTHONWARNINGS PYTHONINSPECT

.NOTPARALLEL:
.DEFAULT_GOAL := help
.PHONY: help setup figures test test-tools test-paper verify vary fit design extensions calibration html lab \
	notebooks lint bench mutants sweep lowest newest clean

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-12s %s\n", $$1, $$2}' Makefile

figures: $(READY) ## Figs. 1 to 5, the corrections, and their data [SET="key=value"] [SCENARIO=file] [ONLY=figure5]
	@$(PY) -m paperlib figures $(WITH_SCENARIO) $${ONLY:+--only="$$ONLY"}

# The two workers fill two cores, and threads of the linear algebra would only wait for each other.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(PY) -m pytest -n 2 --dist loadgroup

test: $(call WITH,test) ## The tests of the library, and strict nbval on every notebook
	$(PYTEST) -m "not tooling"

test-tools: $(call WITH,test) ## The slow tests of the set-up, the commands, fit and design
	$(PYTEST) -m tooling

test-paper: $(call WITH,test) ## Only the tests of the paper's formulas, and the paper's notebooks
	$(PYTEST) tests/paperlib/paper notebooks --ignore notebooks/extensions

verify: $(READY) ## Which statements of the paper hold [SET="key=value"] [SCENARIO=file] [SEED=n]
	@$(PY) -m paperlib verify $(WITH_SCENARIO) $${SEED:+--seed="$$SEED"}

vary: $(READY) ## How the result changes with one value: FIELD=density VALUES="5e-5 1e-4 2e-4" [SET="key=value"] [SCENARIO=file]
	@[ -n "$$FIELD" ] && [ -n "$$VALUES" ] || { echo 'Name a key and its values: make vary FIELD=density VALUES="5e-5 1e-4 2e-4"' >&2; exit 2; }
	@$(PY) -m tools.vary --field="$$FIELD" --values="$$VALUES" $(WITH_SCENARIO)

fit: $(READY) ## The omitted parameters, from values off the figures: READINGS=file [SET="key=value"] [SCENARIO=file] [DECIMAL=comma]
	@[ -n "$$READINGS" ] || { echo "Fill in a copy of data/readings/template.csv, then: make fit READINGS=that-file" >&2; exit 2; }
	@$(PY) -m paperlib fit --readings="$$READINGS" $(WITH_SCENARIO) $(WITH_DECIMAL)

design: $(READY) ## An access policy for your plant: PLANT=file [CONTROL_LAW=loss_aware] [LAYOUT=file] [DECIMAL=comma] [SET="key=value"] [SCENARIO=file] [SAMPLE_TIME=s or DISCRETE=1]
	@[ -n "$$PLANT" ] || { echo "Name a plant: make design PLANT=data/plants/pendulum.yaml CONTROL_LAW=loss_aware" >&2; exit 2; }
	@case "$$(printf %s "$$DISCRETE" | tr '[:upper:]' '[:lower:]')" in \
		1|true|yes|y|on) discrete=--discrete;; \
		''|0|false|no|n|off) discrete=;; \
		*) echo "DISCRETE must be 1 or 0, not '$$DISCRETE'" >&2; exit 2;; \
	esac; \
	$(PY) -m paperlib design --plant="$$PLANT" $(WITH_SCENARIO) $(WITH_DECIMAL) \
		$${LAYOUT:+--layout="$$LAYOUT"} $${CONTROL_LAW:+--control-law="$$CONTROL_LAW"} \
		$${SAMPLE_TIME:+--sample-time="$$SAMPLE_TIME"} $$discrete

extensions: $(READY) ## The figures beyond the paper, at full size (45 minutes)
	@$(PY) -m tools.build_extensions

calibration: $(READY) ## The full scan of the omitted parameters (minutes)
	@$(PY) -m tools.scan_calibration

# Sphinx stops if the user's language is not installed, and the locale C always is.
html: $(call WITH,book) ## The notebooks and docs as a book that reads offline
	@LC_ALL=C $(PY) -X utf8 -m sphinx --quiet --fail-on-warning --fresh-env -c docs -d build/book/doctrees . build/book/html
	@echo "The book is build/book/html/index.html"

bench: $(READY) ## Speed, memory, and the accuracy of predict, fit and design (an hour)
	@$(PY) -m tools.benchmarks.figures
	@$(PY) -m tools.benchmarks.run
	@$(PY) -m tools.benchmarks.prediction
	@$(PY) -m tools.benchmarks.fit
	@$(PY) -m tools.benchmarks.design

mutants: $(READY) ## Plant errors in the formulas and see verify catch each (minutes)
	@$(PY) -m tools.mutants

sweep: $(READY) ## Run the notebooks over a spread of values, and see no check fail (up to an hour)
	@$(PY) -m tools.sweep

lint: $(call WITH,lint) ## ruff on all code, strict mypy on the source, and the rules on imports
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy
	$(PY) -c 'from importlinter.cli import lint_imports_command as main; main()' --no-cache --no-logo

notebooks: $(READY) ## Refresh the outputs stored in the notebooks
	@$(PY) -m tools.refresh_notebooks

# JUPYTER_PATH is searched first, so this environment's kernel wins over any other.
lab: $(call WITH,lab) ## Open the notebooks in JupyterLab [LAB_FLAGS=options]
	JUPYTER_PATH="$$($(PY) -c 'import sys; print(sys.prefix)')/share/jupyter" \
		$(PY) -m jupyterlab --config=tools/lab_settings.py $(LAB_FLAGS)

lowest: ## Run the tests, report and book on the lowest declared versions (minutes)
	@rm -rf build/lowest
	$(PYTHON) -m venv build/lowest
	sed -n 's/^ *"\(.*\)>=\(.*\)",$$/\1==\2/p' pyproject.toml > build/lowest/pins.txt
	build/lowest/bin/python -I tools/install.py -c build/lowest/pins.txt -e '.[dev]'
	$(MAKE) PY=build/lowest/bin/python READY= WITH= test test-tools verify html

newest: ## Run the tests with no pins, on the newest Python at hand [NEWEST_PYTHON=python3.13]
	@rm -rf build/newest
	$(NEWEST_PYTHON) -m venv build/newest
	build/newest/bin/python -I tools/install.py -e '.[test]'
	@build/newest/bin/python --version
	$(MAKE) PY=build/newest/bin/python READY= WITH= NEWEST_PYTHON= test test-tools

setup: $(call WITH,dev) ## Install everything into .venv, from the pinned versions

clean: ## Remove build/ and caches; figures, data and .venv stay
	rm -rf build .hypothesis .mypy_cache .pytest_cache .ruff_cache

# No such file is ever made, so the environment is looked at on every run.
needs-%:
	@$(PYTHON) -I tools/environment.py $(VENV) $*
