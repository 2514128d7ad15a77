"""Files that can be recognised, and hold no graph that funcbfs reads. Each is refused by name."""

import re

from funcbfs.formats.text.source import Source
from funcbfs.storage.layout import MAGIC

_ELSEWHERE = (
    "which funcbfs does not read; load it with NetworkX or igraph, or export its edges as CSV"
)

_BY_BYTES = {
    re.escape(MAGIC): "a stored graph; open it with open_graph",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; use gzip, bzip2, xz, zip or plain text",
    rb"7z\xbc\xaf\x27\x1c|Rar!\x1a\x07": "a 7z or RAR archive; extract the graph's file from it",
    rb"(?s).{257}ustar(?:  )?\0": "a tar archive; extract the graph's file from it",
    rb"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1": "a workbook or a document; export its edges as CSV",
    rb"\x80[\x02-\x05]": (
        "a pickle, which could run any code and is never loaded; save the graph as text"
    ),
    rb"\x93NUMPY[\x01-\x03]\0": "a NumPy array; load it for Graph.from_edges or from_matrix",
    rb"ARROW1\0\0|FEA1\0": "an Arrow or Feather file; load it with PyArrow for Graph.from_edges",
    rb"MATLAB [0-9]\.[0-9] MAT-file": "a MATLAB file; load it with SciPy, and use Graph.from_scipy",
    rb"\x89HDF\r\n\x1a\n": f"an HDF5 file, {_ELSEWHERE}",
    rb"SQLite format 3\0": "an SQLite database; export the table of edges as CSV",
    rb"RD[XAB][23]\n[XAB]\n|X\n\0\0\0": "an R data file; export the table of edges as CSV",
    rb"%PDF-[12]\.[0-9]\s*[%0-9]": "a PDF document, and no graph",
}
_BY_TEXT = {
    r"version https://git-lfs": "a Git LFS pointer, and not the file itself; run git lfs pull",
    r"(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html\s+\w+=|(?:html|head|body)\b(?=[^\0]*</))": (
        "an HTML page; if it was downloaded, get the raw file"
    ),
    r"(?:strict\s+)?(?:di)?graph\b\s*(?:\"[^\"]*\"|[\w.]+)?\s*\{": f"Graphviz DOT, {_ELSEWHERE}",
    r"dl\b[\s,]*(?:n|nr|nm|format)\s*=?\s*(?:[0-9]+\b|edge|node|full)[^\0]*?\bdata:": (
        f"UCINET DL, {_ELSEWHERE}"
    ),
    r"nodedef>\s*name": f"GUESS GDF, {_ELSEWHERE}",
    r"\*(?:node|tie) (?:data|properties)": f"Netdraw VNA, {_ELSEWHERE}",
    r'\(tlp "\d': f"Tulip TLP, {_ELSEWHERE}",
    r"LEDA\.GRAPH\s*\n": f"LEDA, {_ELSEWHERE}",
    r">>(?:graph|sparse|digraph)6<<": f"graph6 or sparse6, {_ELSEWHERE}",
    r"@(?:prefix\s+\S*:|base)\s*<|<[a-z]+:[^>\s]+>\s+<[a-z]+:[^>\s]+>\s.*\.\s*\n": (
        "RDF; export its subjects and objects as CSV"
    ),
}
_BY_SUFFIX = {".tgf": "Trivial Graph Format", ".lgl": "LGL", ".g6": "graph6", ".s6": "sparse6"}
_PREAMBLE = re.compile(r"(?:\s++|(?:#|//).*+|/\*(?s:.*?)\*/|<!--(?s:.*?)-->)*+")


def after_comments(head: str) -> str:
    found = _PREAMBLE.match(head)
    return head[found.end() :] if found else head


def refuse_binary(source: Source) -> None:
    for pattern, what in _BY_BYTES.items():
        if re.match(pattern, source.start):
            raise source.error(None, f"this is {what}")


def refuse_text(source: Source, head: str) -> None:
    body = after_comments(head)
    line = 1 + head.count("\n", 0, len(head) - len(body))
    for pattern, what in _BY_TEXT.items():
        if re.match(pattern, body, re.IGNORECASE):
            raise source.error(line, f"this is {what}")
    if source.suffix in _BY_SUFFIX:
        raise source.error(
            None,
            f"by its name this is {_BY_SUFFIX[source.suffix]}, {_ELSEWHERE}; or pass "
            'format="edgelist" if each row is an edge',
        )
