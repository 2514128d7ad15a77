PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-networkx lint bench

demo: .venv/has-core
	$(BIN)/funcbfs demo

test: .venv/has-dev
	$(BIN)/pytest -q -n 2 $(ARGS)

NETWORKX_TESTS := shortest_paths.tests.test_unweighted shortest_paths.tests.test_generic \
	components traversal.tests.test_bfs tests.test_dag tests.test_distance_measures \
	tests.test_efficiency centrality.tests.test_closeness_centrality \
	centrality.tests.test_harmonic_centrality centrality.tests.test_betweenness_centrality \
	centrality.tests.test_betweenness_centrality_subset community.tests.test_centrality

test-networkx: .venv/has-dev
	NETWORKX_TEST_BACKEND=funcbfs NETWORKX_FALLBACK_TO_NX=True $(BIN)/pytest -q -c /dev/null \
		-p no:cacheprovider --pyargs $(addprefix networkx.algorithms.,$(NETWORKX_TESTS))

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict -p funcbfs

bench: .venv/has-bench
	$(BIN)/python -m benchmarks $(ARGS)

.venv/has-%: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --editable ".$(if $(filter core,$*),,[$*])"
	touch $@
