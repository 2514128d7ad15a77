from tests.helpers import python


def test_a_cached_kernel_notices_a_change_in_another_file(tmp_path):
    (tmp_path / "caller.py").write_text(
        "from funcbfs.kernels.jit import kernel\nfrom callee import answer\n"
        "@kernel\ndef ask():\n    return answer()\n"
    )
    program = "from caller import ask; print(ask(), sum(ask.stats.cache_hits.values()))"
    seen = []
    for value in (1, 1, 22):
        (tmp_path / "callee.py").write_text(
            f"from funcbfs.kernels.jit import helper\n@helper\ndef answer():\n    return {value}\n"
        )
        seen.append(python(program, cwd=tmp_path).stdout)
    assert seen == ["1 0\n", "1 1\n", "22 0\n"]
