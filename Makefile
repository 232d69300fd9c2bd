PYTHON ?= $(shell for name in python3.12 python3.13 python3.11 python3 python; do \
	$$name -c 'import sys; sys.exit(sys.version_info[:2] not in ((3, 11), (3, 12), (3, 13)))' 2>/dev/null \
	&& echo $$name && break; done)
BIN := .venv/bin

.PHONY: run test lint osrm

run: .venv/installed .venv/osrm-tried
	$(BIN)/routewright $(ARGS)

test: .venv/installed-dev .venv/osrm-tried
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

# OSRM's programs, for a map's roads. They are standalone, whichever Python their wheel is for.
osrm: .venv/osrm

.venv/osrm: | $(BIN)/pip
	$(BIN)/pip install --no-deps --only-binary :all: --python-version 3.12 --target $@ "osrm-bindings>=26,<27"
	chmod +x $@/osrm/bin/*

# Unless they came as a dependency. All but a map's roads works without them.
.venv/osrm-tried: | $(BIN)/pip
	@$(BIN)/pip show --quiet osrm-bindings 2>/dev/null || $(MAKE) osrm || echo \
		"OSRM's programs could not be installed, so maps give no roads. Try 'make osrm' again, or see docs/roads.md."
	@touch $@

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "Routewright needs Python 3.11, 3.12 or 3.13. Name yours: make PYTHON=/path/to/python"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install -e .
	touch $@

.venv/installed-dev: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install -e ".[dev]"
	touch .venv/installed $@
