"""`lstui table`."""

import csv
import io
import json
import re
import shutil
import statistics
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from in_process import call
from lsengine.settings import RESOURCES, Settings
from lstui.errors import InputError
from lstui.inputs.known import known_graphs
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve_one
from lstui.records.schema import Coefficients
from lstui.reports.choices import TABLE_FORMATS, TABLE_KINDS
from lstui.reports.formats.latex_symbols import SYMBOLS
from lstui.reports.formats.output import render_table, write_table
from lstui.reports.matrix import build_matrix
from lstui.reports.tables.build import build_table
from lstui.runner.planning.job import Job
from synthetic import known_graph, made_up, save

ALPHA = {"alpha": 10}
TIMES = Coefficients(kind="alpha", computed=9, cached=0, bounded=2, min=0.001, mean=0.02, max=0.3)
AWKWARD = ["a_b%#&[x]", "[x]", "=1+1", '\\end{x}$^~|<b>*"`--', "Ærø é ș θ ς 図 🙂", "a\nb\x1b[2J"]
EVERY_STATUS = [
    made_up("a", "cover", 11.0, graph=ALPHA, seconds=3),
    made_up("b", "cover", 12.0, graph=ALPHA, seconds=15, status="time_limit"),
    made_up("c", "cover", 13.0, graph=ALPHA, seconds=0, status="stopped"),
    made_up("d", "cover", 14.0, graph=ALPHA, status="failed"),
    made_up("e", "cover", None, graph=ALPHA, status="failed"),
    made_up("f", "cover", 15.0, graph=ALPHA, status="running"),
    *(made_up(name, "edge", 19.0, graph=ALPHA, seconds=20) for name in "abcdefg"),
]


def objects(records, *kind, **options):
    text = render_table(build_table(records, *kind, **options), "json")
    return [json.loads(line) for line in text.splitlines()]


def csv_rows(records, *kind, **options):
    text = render_table(build_table(records, *kind, **options), "csv")
    return list(csv.DictReader(io.StringIO(text)))


def words_of(text, start):
    return next(line for line in text.splitlines() if line.startswith(start)).split()


def test_bounds_and_gaps_with_the_best_marked():
    records = [
        made_up("g", relaxation, bound, graph=ALPHA)
        for relaxation, bound in (("cover", 11.0001), ("theta", 12.5), ("edge", 11.0004))
    ]
    table = build_table(records)
    assert [group.label for group in table.groups] == ["theta", "edge", "cover"]
    shown = words_of(render_table(table, "text"), "g ")
    assert shown[1:] == [
        "100",
        "20",
        "10",
        "12.500",
        "25.000",
        "11.001<",
        "10.004<",
        "11.001<",
        "10.001<",
    ]
    assert "| 12.500 | 25.000 | **11.001** |" in render_table(table, "markdown")
    assert r"12.500 & 25.000 & \textbf{11.001}" in render_table(table, "latex")
    assert build_matrix(records).rows[0].best == {1, 2}


@given(st.floats(-1e15, 1e15), st.sampled_from(["max", "min"]), st.integers(0, 8))
def test_a_bound_is_rounded_outwards_in_every_format(bound, sense, digits):
    record = made_up(bound=bound, found=None, graph={"kind": "program", "sense": sense})
    (row,) = csv_rows([record], digits=digits)
    shown = row["cover bound"]
    assert record.instance.sign * Decimal(shown).compare(Decimal(bound)) >= 0
    table = build_table([record], digits=digits)
    for name in ("text", "markdown", "latex"):
        assert f" {shown} " in render_table(table, name).replace("$", "")
    assert objects([record])[0]["columns"]["cover"]["bound"] == bound


def test_the_greatest_lower_bound_is_best():
    graph = {"kind": "program", "sense": "min"}
    (row,) = objects(
        [made_up("p", "lift", 8.5, graph=graph), made_up("p", "lp-lift", 7, graph=graph)]
    )
    assert [column["best"] for column in row["columns"].values()] == [[], ["bound", "gap_percent"]]


