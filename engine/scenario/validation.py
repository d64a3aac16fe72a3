"""Validate raw inputs, and turn pydantic's errors into faults that say what is allowed."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from engine.scenario.faults import Fault, InputError
from engine.scenario.fields import Section
from engine.scenario.keys import find_input, unknown_key_problem
from engine.scenario.limits import check_shape

MAX_FAULTS = 100  # finding the likely key for a mistyped one takes milliseconds

Validated = TypeVar("Validated", bound=Section)


def validate(section_class: type[Validated], values: Mapping[str, Any]) -> Validated:
    """Raises InputError with every fault, up to `MAX_FAULTS` of them."""
    check_shape(values)
    try:
        return section_class.model_validate(values)
    except ValidationError as error:
        details = error.errors()
    # pydantic also calls a list too short when it has dropped a faulty entry, which is reported already.
    details = [each for each in details if each["type"] != "too_short"] or details
    faults = {str(fault): fault for each in details[:MAX_FAULTS] for fault in _faults(section_class, each)}
    listed = list(faults.values())
    if len(details) > MAX_FAULTS:
        listed.append(Fault("scenario", None, f"has more faults; only the first {MAX_FAULTS} are listed"))
    raise InputError(*listed)


def _faults(section_class: type[Section], error: ErrorDetails) -> Iterator[Fault]:
    key = ".".join(map(str, error["loc"]))
    value = error["input"]
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        yield from cause.faults
    elif cause is not None:
        yield Fault(key, value if isinstance(value, int | float | str) else None, str(cause))
    elif error["type"] == "extra_forbidden":
        while isinstance(value, Mapping) and len(value) == 1:  # name the whole key that the user typed
            [(name, value)] = value.items()
            key = f"{key}.{name}"
        yield Fault(key, value, unknown_key_problem(section_class, key))
    else:
        named = key
        while (spec := find_input(section_class, named)) is None:  # the fault is inside a list of pairs
            named = named.rpartition(".")[0]
        if error["type"] == "missing" and named == key:
            yield Fault(key, None, f"is missing; it must be {spec.allowed()}")
        else:
            yield Fault(named, value, f"must be {spec.allowed()}")
