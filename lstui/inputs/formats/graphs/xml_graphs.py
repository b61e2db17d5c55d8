"""GraphML and GEXF, which differ only in how a node has its attributes.

networkx has readers, but they round weights before these can be checked, add the nodes that a
damaged edge names, and refuse the types and namespaces that they do not know.
"""

import re
from xml.parsers import expat

from lstui.inputs.formats.document import CUT_OFF, Document
from lstui.inputs.formats.named_nodes import NamedGraphBuilder
from lstui.inputs.instance import Instance

XML_START = re.compile(r"^[ \t]*+<", re.MULTILINE)
ENDS_EARLY = (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
# What a drawing program keeps in these may have any tags.
OPAQUE_TAGS = ("data", "default", "desc")


def read(document: Document) -> Instance:
    return _Handler(document).read()


class _Handler:
    """Handles the events of expat.

    Attributes:
        _path: The tag and the XML attributes of each open element, and the line of its start.
        _titles: What the attributes of nodes and edges are called, by owner and id.
        _values: The attributes of the node or edge that is open.
    """

    def __init__(self, document: Document) -> None:
        self._document = document
        self._nodes = NamedGraphBuilder(document)
        self._parser = expat.ParserCreate()
        self._lines_above = 0
        self._path = [("", dict[str, str](), 0)]
        self._titles = dict[tuple[str, str], str]()
        self._defaults = dict[str, str]()
        self._values = list[tuple[str, str]]()
        self._text = list[str]()

    def read(self) -> Instance:
        text, self._nodes.builder.notes = self._document.below_title(XML_START)
        self._lines_above = text.count("\n", 0, text.find("<"))
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append
        self._parser.EntityDeclHandler = self._refuse_entity
        try:
            self._parser.Parse(text.lstrip(), True)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code)
            cause = f"bad XML: {reason}" + (f"; {CUT_OFF}" if reason in ENDS_EARLY else "")
            raise self._document.error(error.lineno + self._lines_above, cause) from None
        return self._nodes.finish()

    def _refuse_entity(self, *_: object) -> None:
        raise self._document.error(
            0, "declarations are not read, as entities can expand without limit"
        )

    def _start(self, name: str, given: dict[str, str]) -> None:
        line = self._parser.CurrentLineNumber + self._lines_above
        parent, around, _ = self._path[-1]
        tag = "desc" if parent in OPAQUE_TAGS else name.rpartition(":")[2].lower()
        self._path.append((tag, given, line))
        self._document.check_nesting(line, len(self._path) - 1)
        self._text.clear()
        if tag in ("node", "edge"):
            if parent not in ("graph", f"{tag}s"):
                raise self._document.error(line, f"this {tag} is not directly in a graph")
            self._values = []
        elif tag == "graph" or (tag == "nodes" and parent == "node"):
            self._nodes.begin_graph(line)
            self._nodes.builder.directed = "directed" in given.values()
        elif tag in ("key", "attribute"):
            given["for"] = given.get("for") or around.get("class", "all")
            given["title"] = given.get("attr.name") or given.get("title") or given.get("id", "")
            for owner in ("node", "edge") if given["for"] == "all" else [given["for"]]:
                self._titles[owner, given.get("id", "")] = given["title"]
        elif tag in ("hyperedge", "locator", "include"):
            raise self._document.error(line, f"a {tag} is not part of a plain graph")

    def _end(self, _: str) -> None:
        tag, given, line = self._path.pop()
        parent, around, _line = self._path[-1]
        if tag == "node":
            own = {title for title, value in self._values if value}
            defaults = [item for item in self._defaults.items() if item[0] not in own]
            self._nodes.node(line, given.get("id"), given.get("label"), self._values + defaults)
        elif tag == "edge":
            weight = dict(self._values).get("weight") or given.get("weight", "1")
            self._nodes.edge(line, given.get("source"), given.get("target"), weight)
        elif tag in ("data", "attvalue"):
            owner = parent if tag == "data" else self._path[max(0, len(self._path) - 2)][0]
            key = given.get("key") or given.get("for") or given.get("id", "")
            value = given.get("value", "".join(self._text)).strip()
            if owner in ("node", "edge"):
                self._values.append((self._titles.get((owner, key), key), value))
        elif tag == "default" and "title" in around and around.get("for") in ("node", "all"):
            self._defaults[around["title"]] = "".join(self._text).strip()
