PYTHON ?= $(shell command -v python3.11 || echo python3)
VENV ?= .venv
# What pip is asked for; empty keeps the torch that VENV has. See docs/install.md.
TORCH ?= $(shell grep '^torch==' constraints.txt)
JOBS ?= 0

BIN := $(VENV)/bin
IS_RECENT := import sys; assert sys.version_info >= (3, 11)
comma := ,
listed = $(if $($(2)),--$(1) $(subst $() ,$(comma),$(strip $($(2)))))
FLAGS = $(call listed,models,MODELS) $(call listed,seeds,SEEDS) $(call listed,devices,DEVICES) \
	$(call listed,strategies,STRATEGIES) --report $(ARGS)

.PHONY: help install test test-hardware test-latest lint regression baseline bench-ushcn bench-scaling bench-speed bench-suite speed docs leaderboards
.PRECIOUS: $(VENV)/.has-%

help: ## List the targets
	@sed -n 's/^\([a-z%-]*\):.*## /\1\t/p' Makefile | sed 's/%/NAME/' | expand -t 16
	@echo 'bench-* takes MODELS, SEEDS, DEVICES, STRATEGIES, JOBS and ARGS, as in'
	@echo '  make bench-ushcn MODELS=linear,dgm2-l SEEDS=0,1 ARGS="--set trainer.max_epochs=5"'

install: $(VENV)/.has-models ## Create the virtual environment

bench-ushcn: $(VENV)/.has-models ## DGM² and its baselines on USHCN, simulated if it cannot be had
	$(BIN)/imtsbench run ushcn --simulate-missing --jobs $(JOBS) $(FLAGS)

bench-scaling: $(VENV)/.has-models ## Throughput on 1 and 2 devices under each strategy
	$(BIN)/imtsbench run scaling --simulate-missing --threads 1 $(FLAGS)

bench-speed: $(VENV)/.has-models ## Time a step and a prediction of the papers' models, twoview and gru-d
	$(BIN)/imtsbench speed speed --simulate-missing $(FLAGS)

SUITES ?= forecast classify
OUT ?= results

# A model may serve one suite only, so one that is refused (status 2) is skipped.
bench-suite: $(VENV)/.has-models ## Train MODELS on the suites, and place them among the shipped rows
	@status=2; for suite in $(SUITES:%=suite-%); do \
		$(BIN)/imtsbench run $$suite --reference --jobs $(JOBS) --out $(OUT)/$$suite $(FLAGS); \
		case $$? in 0) status=0;; 2) echo "Skipped $$suite, for the reason above."; continue;; *) exit 1;; esac; \
		$(BIN)/imtsbench results $(OUT)/$$suite --reference --summary --paper-names --format latex \
			> $(OUT)/$$suite/summary.tex || exit; \
		echo $(OUT)/$$suite/summary.tex; \
	done; exit $$status

bench-%: $(VENV)/.has-models ## Any experiment that `imtsbench list experiments` shows
	$(BIN)/imtsbench run $* --jobs $(JOBS) $(FLAGS)

