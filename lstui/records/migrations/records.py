"""Opening the records that earlier releases have stored."""

from typing import Any

# Before records had the key `partial`, only a note with one of these phrases told of such a run.
PARTIAL_PHRASES = (
    "got only an LP bound",
    "the whole is past what --max-part",
    "left out as too large to check",
    "gave up listing the maximal cliques",
)


def upgraded_record(data: Any) -> Any:
    """The parsed content of a record, with what a later release would have added to it."""
    if not isinstance(data, dict) or "partial" in data:
        return data
    notes = str(data.get("notes"))
    if not any(phrase in notes for phrase in PARTIAL_PHRASES):
        return data
    status = "stalled" if data.get("status") == "converged" else data.get("status")
    return data | {"partial": True, "status": status}
