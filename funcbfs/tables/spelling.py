"""What a cell of text is, by how it is written."""

import re

Cells = list[str]
Ends = tuple[int, int]  # the columns of an edge's tail and head

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_NUMBER = re.compile(
    r"[-+]?(?:(?:[0-9]++[.,]?[0-9]*+|[.,][0-9]++)(?:[ed][-+]?[0-9]+)?|inf(?:inity)?|nan)", re.I
)


def is_integer(cell: str) -> bool:
    """Whether `cell` is an integer as Python would write it, unlike 007 or +7."""
    return bool(_INTEGER.fullmatch(cell))


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def value_of(cell: str) -> float:
    """A cell for which `is_number` holds."""
    return float(cell.replace(",", ".").replace("d", "e").replace("D", "e"))


def shape_of(name: str) -> str:
    """What like names have in common: Ann and Bo are both "Aa", and e1 and e22 both "e0"."""
    shape = re.sub("[0-9]+", "0", name[:40])
    return shape if "0" in shape else outline_of(shape)


def outline_of(name: str) -> str:
    """With a, A or 0 for each run of small letters, capitals or digits."""
    return re.sub("[A-Z]+", "A", re.sub("[a-z]+", "a", re.sub("[0-9]+", "0", name[:40])))


def trimmed(cells: Cells) -> Cells:
    """Without the empty cells that a spreadsheet pads a row with."""
    if cells and cells[-1]:
        return cells
    return cells[: max((k + 1 for k, cell in enumerate(cells) if cell), default=0)]


def quoted(text: str) -> str:
    """A user's own text, made safe and short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
