import os

from tests.helpers import python


def test_a_cached_kernel_notices_a_change_in_another_file(tmp_path):
    (tmp_path / "caller.py").write_text(
        "from funcbfs.jit import kernel\nfrom callee import answer\n"
        "@kernel\ndef ask():\n    return answer()\n"
    )
    program = "from caller import ask; print(ask(), sum(ask.stats.cache_hits.values()))"
    seen = []
    for value in (1, 1, 22):
        (tmp_path / "callee.py").write_text(
            f"from funcbfs.jit import helper\n@helper\ndef answer():\n    return {value}\n"
        )
        seen.append(python(program, cwd=tmp_path).stdout)
    assert seen == ["1 0\n", "1 1\n", "22 0\n"]


def test_a_terminal_is_told_of_compiling_and_only_of_that(tmp_path):
    program = """
        import sys, numpy
        from funcbfs.jit.bits import set_bits
        sys.stderr.isatty = lambda: sys.argv[1] == "terminal"
        set_bits(numpy.zeros(1, "u8"), numpy.zeros(1, sys.argv[2]))
    """
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    runs = [("terminal", "i4"), ("terminal", "i4"), ("pipe", "i8")]
    first, cached, piped = (python(program, *run, env=environment).stderr for run in runs)
    assert "funcbfs: compiling" in first
    assert (first.splitlines()[-1].strip(), cached, piped) == ("", "", "")


def test_first_answers_on_a_small_graph_compile_nothing_and_are_the_same(tmp_path):
    program = """
        import sys, warnings
        import funcbfs as fb
        from funcbfs.testing.shuffled import shuffled
        warnings.simplefilter("error")
        fb.jit.stand_ins.PATIENCE = 20  # the machine may be slow
        if sys.argv[1] == "compiled":
            (held := fb.jit.stand_ins.forbidden()).__enter__()
        for shape, directed in (("grid", False), ("small_world", True)):
            graph, source = shuffled(shape, 49, directed)
            graph = fb.Graph.from_scipy(graph.to_scipy())
            result, tree = fb.bfs(graph, source), fb.tree(graph, source).value
            print(result.report(), result.depths, fb.components(graph), fb.distance_stats(graph))
            edited = graph.without_edges_at(result.level(1)[0]).with_edges([(3, 4)])
            repair = fb.repair(tree, edited)
            print(repair, repair.value.changes_since(tree), fb.bfs(edited, 3).parents)
            for version in (graph, edited):
                print(fb.shortest_path(version, source, 4), fb.neighborhood(version, source, 3))
    """
    first = python(program, "first", env={**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)})
    assert (first.stderr, list(tmp_path.rglob("*.kernel"))) == ("", [])
    assert first.stdout == python(program, "compiled").stdout