def test_gaps_are_to_the_best_solution_of_any_run_and_marked():
    found = [made_up("g", "edge", 15.0, found=9), made_up("g", "cover", 12.5, found=10)]
    best_known = made_up("h", "edge", 15.0, graph={"alpha": 12, "alpha_proven": False})
    proved = [made_up("i", "edge", 15.0, found=10), made_up("i", "cover", 10.5, found=9)]
    records = [*found, best_known, *proved]
    rows = csv_rows(records, relaxations=["edge"])[:3]
    shown = [(row["alpha"], row["alpha_proven"], row["edge gap_percent"]) for row in rows]
    assert shown == [("10", "false", "50.000"), ("12", "false", "25.000"), ("10", "true", "50.000")]
    assert words_of(render_table(build_table(records), "text"), "h ")[3:6:2] == ["12*", "25.000*"]


@pytest.mark.parametrize("name", TABLE_FORMATS.values())
@pytest.mark.parametrize("kind", ["bounds", "times", "cuts"])
def test_every_status_looks_different(name, kind):
    statuses = ("converged", "time_limit", "stopped", "failed", "running")
    others = [made_up("g", "edge", 11, seconds=0.5), made_up("h", "cover")]
    cases = [[made_up(status=status)] for status in statuses]
    cases += [[made_up(bound=None, status=status)] for status in ("failed", "queued", "infeasible")]
    tables = [render_table(build_table([*case, *others], kind), name) for case in [*cases, []]]
    lines = {re.search(r'^(g[ ,]|\| g |\\texttt\{g|.*"g").*', one, re.M)[0] for one in tables}
    assert len({" ".join(line.split()) for line in lines}) == len(tables)


def test_a_mean_says_what_it_leaves_out():
    edge, cover = objects(EVERY_STATUS)[-1]["columns"].values()
    assert (cover["gap_percent"], cover["runs"], cover["left_out"]) == (20, 3, 4)
    assert (cover["best"], edge["left_out"]) == ([], 0)
    assert "2 failed" in csv_rows(EVERY_STATUS)[-1]["cover status"]
    for name in ("text", "markdown", "latex"):
        for by_group in (False, True):
            text = render_table(build_table(EVERY_STATUS, by_group=by_group), name)
            assert "cover: 2 failed, 1 running, 1 missing" in text
            assert "3/7" in text


def test_times_have_a_shifted_geometric_mean_and_a_timeout_never_wins():
    rows = objects(EVERY_STATUS, "times")
    expected = statistics.geometric_mean([3 + 1, 15 + 1, 0 + 1]) - 1
    assert rows[-1]["columns"]["cover"]["seconds"] == pytest.approx(expected)
    assert [column["best"] for column in rows[1]["columns"].values()] == [["seconds"], []]


def test_groups_by_n_and_p():
    records = [
        made_up("gnp:100,0.25,1", bound=11.0, graph=ALPHA),
        made_up("gnp:100,0.75,2", bound=12.0, graph={**ALPHA, "complemented": True}),
        made_up("by density", bound=14.0, graph={**ALPHA, "m": 1010}),
        made_up("small", bound=15.0, graph={**ALPHA, "n": 50, "m": 49}),
    ]
    shown = [list(row.values())[:5] for row in csv_rows(records, by_group=True)]
    assert shown == [
        ["50", "0.04", "1", "true", "50.000"],
        ["100", "0.2", "1", "true", "40.000"],
        ["100", "0.25", "2", "true", "15.000"],
        ["mean", "", "4", "true", "30.000"],
    ]


