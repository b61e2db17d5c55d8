"""The launch form: a field for each flag of `--batch`, checked as it is typed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from textual.app import ComposeResult
from textual.containers import Grid, Horizontal
from textual.widgets import Label

from lstui.errors import InputError
from lstui.inputs.format_names import FORMATS
from lstui.runner.planning.options import (
    OPTION_TYPES,
    SETTING_OPTIONS,
    TYPE_NAMES,
    SettingOption,
    check_option,
    in_order,
)
from lstui.runner.planning.relaxation_names import relaxation_names
from lstui.runner.planning.request import Request, option_text
from lstui.runner.planning.sweeps import value_or_sweep
from lstui.runner.scheduling.slurm import check_name
from lstui.tui.completion import PathSuggester
from lstui.tui.widgets.fields import ChoiceField, TextField


@dataclass(frozen=True, eq=False)
class FieldSpec:
    """The description of one field of the form.

    Attributes:
        key: The option, or the attribute of `Request`, that the field sets.
        values: The choices, with the default first. If there is only one, any text may be typed.
        about: The explanation that is shown while the field has the focus.
        shown_if: The key of another field, and the value that it must have for this one to show.
    """

    key: str
    label: str
    values: Sequence[str]
    about: str
    shown_if: tuple[str, str] | None = None


ON_SLURM = ("slurm", "yes")
# The keys of the field for relaxations that are typed, and of the one that shows all settings.
TYPED = "typed_relaxations"
UNFOLD = "unfold"
# These fields come first. The others are folded away while they have their defaults.
USUAL_KEYS = (TYPED, "time_limit", "tol", "slurm", "partition", "account", "jobs", "force", UNFOLD)
# The choices for reading a table, which the dialog for opening a file has too.
TABLE_FIELDS = (
    FieldSpec("columns", "columns", ["auto"], "The two with the ends, by name or from 1: A,B."),
    FieldSpec("header", "header", ["auto", "yes", "no"], "Whether the first row is a header."),
    FieldSpec("skip_rows", "skip rows", ["0"], "How many lines to ignore at the top."),
    FieldSpec("vertices", "vertices", ["auto"], "Their number, or 'named' if none is isolated."),
    FieldSpec("input_format", "input format", ["auto", *FORMATS], "What files are read as."),
)
# The fields that are not settings of the solver.
OTHER_FIELDS = (
    FieldSpec("slurm", "on Slurm", ["no", "yes"], "Run here, or as a job array on the cluster."),
    FieldSpec("partition", "partition", ["default"], "The Slurm partition.", ON_SLURM),
    FieldSpec("account", "account", ["default"], "The Slurm account.", ON_SLURM),
    FieldSpec("jobs", "at a time", ["auto"], "The most runs side by side."),
    FieldSpec("force", "redo if done", ["no", "yes"], "Start anew, also where a run is saved."),
    FieldSpec(
        TYPED,
        "also run",
        ["a sum like cover+nodal-alpha, or your own FILE.py:FUNCTION"],
        "Further relaxations, written as after -r, with commas between them.",
    ),
    FieldSpec(UNFOLD, "more settings", ["no", "yes"], "Show all settings, or the usual ones."),
    FieldSpec("complement", "complement", ["if .clq", "yes", "no"], "Bound the clique number."),
    FieldSpec("unweighted", "unweighted", ["no", "yes"], "Ignore vertex weights."),
    FieldSpec("weights", "weights file", ["none"], "A file with a weight for each vertex."),
    FieldSpec("record_format", "record as", ["toml", "json"], "How records are saved."),
    *TABLE_FIELDS,
    FieldSpec("max_vertices", "max vertices", ["default"], "Refuse larger instances."),
)
# What a launch gets if these fields stay empty, which is not the default that is declared.
DEFAULT_TEXTS = {"time_limit": "2h", "memory_limit": "none", "threads": "auto"}


def _as_text(value: object) -> str:
    """Return the text that a field shows for a value."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return option_text(value)


def _spec_of(option: SettingOption) -> FieldSpec:
    info = option.info
    default = DEFAULT_TEXTS.get(option.key, _as_text(option.default))
    choices = ("yes", "no") if option.value_type is bool else info.choices
    return FieldSpec(
        option.key,
        label=info.short_label or option.label,
        values=[default, *(choice for choice in choices if choice != default)],
        about=info.explanation,
        shown_if=("schedule", info.schedule) if info.schedule else None,
    )


def _field_specs() -> list[FieldSpec]:
    """Return all fields, with those that are changed most often first."""
    specs = {spec.key: spec for spec in (*map(_spec_of, SETTING_OPTIONS.values()), *OTHER_FIELDS)}
    size_limits = ("max_part", "max_vertices")
    keys = in_order(
        specs,
        first=(*USUAL_KEYS, "complement", "unweighted", "threads", "memory_limit"),
        last=(
            "seed",
            "cache",
            "alpha_solver",
            "record_format",
            "weights",
            *(spec.key for spec in TABLE_FIELDS),
            *size_limits,
        ),
    )
    return [specs[key] for key in keys]


FIELD_SPECS = _field_specs()


