"""Tables that show as text or as HTML, in which a user's labels stay text."""

from __future__ import annotations

import html
from collections.abc import Sequence
from typing import Any, NamedTuple


def printable(text: object) -> str:
    """`text` with control and formatting characters spelled out, as in \\x1b."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def plural(count: int, noun: str, many: str = "") -> str:
    return f"{count:,} {noun if count == 1 else many or noun + 's'}"


class Table(NamedTuple):
    """The first `text_columns` are aligned left, and the rest right."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    text_columns: int = 1


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "NO"
    if isinstance(value, int | float):
        return f"{value:,}" if isinstance(value, int) else f"{value:,.1f}"
    return "" if value is None else printable(value)


def _as_text(part: Table | str) -> str:
    if isinstance(part, str):
        return "\n".join(map(printable, part.split("\n")))
    rows = [list(part.columns), *([_cell(value) for value in row] for row in part.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = (
        "  ".join(
            cell.ljust(width) if k < part.text_columns else cell.rjust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )
    return "\n".join([part.title, *lines] if part.title else lines)


def _escaped(text: str) -> str:
    return html.escape(printable(text))


def _as_html(part: Table | str) -> str:
    if isinstance(part, str):
        return f"<p>{'<br>'.join(map(_escaped, part.split(chr(10))))}</p>"

    def row(tag: str, values: Sequence[Any]) -> str:
        sides = ("left" if k < part.text_columns else "right" for k in range(len(values)))
        cells = (
            f'<{tag} style="text-align:{side};padding:.15em .7em">{_escaped(_cell(value))}</{tag}>'
            for side, value in zip(sides, values, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    caption = f'<caption style="text-align:left;caption-side:top">{_escaped(part.title)}</caption>'
    return (
        '<table style="border-collapse:collapse;margin:0 0 1em;font-variant-numeric:tabular-nums">'
        f'{caption if part.title else ""}<thead style="border-bottom:1px solid">'
        f"{row('th', part.columns)}</thead>"
        f"<tbody>{''.join(row('td', values) for values in part.rows)}</tbody></table>"
    )


class Report(str):
    """Paragraphs and tables. It is their text, and shows as that at a prompt, or as HTML."""

    _parts: tuple[Table | str, ...]

    def __new__(cls, *parts: Table | str) -> Report:
        report = super().__new__(cls, "\n\n".join(map(_as_text, parts)))
        report._parts = parts
        return report

    def __reduce__(self) -> tuple[Any, ...]:
        return Report, self._parts

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        # The classes stop notebooks from typesetting a label between dollar signs.
        body = "".join(map(_as_html, self._parts))
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'
