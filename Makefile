PYTHON ?= python3
BIN := .venv/bin
NEWEST_PYTHON := 3.14
ON_TWO_CORES := --numprocesses 2 --dist loadfile
EXAMPLES := tests/manual
SERVICES := tests/grids/run/test_servers.py
GRID_ENGINE := tests/grids/run/test_sge.py
# The tests that exercise the kernels.
KERNELS := tests/solver/recurrence tests/solver/piecewise/test_circles.py \
	tests/solver/transport/test_references.py::test_table_2_of_the_paper_from_the_command_line \
	tests/families/finite_fields tests/families/reduction tests/grids/lookup/test_grid.py

.PHONY: install grid lint docs notebooks bench
.PHONY: test test-slow test-physics test-bounds test-examples test-services test-lowest test-newest

install: .venv/installed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	$(BIN)/python -m compileall -q gridder
	touch $@

.venv/docs-installed: .venv/installed
	$(BIN)/pip install --quiet --editable ".[dev,docs]"
	touch $@

build/lowest/installed: pyproject.toml .ci/lowest
	mkdir -p build
	.ci/lowest $(@D)
	touch $@

build/newest/installed: pyproject.toml Makefile
	python=$$(.ci/python $(NEWEST_PYTHON)) && "$$python" -m venv --clear $(@D)
	$(@D)/bin/pip install --quiet --editable ".[dev]"
	touch $@

grid: install
	$(BIN)/gridder run configs/hj-2l-a.yaml --out grids/hj-2l-a.zarr

test: install
	$(BIN)/pytest $(ON_TWO_CORES)

test-slow: install
	$(BIN)/pytest -m slow

# Every slow test that no other target below runs.
test-physics: install
	$(BIN)/pytest -m slow --numprocesses 2 $(addprefix --ignore=,$(EXAMPLES) $(SERVICES) $(GRID_ENGINE))

test-bounds: install
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest $(KERNELS)

test-examples: .venv/docs-installed
	$(BIN)/python workflows/higgs_jet/run.py --events 20000
	$(BIN)/pytest -m slow $(EXAMPLES)

# S3, FTP and Grid Engine, which needs root.
test-services: install
	$(BIN)/pytest -m slow $(SERVICES)
	.ci/sge $(BIN)/pytest -m slow $(GRID_ENGINE)

test-lowest test-newest: test-%: build/%/installed
	build/$*/bin/pytest $(ON_TWO_CORES)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/docs-installed
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --nitpicky --doctree-dir build/doctrees docs build/manual

notebooks: .venv/docs-installed
	$(BIN)/pytest -m slow tests/manual/test_notebooks.py

bench: install
	$(BIN)/python -m benchmarks
