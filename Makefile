PYTHON ?= python3
LOCK := .ci/lock.txt
DEMO_PACKAGES := glmnet multtest
TEST_PACKAGES := $(DEMO_PACKAGES) Biobase BiocManager edgeR SingleCellExperiment pROC reticulate

# STACK=system is the machine's R with a venv. STACK=conda is Python and R from conda-forge.
ifndef STACK
STACK := $(shell PYTHON=$(PYTHON) sh .ci/stack.sh choose $(or $(VENV),.venv) $(TEST_PACKAGES))
endif
ifndef VENV
VENV := $(shell sh .ci/stack.sh folder $(STACK))
endif
BIN := $(VENV)/bin

.PHONY: demo test test-r bench bench-accuracy lock setup r-packages r-packages-test r-packages-bench

demo: setup
	$(BIN)/rglmnet-av select --dataset golub_multtest
	$(BIN)/rglmnet-av evaluate --dataset golub_multtest --method testing --method baseline --holdout 5

test: r-packages-test $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -n auto --maxprocesses 4

test-r: r-packages-test $(VENV)/.dev
	$(BIN)/pytest -n auto --maxprocesses 4 -m 'not without_r'

bench: r-packages-bench $(VENV)/.dev .venv-adelie/.ready .venv-rivals/.ready
	$(BIN)/python -m tests.bench.speed $(ARGS)

bench-accuracy: $(VENV)/.dev .venv-rivals/.ready
	$(BIN)/python -m tests.bench.accuracy $(ARGS)

# One lock serves every Python and system. UPGRADE= keeps the pinned versions and only follows pyproject.toml.
# It leaves out rpy2, whose version depends on R's.
UPGRADE ?= --upgrade
lock: .venv-lock/.ready
	.venv-lock/bin/uv pip compile pyproject.toml --quiet --extra dev --universal --python-version 3.10 --no-annotate \
		--no-emit-package rpy2 --no-emit-package rpy2-rinterface --no-emit-package rpy2-robjects \
		--custom-compile-command 'make lock' --output-file $(LOCK) $(UPGRADE)

setup: $(VENV)/.ready
	@echo 'The $(STACK) stack is ready. To use it in this shell: . $(BIN)/activate' >&2

ifeq ($(STACK),system)
# The tests' R packages are installed first, so a test that lacks one must not skip.
export RGLMNET_AV_REQUIRE_BIOCONDUCTOR := 1

r-packages: R_PACKAGES = $(DEMO_PACKAGES)
r-packages-test: R_PACKAGES = $(TEST_PACKAGES)
r-packages-bench: R_PACKAGES = data.table
r-packages r-packages-test r-packages-bench:
	@PYTHON=$(PYTHON) sh .ci/system-packages.sh $(R_PACKAGES)

# R comes first: rpy2 looks for it while it is built.
$(VENV)/.created: | r-packages
	$(PYTHON) -m venv $(VENV)
	touch $@
else ifeq ($(STACK),conda)
# It would put another R in place of the environment's.
unexport R_HOME

$(VENV)/.created: .ci/environment.yml
	@sh .ci/conda.sh install $(VENV)
	touch $@
else
$(error STACK must be system or conda, not '$(STACK)')
endif

$(VENV)/.ready: $(VENV)/.created pyproject.toml $(LOCK)
	$(BIN)/pip install --quiet --constraint $(LOCK) --editable '.[excel,h5ad,plot]'
	touch $@

$(VENV)/.dev: $(VENV)/.ready
	$(BIN)/pip install --quiet --constraint $(LOCK) --editable '.[dev]'
	touch $@

# The benchmarks' rivals stay out of the main environment; adelie holds numpy below 2.
.venv-adelie/.ready: PACKAGES = adelie
.venv-rivals/.ready: PACKAGES = glmstar abess ipss pysusie skglm
.venv-lock/.ready: PACKAGES = uv
.venv-adelie/.ready .venv-rivals/.ready .venv-lock/.ready:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet $(PACKAGES)
	touch $@
