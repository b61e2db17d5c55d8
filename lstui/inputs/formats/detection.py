"""Detecting a file's format from its content, with the extension as a hint. This needs no numpy."""

import re

from lstui.errors import InputError
from lstui.inputs.format_names import TABLE_FORMATS, format_of_extension
from lstui.inputs.formats.document import GRAPH_CODE, Document, graph_lines, is_graph6

# The words that may follow the p of a header line.
DIMACS_KINDS = ("edge", "edges", "col", "clq", "clique", "graph", "mis", "sp", "band")
PACE_KINDS = ("td", "tw", "vc", "ds", "cep", "tww")
OTHER_KINDS = ("cnf", "wcnf", "hs", "ocr", "max", "min", "asn")
BINARY_DIMACS_START = re.compile(rb" *(\d{1,9}) *\r?\n(?=\s*(c|p\s))")
MATRIX_MARKET_BANNER = r'^[ \t"%#]{0,9}matrix ?market\W{1,9}(?:matrix|coordinate|array|graph)\b'
SEPARATOR = r'(?:[^\S\n]|[,;"]){1,40}'
LINE_START = r'^(?:[^\S\n]|"){0,40}'
DIMACS_HEADER = rf"p{SEPARATOR}(?:{'|'.join(DIMACS_KINDS)}){SEPARATOR}\d"
DIMACS_EDGE = rf"e{SEPARATOR}\d++{SEPARATOR}\d++(?!(?:{SEPARATOR}[\d.]++){{2}})"
DOT_NAME = r'(?:"[^"\n]{0,200}+"|[^\n{=\["]){0,200}+'
DOT_START = rf"^[ \t]{{0,40}}(?:strict\s{{1,9}})?(?:di)?graph\b{DOT_NAME}\s{{0,9}}\{{(?!['}}])"
# The start of a binary file in each format.
MAGIC_BYTES = {
    "npy": rb"\x93NUMPY",
    "npz": rb"(?s)PK\x03\x04.{26}[^\0]{1,255}?\.npy",
    "xlsx": rb"(?s)PK\x03\x04.{26}(?:\[Content_Types]|_rels/|docProps/|xl/)",
    "mat": rb"(?s)MATLAB \d\.\d MAT-file.{105}(?:\0[\x01\x02]IM|[\x01\x02]\0MI)",
}
UNSUPPORTED_MAGIC_BYTES = {
    rb"PK\x03\x04": "a zip archive, and neither .npz nor .xlsx; unpack it, or save it as CSV",
    rb"\xd0\xcf\x11\xe0": "an Office file of the old kind; save it as .xlsx or CSV",
    rb"\x80[\x02-\x05]": "a Python pickle, which lstui never opens, as that can run code",
    rb"PAR1\x15|ARROW1\0": "a Parquet or Arrow file; save it as CSV",
    rb"(?s).{257}ustar[\0 ]": "a tar archive; unpack it first",
}
# MATLAB 4 has no signature, but starts with a small number that says how the entries are stored.
MATLAB_4_START = rb"[\0\x02\x0a\x14\x1e\x28\x32]\0\0\0.{8}[\0\x01]\0\0\0"
LP_COMMENTS = r"(?:\s|\\.*+|/\*(?s:.*?)\*/|//.*+(?=\s*+(?://|m(?:ax|in)[a-z]*:)))*+"
XML_ABOVE = r"\A(?:[^<\n]*+\n){0,12}+\s*+(?=<)(?s:.*?)"
# A list, set or dict, perhaps after `edges =` or `EdgeView(`, or a line of tuples with commas.
LITERAL_START = (
    r"^[ \t]*+(?:\w+ ?= ?[\[({]|(?:\w+\.)?(?:\w*View|array|matrix|\w*dict|set)\("
    r"|[\[{]\s*+(?:[-\d'\"\[({]|true|false)"
    r"|\((?=[-\d'\"(]|np\.)(?:[^()\n]|\([^()\n]*+\))*+\)(?:,.*| *)$)"
)
# What the start of a file has in each format. The first that is found decides.
SIGNATURES = {
    "graphml": rf"{XML_ABOVE}<(?:\w{{1,20}}:)?graphml\b",
    "gexf": rf"{XML_ABOVE}<gexf\b",
    "json": r'\A(?:[^\[{"\n]*+\n){0,12}+[\s\[]*+\{\s*+"',
    "pajek": rf"{LINE_START}\*vertices{SEPARATOR}",
    "mtx": MATRIX_MARKET_BANNER,
    "dot": DOT_START,
    "gml": r'(?:^[ \t]{0,40}|["\d][ \t]{1,9})graph\s{0,99}\[',
    "mps": rf"{LINE_START}ROWS\s{{1,99}}(?:^\*.*\s{{1,99}})*?[NLGE][ \t]+\S",
    "pace": rf"{LINE_START}p{SEPARATOR}(?:{'|'.join(PACE_KINDS)}){SEPARATOR}\d",
    "dimacs": rf"{LINE_START}{DIMACS_HEADER}",
    "lp": rf"\A{LP_COMMENTS}(?:m(?:ax|in)imi[sz]e\b|m(?:ax|in)(?:imum)?\b(?s:.*?)[<>=])",
}
SPARSE_ENTRY = r"[ \t]*+\(\d++, ?\d++\)(?:[ \t,;]|->)++(?:[-+.\d][-+.\de]*+|true)[ \t]*+(?:\n++|\Z)"
PRINTED_SPARSE = (
    r"^<[\w ]{1,40} sparse (?:array|matrix) of"
    rf"|\A(?:[^#(\n]*+\n|.*rows.*\n){{0,5}}+(?:{SPARSE_ENTRY}){{2}}"
)
LP_SOLVE = (
    r"\A(?:\s|//.*+|/\*(?s:.*?)\*/)*+m(?:ax|in)[a-z]*\s*:[^;:<>=\\]*+;(?s:.*?)[<>=]"
    r"|^(?:int|bin|sec) [a-z][\w ,\[\]]*+;[ \t]*+$"
)
# Comments, the numbers of constraints and of blocks, the blocks' sizes, the costs and an entry.
SDPA = (
    r'\A(?:\s|["*].*+)*+(?:\d++[^\d\n]*+\n\s*+){2}[-\d({].*+\n\s*+[-+.\d({].*+\n\s*+'
    r"(?:\d++(?: ++[1-9]\d*+){3} ++\S++ *+$|\{)"
)
# These formats are refused by name. Some would pass for an edge list with a few title lines.
UNSUPPORTED_SIGNATURES = {
    r"\Aversion https://git-lfs": "a Git LFS pointer, and not the file itself",
    r"\A\s*<(?:!doctype html|html)": "a web page; was it downloaded by its raw address?",
    r"\A\s*<[?!a-z][^\n]{0,400}>": "XML other than GraphML and GEXF",
    PRINTED_SPARSE: "a sparse matrix as it is printed, which may leave out vertices and entries; "
    "save the matrix itself, as .npz, .mtx or .mat",
    r"^\* ?#variable=|^[+-]?\d+ ~?x\d+(?: [+-]?\d+ ~?x\d+)*+ ?>?= ?[+-]?\d+ ?;": "an OPB file",
    LP_SOLVE: "lp_solve's dialect of LP, which lstui does not read; "
    "convert it to MPS with lp_solve's option -wfmps",
    SDPA: "an SDPA file",
    r"\A[01](?: .*)?\n(?:\d++(?: .*+)?\n)++#\n\d+ \d": "a file in the Trivial Graph Format",
    r"^(?:set|param|var) \w[^\n;]{0,80}(?::=|;)": "an AMPL or MathProg file",
    r"^t # \d++\s++v \d": "a file of gSpan",
    r"^nodedef>": "a GDF file; export it from Gephi as GEXF",
    r"\A.*(?:[,;\t]\"?graph6\"?(?:[,;\t]|$)|\bgraph6\"?[,;\t])": "a table in which a column holds "
    "graphs in graph6; put them in a file of their own, one to a line",
    r"^LEDA\.GRAPH": "a LEDA file",
    r"\A\s*dl\b[ ,\n]+n ?=": "a UCINET file",
    r"^(?:edge_data|edge_weight|node_coord)_section": "a TSPLIB file",
    rf"^p (?:{'|'.join(OTHER_KINDS)}) \d+ \d": "a DIMACS or PACE problem other than a graph",
}
# With the extensions of these formats, a file with no signature is still read as a table.
OFTEN_TABLES = ("dimacs", "pace", "mtx", "pajek", "json", "mat", *TABLE_FORMATS)
LONG_PREAMBLE_BYTES = 40
# graph6 has no signature, so it is told from this many lines.
GRAPH6_SAMPLE_LINES = 50


