PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: sweep test mutation lint clean

sweep: $(VENV)/.installed
	$(BIN)/matchbench sweep

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n 2 --dist worksteal

# Measures what the cross-check catches. It needs g++ on Linux, and reuses what it keeps in build/mutation.
mutation: $(VENV)/.installed
	$(BIN)/python -m mutation

# mypy and import-linter cannot follow setuptools' package-dir, so they read the packages through links.
lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p build/typing/matchbench
	for package in generators variants experiments; do \
		ln -sfn ../../../$$package build/typing/matchbench/$$package; \
	done
	ln -sf ../../pyproject.toml ../../mutation build/typing/
	cd build/typing && $(abspath $(BIN))/mypy -p matchbench -p mutation
	cd build/typing && $(abspath $(BIN))/lint-imports --no-cache

clean:
	rm -rf $(VENV) build *.egg-info

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/.installed
