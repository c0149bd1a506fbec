# Every target sets up .venv by itself. It needs Python 3.11 or later, a JDK (17 or later) and Maven.

PYTHON ?= python3
WORKERS ?= 2
NEWEST_NEO4J := 2026.08.1
NEWEST_PYTHON ?= 3.14

BIN := .venv/bin
# Each worker takes whole files, and starts one Neo4j for all of its tests.
PYTEST_FLAGS := --numprocesses $(WORKERS) --dist loadfile --durations 10
PYTEST := $(BIN)/pytest $(PYTEST_FLAGS)
export OPENBLAS_NUM_THREADS := 1

.PHONY: demo check test lint test-java test-python test-long test-compatibility test-oldest test-newest benchmarks wheel

demo: .venv/has-package
	mkdir -p .demo
	$(BIN)/byway demo --output .demo/report.html

check: lint
	$(PYTEST) -m 'not server and not slow'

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
	$(PYTEST) -m 'not long'

test-long: .venv/has-test
	$(PYTEST) -m long

test-compatibility: .venv/has-test
	BYWAY_TEST_NEO4J=$(NEWEST_NEO4J) BYWAY_TEST_CYPHER=5 $(PYTEST) -m server
	BYWAY_TEST_NEO4J=$(NEWEST_NEO4J) BYWAY_TEST_CYPHER=25 $(PYTEST) -m server

# Both take further arguments for pytest in TESTS.
test-oldest: .venv/has-test
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv/oldest
	$(BIN)/uv pip compile --quiet --python .venv/oldest --resolution lowest-direct --no-deps pyproject.toml \
		--extra geo --extra networkx --extra dask > .venv/oldest/versions.txt
	$(BIN)/uv pip install --quiet --python .venv/oldest --constraints .venv/oldest/versions.txt --editable '.[test]'
	.venv/oldest/bin/pytest $(PYTEST_FLAGS) $(TESTS)

test-newest: .venv/has-test
	$(BIN)/uv venv --quiet --clear --python $(NEWEST_PYTHON) .venv/newest
	$(BIN)/uv pip install --quiet --python .venv/newest --editable '.[test]'
	.venv/newest/bin/pytest $(PYTEST_FLAGS) $(TESTS)

benchmarks: .venv/has-test .venv/has-benchmarks
	$(BIN)/python -m benchmarks

wheel: .venv/has-test
	BYWAY_PLUGIN=required $(BIN)/python -m build

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Byway needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/has-package: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

# uv installs these many packages several times faster than pip. pyNTM, a reference for loads, pins an old
# networkx that it does not need.
.venv/has-test .venv/has-benchmarks: .venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --editable '.[$*]'
	$(BIN)/uv pip install --quiet --python $(BIN)/python --no-deps pyNTM==5.0.0
	touch $@ .venv/has-package
