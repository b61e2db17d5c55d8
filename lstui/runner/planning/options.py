"""The options of a run by name, as flags, plans and the launch form give them, and their checks.

An option stands either for a field of `Settings` or for one of `ReadOptions`.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

from msgspec.structs import replace

from lsengine.settings import DEFAULTS, SETTING_INFO, SettingInfo, Settings
from lstui.errors import InputError, did_you_mean, shortened
from lstui.inputs.options import ReadOptions
from lstui.runner.planning.limits import DEFAULT_TIME_LIMIT, memory_limit_mb, time_limit_seconds

TYPE_NAMES = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "a text in quotes",
}


@dataclass(frozen=True)
class SettingOption:
    """The option by which users set one field of `Settings`.

    Attributes:
        key: Its name in a plan. Its flag is the same with hyphens.
        field: The name of the field.
        parse: For a value that is given with a unit, the function that reads it.
    """

    key: str
    field: str
    parse: Callable[[Any], object] | None = None

    @property
    def info(self) -> SettingInfo:
        return SETTING_INFO[self.field]

    @property
    def default(self) -> Any:
        return getattr(DEFAULTS, self.field)

    @property
    def value_type(self) -> type:
        """The type that a given value must have; `object` where `parse` decides."""
        return object if self.parse else type(self.default)

    @property
    def label(self) -> str:
        return self.info.label or self.key.replace("_", " ")


def in_order(keys: Iterable[str], first: Sequence[str], last: Sequence[str]) -> list[str]:
    """Return the keys with `first` at the start, `last` at the end, and the others in between.

    >>> in_order("abcde", first="d", last="ba")
    ['d', 'c', 'e', 'b', 'a']
    """
    others = [key for key in keys if key not in first and key not in last]
    return [*first, *others, *last]


def _setting_options() -> dict[str, SettingOption]:
    """Return an option for every field of `Settings`, in the order in which help lists them."""
    by_field = {field: SettingOption(field, field) for field in SETTING_INFO}
    for limit in (
        SettingOption("time_limit", "time_limit", time_limit_seconds),
        SettingOption("memory_limit", "memory_limit_mb", memory_limit_mb),
    ):
        by_field[limit.field] = limit
    fields = in_order(
        by_field,
        first=("time_limit", "memory_limit_mb", "tol"),
        last=("cache", "seed", "stop_at_proof", "threads"),
    )
    return {by_field[field].key: by_field[field] for field in fields}


SETTING_OPTIONS = _setting_options()
READING_TYPES: dict[str, type] = {
    "complement": bool,
    "unweighted": bool,
    "weights": str,
    "max_vertices": int,
    "input_format": str,
    "columns": object,
    "header": bool,
    "skip_rows": int,
    "vertices": object,
}
OPTION_TYPES = {key: option.value_type for key, option in SETTING_OPTIONS.items()} | READING_TYPES


def flag_of(key: str) -> str:
    """Return the command-line flag of an option, as `--time-limit` for `time_limit`."""
    return "--" + key.replace("_", "-")


def check_option(key: str, value: Any) -> None:
    """Refuse an unknown key, or a value that is wrong whatever the other options are."""
    if key not in OPTION_TYPES:
        hint = did_you_mean(key, OPTION_TYPES) or f"; choose from {', '.join(OPTION_TYPES)}"
        raise InputError(f"unknown setting '{shortened(key)}'{hint}")
    if isinstance(value, tuple) and key in SETTING_OPTIONS:  # a sweep
        for one in value:
            check_option(key, one)
        return
    expected = OPTION_TYPES[key]
    accepted = (float, int) if expected is float else (expected,)
    if expected is not object and type(value) not in accepted:
        raise InputError(f"{key} must be {TYPE_NAMES[expected]}, not {shortened(repr(value))}")
    if key in READING_TYPES:
        reading_of({key: value})
        return
    schedule = SETTING_OPTIONS[key].info.schedule or DEFAULTS.schedule
    settings_of({"schedule": schedule} | {key: value})


def settings_of(options: Mapping[str, Any], base: Settings | None = None) -> Settings:
    """Return the checked settings that the options give. The others come from `base`."""
    changes = {}
    for key, option in SETTING_OPTIONS.items():
        if key in options:
            changes[option.field] = option.parse(options[key]) if option.parse else options[key]
    base = base or Settings(time_limit=DEFAULT_TIME_LIMIT)
    return checked_settings(replace(base, **changes))


def reading_of(options: Mapping[str, Any], memory: int | None = None) -> ReadOptions:
    """Return how the options say to read instances, for runs that may use `memory` bytes."""
    given = {key: options[key] for key in READING_TYPES if key in options}
    return ReadOptions(**given, memory=memory)


def checked_settings(settings: Settings) -> Settings:
    """Return the settings with each value in its declared type, or name one that is wrong."""
    values = {
        option.field: _checked_value(option, getattr(settings, option.field))
        for option in SETTING_OPTIONS.values()
    }
    for option in SETTING_OPTIONS.values():
        schedule = option.info.schedule
        if schedule not in (None, settings.schedule) and values[option.field] != option.default:
            raise InputError(f"{option.label} is a setting of the schedule '{schedule}' only")
    return Settings(**values)


def _checked_value(option: SettingOption, value: Any) -> Any:
    choices = option.info.choices
    value_type = option.value_type
    if choices and value not in choices:
        raise InputError(f"unknown {option.label} '{value}'; choose from {', '.join(choices)}")
    if option.info.range is not None:
        low, high = option.info.range
        is_number = isinstance(value, Real | Decimal)
        if not is_number or not low <= value <= high or value_type(value) != value:
            expected = f"{TYPE_NAMES[value_type]} from {low} to {high}"
            raise InputError(f"{option.label} {value!r}: expected {expected}")
    return value_type(value) if value_type in (bool, int, float) else value