def test_no_run_hides_another():
    records = [
        made_up(bound=11),
        made_up(bound=12, graph={"sha256": "f" * 64}),
        made_up(bound=13, settings={"tol": 1e-6}),
        made_up(bound=14, settings={"tol": 1e-2}, variant="loose"),
        made_up(bound=15, settings={"threads": 4}),
        made_up(bound=16, settings={"threads": 4}),
    ]
    *rows, _ = objects(records)
    bounds = [column["bound"] for row in rows for column in row["columns"].values()]
    assert sorted(filter(None, bounds)) == [11, 12, 13, 14, 15, 16]
    assert "g @ffffff" in [row["instance"] for row in rows]
    assert {"cover loose", "cover tol=1e-06 threads=1"} < set(rows[0]["columns"])


def test_threads_alone_make_no_new_column():
    table = build_table([made_up("a"), made_up("b", settings={"threads": 2})], "times")
    assert [group.label for group in table.groups] == ["cover"]
    assert "The runs differ in threads." in table.notes


def test_the_settings_that_make_a_column_are_those_that_make_an_id():
    instance = resolve_one("cycle:5", ReadOptions()).load(ReadOptions())

    def id_with(**changes):
        return Job.plan(instance, "cover", Settings(**changes)).record.id

    keys = set(Settings.__struct_fields__)
    assert {key for key in keys if id_with(**{key: 7}) != id_with()} == keys - RESOURCES


def test_cuts_and_coefficients():
    records = [
        made_up("a", "theta-plus"),
        made_up("a", "nodal-alpha", cuts={"nod2": 7}, coefficients=[TIMES]),
        made_up("b", "nodal-alpha", cuts={"nod3": 4}),
    ]
    assert [list(row.values())[3:5] for row in csv_rows(records, "cuts")] == [
        ["7", "0"],
        ["0", "4"],
    ]
    first = list(csv_rows(records, "coefficients")[0].values())
    assert first[3:] == ["1.00", "20.00", "300.00", "2", "converged"]
    with pytest.raises(InputError, match="none of these runs has cuts"):
        build_table(records[:1], "cuts")


def test_the_papers_figures_stand_beside_ours():
    brock = made_up("mine", "nodal-alpha", 14.5, graph=known_graph("dimacs", "brock200_2"))
    (row,) = objects([brock], published=True)
    assert (row["alpha"], row["columns"]["nodal-alpha (paper)"]["bound"]) == (12, 14.02)
    text = render_table(build_table([brock], "times", published=True), "text")
    assert words_of(text, "mine")[-1] == "14.22"
    assert "another machine" in text

    name = next(one.name for one in known_graphs("random") if (one.n, one.p) == (200, 0.1))
    random = made_up("mine", bound=50, graph=known_graph("random", name))
    alike = made_up("alike", graph={"n": 200, "m": 9950})
    ours, other, _ = objects([random, alike], by_group=True, published=True)
    papers = [row["columns"]["cover (paper)"]["gap_percent"] for row in (ours, other)]
    assert papers == [16.033, None]

    understated = made_up("mine", bound=50, graph=known_graph("random", "G_250_0.2_4"))
    notes = build_table([understated, random], by_group=True, published=True).notes
    assert "Its gaps are to a smaller alpha than ours for G_250_0.2_4." in notes


