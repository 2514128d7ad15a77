"""`help()` is enough to use any public name."""

import inspect
import re

import pytest

import funcbfs as fb

MODULES = fb, fb.generators, fb.plot, fb.seq, fb.testing
NOT_BUILT_BY_USERS = fb.BFSResult, fb.Graph, fb.SearchState, fb.Tree


def public():
    for module in MODULES:
        for name in module.__all__:
            thing = getattr(module, name)
            if callable(thing):
                yield f"{module.__name__}.{name}", thing
            for member, held in vars(thing).items() if inspect.isclass(thing) else ():
                if not member.startswith("_") and (callable(held) or hasattr(held, "fget")):
                    yield f"{name}.{member}", getattr(thing, member)


PUBLIC = dict(public())
CALLABLE = [
    name for name, thing in PUBLIC.items() if callable(thing) and thing is not fb.FuncBFSError
]


def sections(thing):
    _, *parts = re.split(r"\n\n(\w+)\n-+\n", inspect.getdoc(thing))
    return dict(zip(parts[::2], parts[1::2], strict=True))


@pytest.mark.parametrize("name", PUBLIC)
def test_it_opens_with_a_sentence_in_public_words(name):
    first = inspect.getdoc(PUBLIC[name]).splitlines()[0]
    assert first.endswith(".")
    assert not re.search(r"`_|`expand`", first)


@pytest.mark.parametrize("name", CALLABLE)
def test_the_parameters_are_those_of_the_signature(name):
    thing = PUBLIC[name]
    described = re.findall(r"^\**(\w+)\n +\S", sections(thing).get("Parameters", ""), re.MULTILINE)
    taken = [] if thing in NOT_BUILT_BY_USERS else inspect.signature(thing).parameters
    assert described == [parameter for parameter in taken if parameter != "self"]


@pytest.mark.parametrize("name", CALLABLE)
def test_it_gives_the_result_its_cost_and_an_example(name):
    thing = PUBLIC[name]
    parts, returned = sections(thing), str(inspect.signature(thing).return_annotation)
    assert ">>>" in parts["Examples"]
    if not inspect.isclass(thing) and returned != "None":
        result = (parts.get("Returns") or parts["Yields"]).lower()
        if re.search("Costed|BFSResult", returned):
            assert "work" in result
            assert "span" in result


def test_dir_offers_only_public_names_and_modules():
    assert set(dir(fb)) - set(fb.__all__) == {"plot", "testing", "__version__"}
