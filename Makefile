PYTHON ?= python3
DEV = .venv-dev/bin

LOWEST = .venv-lowest/bin
PYTEST = -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: run test test-lowest lint docs update-docs

run: .venv/installed
	.venv/bin/fmssim run scenarios/paper-example.toml --out results

test: .venv-dev/installed
	$(DEV)/python $(PYTEST)

# The tests on the lowest allowed version of each direct dependency. Use the oldest supported Python.
test-lowest: .venv-lowest/installed
	$(LOWEST)/python $(PYTEST)

lint: .venv-dev/installed
	$(DEV)/ruff check .
	$(DEV)/ruff format --check .
	$(DEV)/mypy
	$(DEV)/lint-imports
	npx --yes @biomejs/biome@2.6.11 ci --error-on-warnings

docs: .venv-dev/installed
	$(DEV)/mkdocs build --strict

# Rewrites the output shown in the manual from the real output. PAGE=tutorial does one page.
update-docs: .venv-dev/installed
	UPDATE_DOCS=1 $(DEV)/python -m pytest tests/test_docs.py -k "$(PAGE)"

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --editable .
	touch $@

.venv-dev/installed: pyproject.toml
	$(PYTHON) -m venv .venv-dev
	$(DEV)/python -m pip install --quiet --editable ".[test,lint]"
	touch $@

.venv-lowest/installed: pyproject.toml
	$(PYTHON) -m venv --clear .venv-lowest
	$(LOWEST)/python -m pip install --quiet uv
	$(LOWEST)/uv pip install --quiet --python $(LOWEST)/python --resolution lowest-direct \
		--editable . --requirements pyproject.toml --extra test
	touch $@