def test_names_stay_text():
    names = ["=1+1", "+a", "-a", "@a", 'a,"b"', "x;=1"]
    shown = {row["instance"] for row in csv_rows([made_up(name) for name in names])}
    assert shown == {"'=1+1", "'+a", "'-a", "'@a", 'a,"b"', "x;=1", "mean"}
    table = build_table([made_up(name) for name in AWKWARD])
    lines = [line for line in render_table(table, "markdown").splitlines() if line[:1] == "|"]
    assert {len(re.findall(r"(?<!\\)\|", line)) for line in lines} == {7}
    assert "\x1b" not in render_table(table, "text")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_and_fits_the_page(tmp_path):
    records = [
        made_up(name, relaxation, variant=name[:5], cuts={"clq2": 3}, coefficients=[TIMES])
        for name in AWKWARD
        for relaxation in ("edge", "cover")
    ]
    tables = [build_table(records, kind) for kind in TABLE_KINDS]
    tables += [build_table(EVERY_STATUS, by_group=grouped) for grouped in (False, True)]
    tables.append(build_table([made_up(f"g{number}") for number in range(100)]))
    with_symbols = [made_up("g", name, cuts={"clq2": 3}) for name in SYMBOLS]
    for kind in ("bounds", "times", "cuts"):
        tables.append(replace(build_table(with_symbols, kind), label=f"tab:{kind}_1"))
    body = "\\clearpage\n".join(render_table(table, "latex") for table in tables)
    assert r"\texttt{a\_b\%\#\&[x]}" in body
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "paper.tex").write_text(f"{preamble}\n{body}\\end{{document}}\n", "ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=100)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
    assert "too large" not in done.stdout


def test_a_narrow_terminal_gets_every_column_in_parts():
    names = ["theta", "edge", "cover", "clique", "nodal-theta", "nodal-alpha"]
    table = build_table([made_up("図", name, 11 + place) for place, name in enumerate(names)])
    text = render_table(table, "text", 80)
    assert max(map(len, text.splitlines())) <= 80
    assert all(f" {11 + place}.000" in text for place in range(len(names)))


def test_the_command_filters_and_writes(runs, tmp_path):
    keller = made_up("k", graph=known_graph("dimacs", "keller4"))
    *_, damaged = save(runs, *EVERY_STATUS, keller, made_up("x[1]"), made_up("damaged"))
    damaged.record_path.write_text("format = 4")

    def instances(*arguments):
        code, out, err = call("table", "--json", *arguments)
        assert (code, err.count(f"skipped {damaged.record_path}")) == (0, 1)
        rows = [row for row in map(json.loads, out.splitlines()) if row["row"] == "instance"]
        return [row["instance"] for row in rows], list(rows[0]["columns"])

    assert instances("[ab]", "a", "-r", "cover,edge") == (["a", "b"], ["cover", "edge"])
    assert instances("x[1]", keller.id[:5]) == (["k", "x[1]"], ["cover"])
    assert instances("dimacs/kel*", "a/edge") == (["a", "k"], ["edge", "cover"])
    assert instances(runs) == instances()
    assert call("table", "a", "-o", tmp_path / "t.tex")[:2] == (0, "")
    write_table([EVERY_STATUS[0], EVERY_STATUS[6]], tmp_path / "same.tex")
    assert r"\toprule" in (tmp_path / "t.tex").read_text() == (tmp_path / "same.tex").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--runs", "nowhere"], "no runs in nowhere"),
        (["kellr4"], "did you mean 'keller4'"),
        (["-r", "covr"], "did you mean 'cover'"),
        (["-r", "theta+"], "no run of theta-plus here, only of cover"),
        (["-o", "t.xlsx"], "must end in one of"),
        (["-o", "no/such.csv"], "cannot write no/such.csv"),
        (["--json", "--format", "csv"], "contradict"),
    ],
)
def test_bad_input_is_one_line(arguments, message, runs, monkeypatch):
    save(runs, made_up("keller4"))
    monkeypatch.chdir(runs)
    code, out, err = call("table", *arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_tables_and_plots_in_the_terminal_import_nothing_heavy(runs):
    save(runs, made_up())
    code = (
        "import sys; from lstui.cli.commands import plot, table\n"
        "for module in (table, plot): module.command.main([], standalone_mode=False)\n"
        "print({'numpy', 'matplotlib', 'textual'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.endswith("set()\n")


def test_an_alpha_that_the_runs_refute_is_passed_over():
    def run(relaxation, alpha):
        return made_up("g", relaxation, 17.5, graph={"alpha": alpha, "alpha_proven": True})

    for wrong in (25, 2):
        (row,) = objects([run("edge", wrong), run("cover", 17)])
        assert (row["alpha"], row["alpha_proven"]) == (17, True)
    (row,) = objects([run("edge", 25)])
    assert (row["alpha"], row["alpha_proven"]) == (10, False)