def detect_format(document: Document) -> str | None:
    """Return the format that the options or the file's start name, or None for a bare table."""
    asked = document.options.input_format
    binary = binary_format(document)
    if asked and binary != "xlsx":  # for a workbook, it is the format of the sheet
        return asked
    return format_by_content(document) or _by_extension(document)


def binary_format(document: Document) -> str | None:
    """Return the format of a file of arrays or sheets, or None for any other file."""
    if document.extension == ".mat" and re.match(MATLAB_4_START, document.data, re.DOTALL):
        return "mat"
    return next(
        (name for name, magic in MAGIC_BYTES.items() if re.match(magic, document.data)), None
    )


def format_by_content(document: Document) -> str | None:
    """Return the format whose signature the file has. Raise InputError for an unsupported one."""
    if name := binary_format(document):
        return name
    for magic, kind in UNSUPPORTED_MAGIC_BYTES.items():
        if re.match(magic, document.data):
            raise document.error(0, f"this is {kind}")
    if is_binary_dimacs(document):
        return "dimacs-binary"
    head = document.head
    name = next(
        (name for name, signature in SIGNATURES.items() if _contains(signature, head)), None
    )
    if name is None and _has_dimacs_edges(document):
        return "dimacs"
    # OPB and lp_solve's files begin like LP.
    if name not in (None, "lp"):
        return name
    for signature, kind in UNSUPPORTED_SIGNATURES.items():
        is_rival = name is None or kind.startswith(("an OPB", "lp_solve"))
        if is_rival and _contains(signature, head) and document.extension != ".graphml":
            advice = "" if ";" in kind or "," in kind else ", which lstui does not read"
            raise InputError(f"{document.place}: this is {kind}{advice}")
    name = name or (None if document.extension == ".lgl" else _graph6_kind(head))
    is_literal = _contains(rf"\A(?:[^\[({{\n]*+\n){{0,3}}?\s*?(?:{LITERAL_START})", head)
    return name or ("python" if is_literal and "[,1]" not in head else None)


