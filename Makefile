PYTHON ?= python3
BIN := .venv/bin

.PHONY: install grid test test-slow lint docs notebooks bench

install: .venv/installed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	$(BIN)/python -m compileall -q gridder
	touch $@

.venv/docs-installed: .venv/installed
	$(BIN)/pip install --quiet --editable ".[dev,docs]"
	touch $@

grid: install
	$(BIN)/gridder run configs/hj-2l-a.yaml --out grids/hj-2l-a.zarr

test: install
	$(BIN)/pytest --numprocesses 2 --dist loadfile

test-slow: install
	$(BIN)/pytest -m slow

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
