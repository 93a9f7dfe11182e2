PYTHON ?= python3
DEV = .venv-dev/bin

.PHONY: run test lint docs

run: .venv/installed
	.venv/bin/fmssim run scenarios/paper-example.toml --out results

test: .venv-dev/installed
	$(DEV)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: .venv-dev/installed
	$(DEV)/ruff check .
	$(DEV)/ruff format --check .
	$(DEV)/mypy
	$(DEV)/lint-imports
	npx --yes @biomejs/biome@2.6.11 ci --error-on-warnings

docs: .venv-dev/installed
	$(DEV)/mkdocs build --strict

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --editable .
	touch $@

.venv-dev/installed: pyproject.toml
	$(PYTHON) -m venv .venv-dev
	$(DEV)/python -m pip install --quiet --editable ".[test,lint]"
	touch $@
