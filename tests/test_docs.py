"""The manual's examples run, and the code that it quotes is the code."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import funcbfs as fb
from funcbfs.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("docs").mkdir()
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    failures = []
    doctest.DocTestRunner(optionflags=FLAGS).run(examples, out=failures.append)
    assert not failures, "".join(failures)
    for block in blocks(page, "console"):
        for line, shown in re.findall(r"^\$ funcbfs (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
            assert main(shlex.split(line)) == 0, line
            assert doctest.OutputChecker().check_output(
                shown or "...", capsys.readouterr().out, FLAGS
            ), line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_einsum_page_quotes_every_equation_of_the_code():
    source = (ROOT / "funcbfs/algorithms/einsum.py").read_text()
    page = (ROOT / "docs/einsum.md").read_text()
    in_code = set(re.findall(r'yield "(\w+)", (.*)', source))
    assert set(re.findall(r"^\| (\w+)\b[^|]*\| `(.*)` \|$", page, re.MULTILINE)) == in_code


def test_the_reference_lists_every_public_name():
    page = (ROOT / "docs/reference.md").read_text()
    assert [
        name for name in fb.__all__ + fb.seq.__all__ if not re.search(rf"[`.]{name}\b", page)
    ] == []
