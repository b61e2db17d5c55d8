"""Running the user's code so that it can be interrupted, and saying where it went wrong."""

import contextvars
import ctypes
import sys
import threading
import traceback
from collections.abc import Callable, Iterable
from itertools import dropwhile
from types import FrameType
from typing import NamedTuple

from lsengine.tuning.shared import SHARED

THREAD_NAME = "user code"
# The frames of modules in these packages are left out of what the user is shown.
OWN_PACKAGES = ("lsengine.", "lstui.")

# A frame of a stack, and the line that it is at.
_Frame = tuple[FrameType, int]


class UserCodeError(Exception):
    """The user's code has failed, or has given something other than valid rows.

    Attributes:
        traceback: The user's own frames, if the cause is an exception.
    """

    def __init__(self, message: str, traceback: str | None = None) -> None:
        super().__init__(message)
        self.traceback = traceback


class Interruption(NamedTuple):
    """Says that the user's code was interrupted. `place` is as `place_text` gives it."""

    place: str


class _Interrupt(BaseException):
    """Raised within the user's code to end it. `except Exception` does not catch it."""


def call_until(
    name: str, work: Callable[[], None], is_over: Callable[[], bool]
) -> Interruption | None:
    """Do `work` in a thread, and wait until it has ended or `is_over` holds.

    A thread that is interrupted ends at its next line of Python. It is not waited for.

    Raises:
        UserCodeError: If `work` raises anything. The message begins with `name`.
    """
    errors: list[BaseException] = []

    def work_and_catch() -> None:
        try:
            work()
        except BaseException as error:  # even SystemExit, which would end the thread in silence
            errors.append(error)

    context = contextvars.copy_context()
    thread = threading.Thread(
        target=context.run, args=(work_and_catch,), name=THREAD_NAME, daemon=True
    )
    thread.start()
    try:
        while thread.is_alive():
            thread.join(SHARED.poll_seconds)
            if thread.is_alive() and is_over():
                return Interruption(_place_of_thread(name, thread))
    finally:
        _interrupt(thread)
    if errors and isinstance(errors[0], UserCodeError):
        raise errors[0] from None
    if errors:
        raise _described(name, errors[0]) from errors[0]
    return None


def is_still_running() -> bool:
    """Whether any of the user's code has not ended, although it was interrupted."""
    return any(thread.name == THREAD_NAME for thread in threading.enumerate())


def place_text(name: str, path: str, line: int | None) -> str:
    """A phrase to append to a message about `name`. It names the file unless that does.

    >>> place_text("mine.py:holes", "mine.py", 7), place_text("python:holes", "/home/study.py", 7)
    (' at line 7', ' at line 7 of study.py')
    """
    file = path.rpartition("/")[2]
    return f" at line {line}" if name.startswith(file) else f" at line {line} of {file}"


def _interrupt(thread: threading.Thread) -> None:
    if thread.ident is not None and thread.is_alive():
        identifier = ctypes.c_ulong(thread.ident)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(identifier, ctypes.py_object(_Interrupt))
        thread.join(SHARED.poll_seconds)


def _place_of_thread(name: str, thread: threading.Thread) -> str:
    frame = sys._current_frames().get(thread.ident or 0)
    if frame is None:
        return ""
    outermost_first = list(traceback.walk_stack(frame))[::-1]
    from_our_frames = dropwhile(lambda entry: not _is_ours(entry), outermost_first)
    return _place_among(name, _users_frames(from_our_frames))


def _described(name: str, error: BaseException) -> UserCodeError:
    """The error in one line, with a traceback that begins in the user's code."""
    frames = _users_frames(traceback.walk_tb(error.__traceback__))
    description = traceback.TracebackException.from_exception(error)
    description.stack[:] = description.stack[len(description.stack) - len(frames) :]
    text = str(error).partition("\n")[0]
    message = f"{name} raised {type(error).__name__}{_place_among(name, frames)}"
    lines = "".join(description.format()).rstrip()
    return UserCodeError(f"{message}: {text}" if text else message, lines if frames else None)


def _users_frames(outermost_first: Iterable[_Frame]) -> list[_Frame]:
    return list(dropwhile(_is_ours, outermost_first))


def _is_ours(entry: _Frame) -> bool:
    frame, _ = entry
    return str(frame.f_globals.get("__name__")).startswith(OWN_PACKAGES)


def _place_among(name: str, frames: list[_Frame]) -> str:
    """The innermost line in the user's file, which is that of the outermost frame."""
    if not frames:
        return ""
    file = frames[0][0].f_code.co_filename
    lines = [line for frame, line in frames if frame.f_code.co_filename == file]
    return place_text(name, file, lines[-1])
