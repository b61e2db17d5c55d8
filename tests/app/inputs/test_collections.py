"""The manifests, the generators, and what an INSTANCE stands for."""

import csv
import hashlib
import io
from dataclasses import astuple, replace
from itertools import count

import networkx as nx
import numpy as np
import pytest

from lsengine.combinatorics.exact.stable_set import stability_number
from lstui import InputError
from lstui.inputs.catalogue import collection, collections
from lstui.inputs.generators import GENERATORS, parse_arguments
from lstui.inputs.known import known_instance, published_means
from lstui.inputs.manifests import manifest
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve, resolve_one
from lstui.inputs.sources import InstanceSummary
from truth import alpha

PLAIN = ReadOptions()
PATH = "p edge 3 2\ne 1 2\ne 2 3\n"


def load(spec, **options):
    return resolve_one(str(spec), ReadOptions(**options)).load(ReadOptions(**options))


def constructed_sources():
    return [source for one in collections() if not one.downloads for source in one.sources]


def names(spec):
    return [source.name for source in resolve(str(spec), PLAIN)]


def table(reference_data, name):
    with (reference_data / "published" / name).open() as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    "source",
    [one for one in constructed_sources() if known_instance(one.known.sha256) == one.known],
    ids=lambda source: source.name,
)
def test_manifests_tell_the_truth(source):
    instance = source.load(PLAIN)
    assert (instance.sha256, InstanceSummary.of(instance)) == (
        source.known.sha256,
        source.summary(PLAIN),
    )
    graph, slices = instance.problem, count()
    if graph.n > 1024:
        return
    lower, upper = stability_number(graph.adjacency, lambda: next(slices) > 0)
    assert lower <= instance.alpha <= upper
    if graph.n < 100:
        complement = nx.from_numpy_array(graph.complement().adjacency)
        assert nx.max_weight_clique(complement, None)[1] == instance.alpha


@pytest.mark.parametrize(
    "spec",
    [f"{kind}:{n}" for kind in ("cycle", "wheel") for n in range(3, 10)]
    + [f"antihole:{n}" for n in range(4, 10)]
    + [f"web:{n},{q}" for n in (2, 6, 11) for q in range(1, n // 2 + 1)]
    + [f"antiweb:{n},{q}" for n in (1, 6, 11) for q in range(1, n + 1)],
)
def test_generators_know_alpha(spec):
    instance = load(spec)
    assert instance.alpha == alpha(instance.problem)
    kind, _, text = spec.partition(":")
    assert instance.problem.m == GENERATORS[kind].edges(*parse_arguments(kind, text))
    complement = load(spec, complement=True)
    assert complement.alpha in (None, alpha(complement.problem))


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("gnp:30,.50,4", nx.gnp_random_graph(30, 0.5, 4)),
        (
            "gnp:90,0.1,123456789012345678901234567890",
            nx.gnp_random_graph(90, 0.1, int("1234567890" * 3)),
        ),
        ("gnp:5,1,0", nx.complete_graph(5)),
        ("gnp:0,0.5,0", nx.empty_graph(0)),
        ("paley:29", nx.paley_graph(29)),
        ("web:11,3", nx.circulant_graph(11, [3, 4, 5])),
    ],
)
def test_generators_give_the_graphs_of_networkx(spec, expected):
    edges = sorted({tuple(sorted(edge)) for edge in expected.edges})
    assert list(map(tuple, load(spec).problem.edges().tolist())) == edges


@pytest.mark.parametrize("order", [9, 25, 49, 81, 125, 169, 729])
def test_paley_graphs_of_prime_powers_are_conference_graphs(order):
    """They are strongly regular with the parameters (q, (q - 1)/2, (q - 5)/4, (q - 1)/4)."""
    adjacency = load(f"paley:{order}").problem.adjacency.astype(float)
    assert np.array_equal(adjacency, adjacency.T)
    assert np.array_equal(adjacency @ adjacency + adjacency, (order - 1) / 4 * (np.eye(order) + 1))


@pytest.mark.parametrize("root", [3, 5, 7, 9])
def test_a_paley_graph_of_square_order_has_the_subfield_as_a_clique(root):
    graph = nx.from_numpy_array(load(f"paley:{root**2}").problem.adjacency)
    assert nx.max_weight_clique(graph, None)[1] == root


