"""Reading DOT and MATLAB files with their libraries, in a process of its own.

Graphviz prints its complaints, scipy's MATLAB reader can crash on a damaged file, and both take as
much memory as a file asks for. So this module runs as a script, with a limit on its memory.
"""

import io
import os
import pickle
import resource
import subprocess
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

# What Python and the libraries may map before they read anything.
BASE_BYTES = 1_000_000_000


def converted(kind: str, data: bytes, memory: int) -> Any:
    """Return what the library makes of the data within `memory` bytes, or raise ValueError."""
    command = [sys.executable, "-P", __file__, kind, str(BASE_BYTES + memory)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    result = subprocess.run(command, input=data, capture_output=True, env=environment, check=False)
    complaint = result.stderr.decode(errors="replace").strip().partition("\n")[0]
    if result.returncode or complaint:
        raise ValueError(complaint.removeprefix("Error: ") or "its reader crashed")
    return pickle.loads(result.stdout)  # which `main` has written, and not the user


def _dot(data: bytes) -> Any:
    """Return whether the graph is directed, its nodes with their attributes, and its edges."""
    from pygraphviz import AGraph

    graph = AGraph(string=data.decode())
    nodes = [(str(node), dict(node.attr.items())) for node in graph.nodes()]
    edges = [(*map(str, edge), edge.attr.get("weight") or 1) for edge in graph.edges()]
    return graph.is_directed(), dict(graph.node_attr), nodes, edges


def _matlab(data: bytes) -> Any:
    """Return the numeric variables and fields of structs by name."""
    import scipy.io
    import scipy.sparse

    def arrays(name: str, value: Any) -> Iterator[tuple[str, Any]]:
        if scipy.sparse.issparse(value):
            value.tocsc().check_format(full_check=True)
            yield name, value.tocoo()
        elif value.dtype.kind in "biufc":
            yield name, value
        elif value.dtype.names or value.dtype.kind == "O":
            for index, item in enumerate(value.flat, start=1):
                label = name if value.size == 1 else f"{name}({index})"
                for field in value.dtype.names or ():
                    yield from arrays(f"{label}.{field}", item[field])
                yield from () if value.dtype.names else arrays(label, item)

    variables = scipy.io.loadmat(io.BytesIO(data)).items()
    return dict(one for name, value in variables if name[:2] != "__" for one in arrays(name, value))


def main(kind: str, memory: str) -> None:
    warnings.simplefilter("ignore")
    with suppress(ValueError, OSError):  # a lower limit holds already, or macOS has none
        resource.setrlimit(resource.RLIMIT_AS, (int(memory), int(memory)))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        pickle.dump({"dot": _dot, "mat": _matlab}[kind](sys.stdin.buffer.read()), sys.stdout.buffer)
    except MemoryError:
        sys.exit("it asks for far more memory than its size accounts for")
    except Exception as error:
        sys.exit(str(error) or type(error).__name__)


if __name__ == "__main__":
    main(*sys.argv[1:])
