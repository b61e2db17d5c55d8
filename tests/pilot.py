"""Driving the TUI with real keys, and reading its screen."""

import asyncio
import time
from contextlib import asynccontextmanager

from textual.events import Key, MouseDown, MouseUp
from textual.notifications import Notify

from lstui.records.listing import current_attempts
from lstui.runner.ending import ask_to_stop
from lstui.runner.planning.request import Request
from lstui.tui.app import LstuiApp

SIZES = [(80, 24), (160, 50)]
KEY_NAMES = {"/": "slash", ":": "colon", "?": "question_mark"}


class User:
    """Presses keys in the app, and waits for what they bring up.

    Attributes:
        notifications: All that the app has shown. Its own list drops each after a few seconds.
    """

    def __init__(self, app):
        self.app = app
        self.notifications = []

    def record_notification(self, message):
        if isinstance(message, Notify):
            self.notifications.append(message.notification)

    @property
    def strips(self):
        return self.app.screen._compositor.render_strips()

    @property
    def screen(self):
        return "\n".join(strip.text for strip in self.strips)

    @property
    def errors(self):
        return [shown.message for shown in self.notifications if shown.severity == "error"]

    def presses(self, *keys):
        """Press the keys all at once, as they arrive over a slow connection."""
        for key in keys:
            self.app.post_message(Key(KEY_NAMES.get(key, key), _character_of(key)))

    def types(self, text):
        self.presses(*("space" if character == " " else character for character in str(text)))

    def clicks(self, text):
        lines = self.screen.splitlines()
        y = next(number for number, line in enumerate(lines) if text in line)
        for event in (MouseDown, MouseUp):
            self.app.post_message(
                event(None, lines[y].index(text), y, 0, 0, 1, False, False, False)
            )

    async def sees(self, *texts, but=None):
        """Wait until the screen has all of `texts`, and does not have `but`."""

        def is_shown():
            screen = self.screen
            return all(text in screen for text in texts) and not (but and but in screen)

        await self.waits(is_shown)

    async def waits(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline, f"{self.errors}\n{self.screen}"
            await asyncio.sleep(0.05)


def _character_of(key):
    if key == "space":
        return " "
    return key if len(key) == 1 else None


@asynccontextmanager
async def opened(runs, *specs, size=SIZES[0], errors=(), stop=True, **request):
    """Run the app and yield its user. It must show one error for each text in `errors`."""
    app = LstuiApp(Request(runs, tuple(map(str, specs)), **request))
    user = User(app)
    try:
        async with app.run_test(size=size, message_hook=user.record_notification):
            yield user
            assert len(user.errors) == len(errors), user.errors
            assert all(part in whole for part, whole in zip(errors, user.errors, strict=True))
            # A real exit cancels the workers before it removes the widgets; run_test does not.
            app.exit()
            await user.waits(lambda: not app.is_running)
    finally:
        if stop:
            ask_to_stop(
                run.folder for run in current_attempts(runs, print) if run.record.status.active
            )