def test_every_source_is_what_its_spec_stands_for(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(PATH.encode())))
    for name in ("keller4", "-g.stb", "~g.stb", "a [1].stb"):
        (tmp_path / name).write_text(PATH)
    sources = [source for one in collections() for source in one.sources]
    sources += [*resolve(".", PLAIN), *resolve("gnp:9,.50,4", PLAIN), *resolve("-", PLAIN)]
    assert len(set(sources)) == len(sources)
    for source in sources:
        assert resolve(source.spec, PLAIN) == [source]


def test_names_and_patterns():
    assert [one.name for one in collections()] == [
        "classic",
        "examples",
        "dimacs",
        "random",
        "sloane",
    ]
    assert (
        constructed_sources()[0]
        == resolve_one("keller4", PLAIN)
        == resolve_one("classic/keller4", PLAIN)
    )
    assert resolve_one("brock200_1", PLAIN).spec == "dimacs/brock200_1"
    assert [len(names(spec)) for spec in ("dimacs", "dimacs/brock*", "random/G_200_*")] == [
        36,
        12,
        45,
    ]
    assert [source.origin for source in resolve("MANN*", PLAIN)] == ["classic", "classic"]
    assert names("wheel:*") == ["wheel:5", "wheel:7"]
    assert names("gnp:30,.50,4") == ["gnp:30,0.5,4"]


def test_what_is_on_disk_hides_a_collection_but_runs_hide_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("random", "keller4/cover-1", "examples", "wheel"):
        (tmp_path / folder).mkdir(parents=True)
    for name in ("random/g10.stb", "random/g9.col", "random/notes.md", "brock1.stb", "wheel/w.stb"):
        (tmp_path / name).write_text("# Notes\n" if name.endswith("md") else PATH)
    assert names("random") == names("random/*") == ["g9", "g10"]
    assert (names("random/*.stb"), names("brock*"), names("wheel")) == (["g10"], ["brock1"], ["w"])
    assert load("keller4").problem.n == 171
    assert "g-hat" in names("examples")


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("keler4", "did you mean 'keller4'"),
        ("1dc.65", "did you mean '1dc.64'"),
        ("dimacs/brok200_1", "did you mean 'brock200_1'"),
        ("brock200_1", "dimacs/brock200_1 is not fetched; run: lstui fetch dimacs"),
        ("classic", "stands for 37 instances"),
        ("cycel:5", "did you mean 'cycle'"),
        ("cycle:2", "expected cycle:N with N >= 3"),
        ("web:5,3", "expected web:N,Q"),
        ("paley:45", "a prime"),
        ("paley:7", "a prime"),
        ("gnp:10,0.5", "expected gnp:N,P,SEED"),
        ("gnp:10,nan,1", "expected gnp:N,P,SEED"),
        ("cycle:99999999999", "more than the limit"),
        ("antihole:1000000", "1000000 vertices and 499998500000 edges"),
        ("gnp:1000000,0.000001,1", "N <= 50000"),
        ("nowhere/graph.stb", "nowhere/graph.stb: no such file"),
        ("", "unknown instance"),
    ],
)
def test_bad_names(spec, message):
    with pytest.raises(InputError, match=message):
        load(spec)


