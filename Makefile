PYTHON ?= python3
BIN := .venv/bin
# The steps are in a script, so that Windows has them too.
TASK := $(PYTHON) scripts/make.py

.PHONY: run test test-long lint messages docs

# The bot if a token is set, else the playground.
run:
	$(TASK) run

test:
	$(TASK) test

# Fifty crashes, and outings on the Docker image's steps and on the lowest versions of all dependencies.
test-long:
	$(TASK) install test
	$(BIN)/pytest -m long

lint:
	$(TASK) install test
	$(TASK) install lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/hadolint Dockerfile

# After a change to the wording in bot/render. With NEW=it, starts an Italian catalogue.
messages:
	$(TASK) install
	$(BIN)/python scripts/extract_messages.py --catalogues $(NEW)

# After a change to a command or a setting.
docs:
	$(TASK) install test
	$(BIN)/python scripts/doc_tables.py
