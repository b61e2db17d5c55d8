"""The bars that are one line high: the tabs, and the key hints at the foot of the screen."""

from collections.abc import Sequence

from textual import events
from textual.content import Content
from textual.message import Message
from textual.style import Style
from textual.widget import Widget

from lstui.tui.keys import active_keys


class TabBar(Widget):
    """A line of tabs, with the selected one in brackets. It is kept in view if not all fit."""

    class Clicked(Message):
        """The user has clicked the tab with this index."""

        def __init__(self, index: int) -> None:
            super().__init__()
            self.index = index

    def __init__(self, id: str, prefix: str = "", corner_texts: Sequence[str] = ()) -> None:
        """`prefix` goes at the left, and the first of `corner_texts` that fits at the right."""
        super().__init__(id=id)
        self._prefix = prefix
        self._corner_texts = corner_texts
        self._titles: Sequence[str] = ()
        self._selected = 0

    def show(self, titles: Sequence[str], selected: int) -> None:
        if titles != self._titles or selected != self._selected:
            self._titles = titles
            self._selected = selected
            self.refresh()

    def render(self) -> Content:
        tabs = [self._tab(index) for index in range(len(self._titles))]
        bar = Content.styled(self._prefix, "bold $accent")
        widths = [tab.cell_length + 1 for tab in tabs]
        room = self.size.width - bar.cell_length
        first = 0
        while first < self._selected and sum(widths[first : self._selected + 1]) > room:
            first += 1
        for index in range(first, len(tabs)):
            bar += (Content(" ") + tabs[index]).stylize(Style.from_meta({"tab": index}))
        free = self.size.width - bar.cell_length
        corner = next((text for text in self._corner_texts if len(text) < free), "")
        return bar + Content.styled(corner.rjust(free), "$text-muted")

    def on_click(self, event: events.Click) -> None:
        if "tab" in event.style.meta:
            self.post_message(self.Clicked(event.style.meta["tab"]))

    def _tab(self, index: int) -> Content:
        title = self._titles[index]
        if index == self._selected:
            return Content.styled(f"[{title}]", "bold $primary")
        return Content(f" {title} ")


class KeyHints(Widget):
    """A footer with as many of the active keys as fit. Textual's own mounts a widget for each."""

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.refresh())

    def render(self) -> Content:
        line = Content()
        for binding in (active.binding for active in active_keys(self.screen)):
            if not binding.show:
                continue
            name = (binding.key_display or "", "bold $accent")
            hint = Content.assemble(" ", name, f" {binding.description} ")
            if line.cell_length + hint.cell_length <= self.size.width:
                line += hint.stylize(Style.from_meta({"key": binding.key}))
        return line

    def on_click(self, event: events.Click) -> None:
        if "key" in event.style.meta:
            self.app.simulate_key(event.style.meta["key"])
