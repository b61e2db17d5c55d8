"""The panel with all that is known of one instance."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Container

from lstui.errors import printable
from lstui.records.schema import Record
from lstui.records.terms import graph_terms
from lstui.reports.numbers import UNKNOWN, record_bound, size_text, value_text
from lstui.reports.runs.structure import structure_text
from lstui.tui.instance_groups import ListedInstance
from lstui.tui.widgets.charts import histogram
from lstui.tui.widgets.repaint import PlainText, set_border_titles


class InstanceDetails(Container):
    """Shows an instance's size, α and degrees and, on a wide screen, its best bounds."""

    def __init__(self) -> None:
        super().__init__(classes="panel")
        self._description = PlainText(id="description")
        self._degrees = PlainText(id="degrees")
        self._instance: ListedInstance | None = None
        self._records: list[Record] = []

    def compose(self) -> ComposeResult:
        yield self._description
        yield self._degrees

    def on_resize(self) -> None:
        self.call_after_refresh(self._draw)

    def show(self, instance: ListedInstance | None, records: list[Record]) -> None:
        """Show an instance with its saved runs, or nothing."""
        self._instance = instance
        self._records = records
        self._draw()

    def _draw(self) -> None:
        instance = self._instance
        set_border_titles(self, instance.source.name if instance else "")
        lines = _description_lines(instance) if instance else []
        lines += _structure_lines(self._records)
        if instance and self.screen.has_class("-wide"):
            lines += _bound_lines(instance, self._records)
        self._description.show(Text("\n").join(lines))
        chart = Text()
        width, height = self._degrees.last_size
        if instance and instance.degrees and width and height > 2:
            mean = sum(instance.degrees) / len(instance.degrees)
            chart.append(f"degrees, mean {mean:.1f}\n", "dim")
            chart += histogram(instance.degrees, width, height - 1)
        self._degrees.show(chart)


def _description_lines(instance: ListedInstance) -> list[Text]:
    summary = instance.summary
    lines = []
    if not instance.source.available:
        lines.append(Text("Not here yet: press f to fetch it.", "yellow"))
    elif instance.error:
        lines.append(Text(instance.error, "bold red"))
    if summary is not None:
        is_program = summary.density is None
        size = size_text(summary.n, summary.m, is_program=is_program)
        lines.append(
            Text(f"a 0-1 program: {size}" if is_program else ", ".join([size, *instance.tags]))
        )
    lines += [Text(printable(note), "yellow") for note in instance.notes]
    if summary is not None and summary.alpha is not None:
        relation = "=" if summary.alpha_proven else ">="
        optimum = graph_terms(complemented=summary.complemented).optimum
        alpha = Text(f"{optimum} {relation} {value_text(summary.alpha)}")
        if instance.alpha_source:
            alpha.append(f" ({printable(instance.alpha_source)})", "dim")
        lines.append(alpha)
    return [*lines, Text(f"from {instance.source.origin}", "dim")]


def _structure_lines(records: list[Record]) -> list[Text]:
    """Say what presolve found in the run that got furthest with it, if any found something."""
    found = [record.structure for record in records if record.structure is not None]
    if not found:
        return []
    text = structure_text(min(found, key=lambda one: (one.largest, -(one.group_order or 0))))
    return [Text(text)] if text else []


def _bound_lines(instance: ListedInstance, records: list[Record]) -> list[Text]:
    """Tabulate our best bound and the paper's for each relaxation that has either."""
    paper = instance.known.published if instance.known else {}
    published = {name: f"{result.bound:.2f}" for name, result in paper.items()}
    weakest_first = sorted(
        (record for record in records if record.bound is not None),
        key=lambda record: -record.instance.sign * (record.bound or 0),
    )
    ours = {record.relaxation: record_bound(record) for record in weakest_first}
    rows = [
        _bound_line(printable(name), ours.get(name, UNKNOWN), published.get(name, UNKNOWN))
        for name in published | ours
    ]
    if not rows:
        return []
    return [Text(), _bound_line("relaxation", "ours", "published", "bold"), *rows]


def _bound_line(relaxation: str, ours: str, published: str, style: str = "") -> Text:
    return Text(f"{relaxation:<19} {ours:>10} {published:>10}", style)
