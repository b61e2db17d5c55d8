"""A vertex weight is refused where a float would pass it off as a whole number."""

from decimal import Decimal
from fractions import Fraction

import networkx
import numpy as np
import pytest

from lstui import InputError
from lstui.inputs.instance import Instance
from lstui.inputs.options import ReadOptions
from lstui.inputs.reading import read_instance

BINARY_PREAMBLE = "p edge 2 1\nn 2 {}\n"
GML = "graph [ node [ id 1 ]\nnode [ id 2 weight {} ]\nedge [ source 1 target 2 ] ]"
GRAPHML = """<graphml><graph><node id="1"/>
<node id="2"><data key="weight">{}</data></node><edge source="1" target="2"/></graph></graphml>"""
GEXF = """<gexf><graph><attributes class="node"><attribute id="0" title="weight" type="double"/>
</attributes><nodes><node id="1"/>
<node id="2"><attvalues><attvalue for="0" value="{}"/></attvalues></node></nodes></graph></gexf>"""
# In each file, the weight is that of the second vertex, and messages name the given line.
FILES = {
    "a.dimacs": ("p edge 2 1\nn 2 {}\ne 1 2\n", 2),
    "cover.mwvc": ("p edge 2 1\nv 2 {}\ne 1 2\n", 2),
    "again.dimacs": ("p edge 2 1\nn 2 {rounded}\nn 2 {}\ne 1 2\n", 3),
    "a.col.b": (BINARY_PREAMBLE, 3),
    "a.graph": ("2 1 10\n1 2\n{} 1\n", 3),
    "metis.txt": ("4 3 10\n1 2\n{} 1 3 4\n1 2\n1 2\n", 3),
    "path.txt": ("2 1 10\n1 2\n{} 1\n", 3),
    "a.gml": (GML, 2),
    "quoted.gml": (GML.replace("{}", '"{}"'), 2),
    "again.gml": (GML.replace("{}", "{0} weight {rounded}"), 2),
    "a.graphml": (GRAPHML, 2),
    "again.graphml": (GRAPHML.replace("{}", '{0}</data><data key="weight">{rounded}'), 2),
    "a.gexf": (GEXF, 3),
    "a.net": ("*Vertices 2\n1 a\n2 b 0 0 box weight {}\n*Edges\n", 3),
    "a.json": ('{{"nodes": [{{"id": 1}}, {{"id": 2, "weight": "{}"}}], "edges": []}}', 0),
    "default.graphml": (
        '<graphml><key id="weight" for="node"><default>{}</default></key>'
        '<graph><node id="1"/><node id="2"/></graph></graphml>',
        1,
    ),
}
REFUSED = [
    "9007199254740993",
    "-9007199254740993.0",
    "1.00000000000000001",
    "0.99999999999999999",
    "1e-400",
    "1e-99999999999999999999",
    "1000000000000000001",
]
ACCEPTED = ["0.1", "0.10000000000000001", "1e18", "1e23", "99999999999999991611392", "-0.0", "3.00"]


def read(folder, name, weight, **options):
    data = FILES[name][0].format(weight, rounded=float(weight)).encode()
    if name.endswith(".b"):
        data = b"%d\n%s\x00\x80" % (len(data), data)
    (folder / name).write_bytes(data)
    return read_instance(folder / name, ReadOptions(**options)).problem


def from_networkx(weight):
    graph = networkx.Graph()
    graph.add_node("v", weight=weight)
    return Instance.from_networkx(graph, ReadOptions()).problem


@pytest.mark.parametrize("name", FILES)
def test_a_weight_that_rounds_to_a_whole_number_is_refused(tmp_path, name):
    for weight in REFUSED:
        with pytest.raises(InputError) as raised:
            read(tmp_path, name, weight)
        line = FILES[name][1]
        place = f"{name}, line {line}" if line else name
        assert f"{place}: the weight {weight} cannot be held" in str(raised.value)
        assert not read(tmp_path, name, weight, unweighted=True).weighted


@pytest.mark.parametrize("name", FILES)
def test_other_weights_are_accepted(tmp_path, name):
    for weight in ACCEPTED:
        assert read(tmp_path, name, weight).weights[1] == float(weight)


@pytest.mark.parametrize("quote", ["'", '"'])
def test_a_weight_in_python_or_json_keeps_its_digits(tmp_path, quote):
    text = "{'nodes': [{'id': 1, 'weight': 1.00000000000000001}], 'edges': []}"
    (tmp_path / "a").write_text(text.replace("'", quote))
    with pytest.raises(InputError, match="cannot be held"):
        read_instance(tmp_path / "a", ReadOptions())


@pytest.mark.parametrize("name", ["again.dimacs", "again.gml", "again.graphml"])
def test_two_different_weights_for_a_vertex_are_refused(tmp_path, name):
    (tmp_path / name).write_text(FILES[name][0].format(3, rounded=4))
    with pytest.raises(InputError, match="vertex 2 already has another weight"):
        read_instance(tmp_path / name, ReadOptions())


def test_inexact_numbers_of_any_type_are_refused():
    odd = 2**53 + 1
    weights = [odd, np.int64(odd), np.uint64(odd), np.array(odd), str(odd), Decimal(odd)]
    weights += [Fraction(odd), 1 + Fraction(1, 10**20), Fraction(1, 10**5000), Decimal("1e-400")]
    if np.finfo(np.longdouble).nmant > 52:
        weights.append(np.longdouble(2**53) + 1)
    for weight in weights:
        with pytest.raises(InputError, match=r"vertex 'v': the weight .* cannot be held"):
            from_networkx(weight)
    with pytest.raises(InputError, match="is not 0 or of size"):
        from_networkx(10**5000)


def test_exact_and_fractional_numbers_of_any_type_are_accepted():
    weights = [True, 2**60, 10**23, 1e23, Fraction(1, 3), Fraction(4, 2), Decimal("0.1")]
    weights += [np.int64(2**60), np.float32(1e20), np.float64(2), np.longdouble(3), np.True_]
    for weight in weights:
        assert from_networkx(weight).weights[0] == float(weight)