def test_a_known_graph_is_recognised_in_any_file_and_no_other_is(tmp_path):
    graph = load("keller4").problem

    def write(name, graph, more=""):
        lines = "".join(f"e {j + 1} {i + 1}\r\n" for i, j in graph.edges())
        (tmp_path / name).write_text(f"p edge {graph.n} {graph.m}\r\n{more}{lines}")
        return tmp_path / name

    clique, weighted = write("a.clq", graph.complement()), write("b.stb", graph, "n 1 9\r\n")
    assert load(clique).alpha == load(weighted, unweighted=True).alpha == 11
    assert load(clique, complement=False).alpha is load(weighted).alpha is None
    assert load("keller4", complement=True).alpha is None
    assert known_instance(load(clique).sha256).published["partition"].cuts["clq2"] == 296
    flipped = ReadOptions(complement=True)
    facts = constructed_sources()[0].summary(flipped)
    assert astuple(facts) == pytest.approx(
        astuple(InstanceSummary.of(constructed_sources()[0].load(flipped)))
    )


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("hamming6-4", "files/hamming6-4.clq"),
        ("johnson8-4-4", "files/johnson8-4-4.clq"),
        ("johnson32-2-4", "dimacs/johnson32-2-4.stb"),
        ("1dc.64", "files/1dc.64.txt"),
        ("1tc.64", "files/1tc.64.txt"),
        ("2dc.128", "files/sloane_2dc_128.gph"),
        ("MANN_a9", "files/MANN_a9.clq"),
        ("C125-9", "files/C125.9.clq"),
    ],
)
def test_the_usual_files_are_recognised(reference_data, name, file):
    assert known_instance(load(reference_data / file).sha256).name == name


def test_the_manifests_of_files_agree_with_the_files(reference_data):
    rows = table(reference_data, "instances.csv")
    sources = [*collection("dimacs").sources, *collection("random").sources]
    assert [source.name for source in sources] == [row["instance"] for row in rows]
    for source, row in zip(sources, rows, strict=True):
        path, known = reference_data / source.origin / f"{source.name}.stb", source.known
        assert source.checksum == row["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()
        assert [source.size, known.n, known.m] == [int(row[key]) for key in ("bytes", "n", "m")]
        assert int(row["alpha"]) in (known.alpha, known.published_alpha)
        if known.m < 4000:
            assert load(path).sha256 == known.sha256


def test_a_name_in_two_built_in_collections_is_one_graph():
    first = {}
    for source in constructed_sources():
        entry = (source.construction, source.arguments, replace(source.known, collection=""))
        assert first.setdefault(source.name, entry) == entry


def test_sloanes_graphs_are_those_of_his_files(reference_data):
    known = {source.name: source.known for source in collection("sloane").sources}
    rows = [row for row in table(reference_data, "large.csv") if row["file"][0].isdecimal()]
    assert len(rows) == 10
    for row in rows:
        graph = known[row["file"].removesuffix(".stb.xz")]
        assert load(reference_data / "large" / row["file"]).sha256 == graph.sha256
        assert row["alpha"] == ("" if graph.alpha_proven else ">=") + str(graph.alpha)


@pytest.mark.parametrize("name", ["1tc.2048", "2dc.2048"])
def test_an_alpha_from_local_search_has_its_stable_set(name):
    (entry,) = [entry for entry in manifest("sloane")["instance"] if entry["name"] == name]
    chosen = np.isin(np.arange(1, 2049), entry["stable_set"])
    assert chosen.sum() == entry["alpha"]
    assert load(name).problem.is_stable(chosen)


def test_each_alpha_above_the_papers_has_its_stable_set(reference_data):
    entries = [entry for entry in manifest("random")["instance"] if "published_alpha" in entry]
    assert entries
    for entry in entries:
        chosen = set(map(str, entry["stable_set"]))
        assert len(chosen) == entry["alpha"] > entry["published_alpha"]
        assert max(entry["stable_set"]) <= entry["n"]
        lines = (reference_data / "random" / f"{entry['name']}.stb").read_text().splitlines()
        assert not [line for line in lines if len(chosen & set(line.split())) == 2]


def test_the_published_figures_are_the_papers(reference_data):
    known = {source.name: source.known for source in collection("dimacs").sources}
    for row in table(reference_data, "dimacs_bounds.csv"):
        figures = astuple(known[row["instance"]].published[row["relaxation"]])[:3]
        assert figures == tuple(float(row[key]) for key in ("bound", "rounds", "seconds"))
    for row in table(reference_data, "dimacs_cuts.csv"):
        published = known[row.pop("instance")].published
        for column, cuts in row.items():
            relaxation, kind = column.split(":")
            assert published[relaxation].cuts[kind] == int(cuts)
    for row in table(reference_data, "random_gaps.csv"):
        n, p, relaxation, *figures = row.values()
        mean = published_means(int(n), float(p))[relaxation]
        assert astuple(mean) == tuple(float(text) if text else None for text in figures)
