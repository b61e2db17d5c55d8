"""Pajek files as its users have them, and bad ones in a thread, as the TUI reads them."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from graph_files import described, read
from lstui import InputError

NAMED = '*Vertices 3\n1 "a a"\n2 b 0.1 0.2 0.5 ic Red\n3 "c"\n'


@pytest.mark.parametrize(
    "text",
    [
        f"{NAMED}*Edges\n1 2\n2 3\n",
        f'*Network x\n*Description "made up"\n{NAMED}*Arcs\n*Edges\n1 2 1 [1-3]\n2 3 c Blue\n',
        f'*Partition p\n*Vertices 3\n1\n2\n1\n*Network\n{NAMED}*Arcs :1 "r"\n1 2\n*Arcs :2\n2 3',
        f"{NAMED}*Edgeslist\n2 1 -3\n3\n*Vector v\n*Vertices 3\n1\n2\n3\n",
        f'{NAMED}*Edges :1 "r"\n*Edges\n1: 1 2 1\n2: 2 3\n',
        f"{NAMED}*Matrix\n0 1 0\n1 0\n1\n0 1 0\n",
        f'{NAMED}*Edges\n"a a" b\nb c\n',
        '*Vertices 3\n0 "a a"\n1 b\n2 c\n*Edges 2\n0 1\n1 2\n',
    ],
)
def test_forms_of_one_network(tmp_path, text):
    assert described(read(tmp_path, text, "a.net")) == "a a-b b-c"


def test_a_two_mode_matrix_joins_the_modes(tmp_path):
    assert described(read(tmp_path, "*Vertices 5 2\n*Matrix\n1 0 0\n1 0 1\n")) == "1-3 2-3 2-5 4"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*Vertices 3\n\n*Edges\n1 2\n1 (\n", "line 5: an edge ends at '\\('"),
        ("*Vertices 3\n*Edges\n1 4\n", "line 3: an edge ends at '4'"),
        ("*Vertices 3\n*Edges\n1\n", "line 3: expected two vertices"),
        ("*Vertices 3\n4 d\n*Edges\n", "line 2: vertex 4"),
        ("*Vertices 2\n*Matrix\n0 1 1\n", "line 2: the \\*Matrix of 2 vertices has 3 entries"),
        ("*Vertices 2\n*Edges\n*Network b\n*Vertices 2\n*Edges\n", "line 4: a second"),
        ("*Vertices 2\n*Edgse\n1 2\n", "line 2: expected \\*Vertices, \\*Edges"),
        (NAMED, "cut off"),
    ],
)
def test_a_bad_file_is_refused_in_a_thread(tmp_path, text, message):
    with ThreadPoolExecutor() as pool, pytest.raises(InputError, match=message):
        pool.submit(read, tmp_path, text, "a.net").result()