class Form(Grid):
    """The grid of fields. It starts from the command line, and keeps its values after a launch."""

    def __init__(self, request: Request) -> None:
        super().__init__(classes="panel")
        self.border_title = "Settings"
        self._given = given = {**vars(request), **request.options}
        self._choices: Mapping[str, Any] = {}
        self.fields = {spec: field_of(spec, _as_text(given.get(spec.key))) for spec in FIELD_SPECS}
        self._rows = {
            spec: Horizontal(Label(spec.label), field) for spec, field in self.fields.items()
        }
        self._rows[FIELD_SPECS[0]].add_class("-whole-line")
        self._show_relevant()

    def compose(self) -> ComposeResult:
        yield from self._rows.values()

    @property
    def focused_setting(self) -> FieldSpec | None:
        focused = self.screen.focused
        return next((spec for spec, field in self.fields.items() if field is focused), None)

    @property
    def shown_fields(self) -> list[TextField | ChoiceField]:
        return [field for spec, field in self.fields.items() if self._rows[spec].display]

    @property
    def lines(self) -> list[list[TextField | ChoiceField]]:
        """The shown fields, line by line. The first has a line to itself."""
        first, *others = self.shown_fields
        width = self.styles.grid_size_columns
        return [[first], *(others[start : start + width] for start in range(0, len(others), width))]

    def show_choices(self, choices: Mapping[str, Any]) -> None:
        """Fill in the choices with which a table was opened, in place of those of the last one."""
        values = {**self._given, **choices}
        for spec in TABLE_FIELDS:
            if spec.key in {*choices, *self._choices}:
                field = self.fields[spec]
                default = spec.values[0] if isinstance(field, ChoiceField) else ""
                field.value = _as_text(values.get(spec.key)) or default
                field.refresh()
        self._choices = choices

    def read(self, request: Request) -> tuple[Request, list[str]]:
        """Return the request with the form's values, and the errors. Bad fields are marked."""
        self._show_relevant()
        values = {}
        errors = []
        for spec, field in self.fields.items():
            text = field.value.strip()
            invalid = False
            if self._rows[spec].display and not is_default(spec, text):
                try:
                    values[spec.key] = parse_field(spec, text)
                except InputError as error:
                    errors.append(str(error))
                    invalid = True
            self._mark(spec, invalid=invalid)
        values.pop(UNFOLD, None)
        typed = values.pop(TYPED, ())
        relaxations = tuple(dict.fromkeys((*request.relaxations, *typed)))
        options = {key: value for key, value in values.items() if key in OPTION_TYPES}
        attributes = {key: value for key, value in values.items() if key not in OPTION_TYPES}
        filled_in = Request(request.root, request.specs, relaxations, options)
        return replace(filled_in, **attributes), errors

    def _mark(self, spec: FieldSpec, *, invalid: bool) -> None:
        row = self._rows[spec]
        if row.has_class("-invalid") != invalid:
            row.set_class(invalid, "-invalid")
            row.query_one(Label).update(f"{spec.label}!" if invalid else spec.label)

    def _show_relevant(self) -> None:
        """Hide the fields that are folded away, or have no effect with the others' values."""
        chosen = {spec.key: field.value for spec, field in self.fields.items()}
        for spec, row in self._rows.items():
            is_wanted = spec.key in USUAL_KEYS or chosen[UNFOLD] == "yes"
            is_in_use = self.fields[spec].has_focus or not is_default(spec, chosen[spec.key])
            has_effect = True
            if spec.shown_if is not None:
                key, value = spec.shown_if
                has_effect = value in chosen[key].split(",")
            shown = has_effect and (is_wanted or is_in_use)
            if row.display != shown:
                row.display = shown


def is_default(spec: FieldSpec, text: str) -> bool:
    return text.strip() in ("", spec.values[0])


def field_of(spec: FieldSpec, text: str) -> TextField | ChoiceField:
    default = spec.values[0]
    if len(spec.values) > 1:
        choices = dict.fromkeys([*spec.values, text or default])  # the text may be a sweep
        return ChoiceField(list(choices), text or default, id=spec.key)
    field = TextField(text, default, id=spec.key)
    if spec.key == TYPED:
        field.suggester = PathSuggester()
    return field


def parse_field(spec: FieldSpec, text: str) -> Any:
    """Return the checked value of a field's text, or raise InputError."""
    key = spec.key
    if key == TYPED:
        return relaxation_names(text.removesuffix(","))
    if key in ("partition", "account"):
        check_name(key, text)
        return text
    if key in SETTING_OPTIONS and "," in text:
        return value_or_sweep(parse_field(spec, part.strip()) for part in text.split(","))
    value: Any = text
    value_type = int if key == "jobs" else OPTION_TYPES.get(key)
    if "yes" in spec.values:
        value = text == "yes"
    elif value_type in (int, float):
        try:
            value = value_type(text)
        except ValueError:
            raise InputError(f"{spec.label} '{text}': expected {TYPE_NAMES[value_type]}") from None
    if key in OPTION_TYPES:
        check_option(key, value)
    elif key == "jobs" and value < 1:
        raise InputError(f"{spec.label} {value}: expected 1 or more")
    return value
