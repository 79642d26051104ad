PYTHON ?= python3
# uv installs sooner than pip. To use pip all the same: make lab UV=
UV ?= $(if $(shell command -v uv),uv)
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
PYTEST := $(BIN)/python -m pytest -q -n auto --maxprocesses 4

# Python compiles a module when it is first used, so the install need not compile them all.
INSTALL := $(if $(UV),$(UV) pip install --python .venv,$(BIN)/python -m pip install --no-compile)
unexport PYTHONDONTWRITEBYTECODE

.PHONY: book lab test test-all test-browser test-install lint bench
.DELETE_ON_ERROR:
.NOTPARALLEL:

book: .venv/ready-book
	$(BIN)/pcg build

lab: .venv/ready-lab
	$(BIN)/pcg lab

# The unit tests, and every page under nbval. They need no recordings.
test: .venv/ready-test
	$(PYTEST) --dist loadfile --no-loadscope-reorder -m "not (slow or audio)"

# Also the tables from audio, readers' edits, releases and grading.
test-all: test
	$(PYTEST) --dist loadgroup -m "slow or audio" tests

# PCG_SITE names a site that is already built.
test-browser: .venv/ready-test $(if $(PCG_SITE),,book)
	$(BIN)/python -m pytest -q -n 2 tests/browser

test-install: .venv/ready-test
	$(BIN)/python -m pytest -q tests/install

bench: export OMP_NUM_THREADS = 1
bench: export OPENBLAS_NUM_THREADS = 1
bench: .venv/ready-lab .venv/ready-bench
	$(BIN)/python tests/benchmarks/peers.py
	$(BIN)/python tests/benchmarks/widgets.py

lint: .venv/ready-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Each of these adds one extra of pyproject.toml to .venv.
.venv/ready-%: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(INSTALL) -c constraints.txt -e ".[$*]"
	touch $@

# Every extra but the benchmarks' peers, at once.
.venv/ready: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(INSTALL) -c constraints.txt -e ".[test,lint]"
	touch $@ $@-lab $@-book $@-test $@-lint

# Python makes it even where uv fills it, so that it always has a pip.
.venv/pyvenv.cfg:
	@$(PYTHON) -c "import sys; sys.exit(0 if sys.version_info >= (3, 11) else 'Python 3.11 or later is needed. Name one: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
