"""What is wrong with an input, in words that the user can act on."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

_MOST_CHARACTERS = 160  # two lines of a terminal


@dataclass(frozen=True)
class Fault:
    """One problem with the input under a dotted key. As text it is a line of an error message."""

    key: str
    value: Any
    """None when the fault is not about one value."""
    problem: str

    def __str__(self) -> str:
        key = _shortened_key(self.key)
        if self.value is None:
            return f"{key}: {self.problem}"
        return f"{key} = {shortened(_value_text(self.value))}: {self.problem}"


class InputError(ValueError):
    """Bad input. `faults` holds every fault that was found."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def shortened(text: str) -> str:
    """A user's text, cut to a length that suits a message."""
    if len(text) <= _MOST_CHARACTERS:
        return text
    return text[: _MOST_CHARACTERS - 3] + "..."


def _shortened_key(key: str) -> str:
    """It may be a file's path, whose end matters as much as its start."""
    if len(key) <= 2 * _MOST_CHARACTERS:
        return key
    return shortened(key) + key[-_MOST_CHARACTERS:]


def _value_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    try:
        return repr(value)
    except (ValueError, RecursionError):  # Python prints neither thousands of digits nor of levels
        return "..."


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that a mistyped or shortened one most likely means."""
    known = list(known)
    completions = [each for each in known if name and each.startswith(name)]
    return next(iter(completions or difflib.get_close_matches(name, known, n=1)), None)
