"""A table that is an adjacency matrix."""

import operator
import re
import unicodedata
from typing import Any

from funcbfs.tables import headers


def matched(rows: list[Any], columns: list[Any]) -> tuple[list[Any], list[Any]]:
    """A matrix's names, restored where one side lost them to text, R's spelling or numbers."""
    row_texts, column_texts = list(map(str, rows)), list(map(str, columns))
    if set(rows) == set(columns):
        return rows, columns
    if set(row_texts) == set(column_texts):
        by_text = dict(zip(row_texts, rows, strict=True))
        return rows, [by_text[text] for text in column_texts]
    spelled = (list(map(_bare, side)) for side in (row_texts, column_texts))
    if headers.is_default(column_texts) or operator.eq(*spelled):
        return rows, rows
    return (columns, columns) if headers.is_default(row_texts) else (rows, columns)


def _bare(name: str) -> str:
    return re.sub(r"^X(?=[\W\d])|[\W_]", "", unicodedata.normalize("NFC", name)).casefold()
