"""Keeps a widget showing a value that is stored elsewhere.

Streamlit makes a new widget for each page, and a new slider for each range. A new widget starts at its minimum or
its first option unless its key is written in that run, even though the key still reads as the old widget's value.
So every run writes every key. The exception is a run that a control has started: a write would then pull back a
slider that is still being dragged, or wipe what is being typed in the next field.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

_TAB_KEYS = ("view", "tool")


@dataclass
class _Widgets:
    """Those that the browser is known to hold."""

    page: str = ""
    ranges: dict[str, object] = field(default_factory=dict)
    """By key."""
    was_edited: bool = False
    tabs_before_fault: dict[str, str] = field(default_factory=dict)
    """The open tab of each row of tabs, by key, while a fault takes their place."""


def start_binding(page: str) -> None:
    """Call it at the start of each run."""
    widgets = _widgets()
    if page != widgets.page or not widgets.was_edited:
        widgets.ranges.clear()
    if page != widgets.page:
        widgets.tabs_before_fault.clear()
    widgets.page = page
    widgets.was_edited = False


def bound(widget_key: str, shown: Any, store: Callable[[Any], None], slider_range: object = None) -> dict[str, Any]:
    """Arguments that make a widget show `shown` and hand each new value to `store`."""
    widgets = _widgets()
    is_same_widget = widget_key in widgets.ranges and widgets.ranges[widget_key] == slider_range
    is_shown = widget_key in st.session_state and st.session_state[widget_key] == shown
    if not (is_same_widget and is_shown):
        st.session_state[widget_key] = shown
    widgets.ranges[widget_key] = slider_range

    def on_change() -> None:
        widgets.was_edited = True
        store(st.session_state[widget_key])

    return {"key": widget_key, "on_change": on_change}


def keep_open_tabs() -> None:
    """Call it in a run that shows a fault in place of the tabs, since Streamlit forgets what it does not draw."""
    for key in _TAB_KEYS:
        if title := st.session_state.get(key):
            _widgets().tabs_before_fault[key] = title


def lasting_tabs(titles: list[str], key: str) -> Sequence[Any]:
    """Tabs that open where they were once a fault is corrected. `key` is one of `_TAB_KEYS`."""
    title = _widgets().tabs_before_fault.pop(key, None)
    if title in titles:
        st.session_state[key] = title
    return st.tabs(titles, key=key, on_change="rerun")


def _widgets() -> _Widgets:
    widgets: _Widgets = st.session_state.setdefault("bound widgets", _Widgets())
    return widgets
