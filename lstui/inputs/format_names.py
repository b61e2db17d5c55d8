"""The names of the file formats, and their extensions.

This module imports nothing, so that `--help` can list the formats quickly.
"""

# The extensions of each format. The keys are the values of --input-format.
FORMATS: dict[str, tuple[str, ...]] = {
    "dimacs": (
        ".clq",
        ".col",
        ".stb",
        ".mis",
        ".dimacs",
        ".gph",
        ".mwvc",
        ".wclq",
        ".wcol",
        ".grf",
    ),
    "dimacs-binary": (),
    "pace": (".gr",),
    "metis": (".graph", ".metis"),
    "mtx": (".mtx", ".mm"),
    "graph6": (".g6", ".graph6", ".d6"),
    "sparse6": (".s6", ".sparse6"),
    "edgelist": (".edges", ".edgelist", ".el", ".ncol", ".lg"),
    "matrix": (".adj",),
    "adjlist": (".adjlist",),
    "lgl": (".lgl",),
    "sif": (".sif",),
    "gml": (".gml",),
    "graphml": (".graphml",),
    "gexf": (".gexf",),
    "pajek": (".net", ".paj"),
    "dot": (".dot", ".gv"),
    "json": (".json",),
    "python": (),
    "npy": (".npy",),
    "npz": (".npz",),
    "mat": (".mat",),
    "xlsx": (".xlsx",),
    "lp": (".lp",),
    "mps": (".mps",),
}
# Files of these formats, or with their extensions, often hold something other than a graph.
GENERAL_FORMATS = ("pajek", "dot", "json", "npy", "npz", "mat", "xlsx")
# The layouts of a bare table.
TABLE_FORMATS = ("edgelist", "matrix", "adjlist", "metis", "lgl", "sif")
# These formats have one graph on each line.
MULTI_GRAPH_FORMATS = ("graph6", "sparse6")


def format_of_extension(extension: str) -> str | None:
    return next((name for name, extensions in FORMATS.items() if extension in extensions), None)
