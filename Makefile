# Every target sets up .venv by itself. It needs Python 3.11 or later, a JDK (17 or later) and Maven.

PYTHON ?= python3
WORKERS ?= 2
NEWEST_NEO4J := 2026.08.1

BIN := .venv/bin
# Each worker takes whole files, and starts one Neo4j for all of its tests.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses $(WORKERS) --dist loadfile --durations 10

.PHONY: demo test lint test-java test-python test-compatibility benchmarks wheel

demo: .venv/has-package
	mkdir -p .demo
	$(BIN)/byway demo --output .demo/report.html

test: .venv/has-test
	$(MAKE) --jobs 2 lint test-java
	$(MAKE) test-python

lint: .venv/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The compiler's lint warnings are errors.
test-java:
	mvn --batch-mode --no-transfer-progress --file plugin/procedures/pom.xml spotless:check package

test-python: .venv/has-test
	$(PYTEST)

test-compatibility: .venv/has-test
	BYWAY_TEST_NEO4J=$(NEWEST_NEO4J) BYWAY_TEST_CYPHER=5 $(PYTEST) -m server
	BYWAY_TEST_NEO4J=$(NEWEST_NEO4J) BYWAY_TEST_CYPHER=25 $(PYTEST) -m server

benchmarks: .venv/has-test .venv/has-benchmarks
	$(BIN)/python -m benchmarks

wheel: .venv/has-test
	$(BIN)/python -m build

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Byway needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/has-package: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/has-test .venv/has-benchmarks: .venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@ .venv/has-package