def _has_dimacs_edges(document: Document) -> bool:
    """Whether most lines with numbers are those of DIMACS. In other tables, e may be a vertex."""
    head = document.head
    if not _contains(LINE_START + DIMACS_EDGE, head):
        return False
    letters = re.findall(rf"{LINE_START}(\w+){SEPARATOR}\d", head.lower(), re.MULTILINE)
    letters = [letter for letter in letters if letter != "c"]
    is_mostly = 2 * sum(letter in ("p", "e", "n") for letter in letters) > len(letters)
    return is_mostly and (letters.count("e") > 1 or len(letters) == 1)


def _by_extension(document: Document) -> str | None:
    """Return the extension's format, unless the file could as well be a bare table."""
    name = format_of_extension(document.extension)
    lettered = name in ("dimacs", "pace") and _contains(
        rf"{LINE_START}[pe]{SEPARATOR}", document.head
    )
    return name if name not in OFTEN_TABLES or lettered else None


def is_binary_dimacs(document: Document) -> bool:
    """Whether the file starts with the length of a DIMACS preamble, and then that preamble."""
    start = BINARY_DIMACS_START.match(document.data)
    if not start:
        return False
    end = start.end() + int(start[1])
    if re.search(rb"^p\s", document.data[start.end() : end], re.MULTILINE):
        return True
    # The data may end within the comments of a long preamble, before its p line.
    return end > len(document.data) and start[2] == b"c" and int(start[1]) > LONG_PREAMBLE_BYTES


def _graph6_kind(head: str) -> str | None:
    """Return graph6 or sparse6 if the text has that header, or mostly lines of that form."""
    lines = head.split("\n", GRAPH6_SAMPLE_LINES)[:GRAPH6_SAMPLE_LINES]
    codes = [code for _, code in graph_lines(lines)]
    if not codes:
        return None
    first = codes[0]
    if not head.lstrip().startswith((">>graph6<<", ">>sparse6<<", ">>digraph6<<")):
        fits = [
            code[0] in ":;&~" or is_graph6(code) for code in codes if GRAPH_CODE.fullmatch(code)
        ]
        is_lgl = any(f"# {code}" in lines for code in codes)
        if is_lgl or not ((first[0] in ":&~" or is_graph6(first)) and 2 * sum(fits) >= len(codes)):
            return None
    return "sparse6" if first[0] == ":" else "graph6"


def _contains(pattern: str, text: str) -> bool:
    return bool(re.search(pattern, text, re.IGNORECASE | re.MULTILINE))