test: $(VENV)/.has-dev ## Run the tests
	OMP_NUM_THREADS=1 $(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal -m 'not hardware' $(ARGS)

test-hardware: $(VENV)/.has-dev ## Run the tests on the stand-in GPU and on a real Slurm
	OMP_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadfile -m hardware -rs $(ARGS)

test-latest: ## Install the wheel with the newest libraries that it allows, and run an experiment
	set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; \
	$(PYTHON) -m venv $$scratch/venv; pip="$$scratch/venv/bin/python -m pip --quiet"; \
	$$pip wheel --no-deps --wheel-dir $$scratch .; \
	$$pip install --no-compile $(TORCH) $(ARGS) $$scratch/*.whl; \
	cp tests/latest/check.py tests/benchmark/wandb_records.py $$scratch; \
	cd $$scratch; venv/bin/python check.py

lint: $(VENV)/.has-dev ## Check style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

GATED = --jobs $(JOBS) --threads 1 --accelerator cpu --wandb disabled
# $(1): an experiment with a baseline; $(2): flags for `run`; $(3): flags for `check`.
gate = rm -rf results/$(1) && \
	$(BIN)/imtsbench run $(1) $(GATED) $(2) >/dev/null; \
	$(BIN)/imtsbench check results/$(1) --baseline experiments/baselines/$(1).yaml $(3)
# The first seed again with an old CPU's kernels shows which models amplify rounding.
# The label keeps the baseline's times from being gated on machines that only share a name.
OLD_KERNELS := ATEN_CPU_CAPABILITY=default ONEDNN_MAX_CPU_ISA=SSE41 MKL_CBWR=COMPATIBLE
measure = rm -rf results/$(1)-rounding && \
	$(OLD_KERNELS) $(BIN)/imtsbench run $(1) $(GATED) --out results/$(1)-rounding >/dev/null; \
	$(call gate,$(1),--machine baseline --seeds 0$(comma)1$(comma)2$(comma)3$(comma)4,--update --rounding results/$(1)-rounding)
if_ushcn = $(BIN)/imtsbench data ushcn --offline >/dev/null; \
	if [ $$? = 2 ]; then echo 'Skipped the gate on USHCN, for the reason above.'; else $(1); fi

regression: $(VENV)/.has-models ## Gate short runs of every model against the stored baselines
	@$(call gate,regression,,--cost)
	@$(call if_ushcn,$(call gate,regression-ushcn,,--cost))

baseline: $(VENV)/.has-models ## Measure those baselines anew, over five seeds
	@$(call measure,regression)
	@$(call if_ushcn,$(call measure,regression-ushcn))

docs: $(VENV)/.has-models ## Write the page of models, and the tables, verdicts and figures of the results
	$(BIN)/python -m docs.generate

LEADERBOARDS ?= $(notdir $(wildcard experiments/reference/*))

leaderboards: $(VENV)/.has-models ## Run the experiments of docs/results.md, and record their rows
	$(BIN)/python -m docs.generate.leaderboards $(LEADERBOARDS) --jobs $(JOBS) $(call listed,models,MODELS)
	$(BIN)/python -m docs.generate

SPEED ?= no_slower steps fused peers overhead growth sampling sweeps ushcn bench_ushcn classification table mimic3 mimic_sporadic intervals
PEERS := $(VENV)/peers

speed: $(VENV)/.has-dev $(if $(filter peers,$(SPEED)),$(PEERS)/.ready) ## Measure speed and memory, on an idle machine
	@for script in $(SPEED); do echo "== $$script"; \
		PEERS=$(PEERS) OMP_NUM_THREADS=1 $(BIN)/python -m measurements.speed.$$script || exit; done

$(PEERS)/.ready:
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/python -m pip install --quiet $(TORCH) pypots==1.5 'gluonts[torch]==0.17.0'
	touch $@

$(VENV)/.has-%: pyproject.toml constraints.txt
	@if [ -e $(VENV)/.unfinished ] || ! $(BIN)/python -c '$(IS_RECENT); import pip' 2>/dev/null; then \
		$(PYTHON) -c '$(IS_RECENT)' 2>/dev/null || { echo "imtsbench needs Python 3.11 or later, \
		and $(PYTHON) is not. Name one, as in: make install PYTHON=python3.12" >&2; exit 2; }; \
		if [ -e $(VENV) ] && [ $(VENV) != .venv ] && [ ! -e $(VENV)/.unfinished ]; then \
			echo "$(VENV) has no Python 3.11 or later with pip. Name another VENV." >&2; exit 2; fi; \
		echo "Creating $(VENV)"; rm -rf $(VENV); mkdir -p $(VENV); touch $(VENV)/.unfinished; \
		$(PYTHON) -m venv $(VENV); \
	fi
	grep -v '^torch==' constraints.txt > $(VENV)/constraints.txt
	$(BIN)/python -m pip install --quiet -c $(VENV)/constraints.txt $(TORCH) -e '.[$*]'
	rm -f $(VENV)/.unfinished
	touch $@ $(VENV)/.has-models
