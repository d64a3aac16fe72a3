"""What is wrong with an input, in words that the user can act on."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Fault:
    key: str
    value: Any
    """None when the fault is not about one value."""
    problem: str

    def __str__(self) -> str:
        if self.value is None:
            return f"{self.key}: {self.problem}"
        value = str(self.value).lower() if isinstance(self.value, bool) else repr(self.value)
        return f"{self.key} = {value if len(value) <= 160 else value[:157] + '...'}: {self.problem}"


class InputError(ValueError):
    """Bad input. `faults` holds every fault that was found."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that a mistyped or shortened one most likely means."""
    known = list(known)
    completions = [each for each in known if name and each.startswith(name)]
    return next(iter(completions or difflib.get_close_matches(name, known, n=1)), None)
