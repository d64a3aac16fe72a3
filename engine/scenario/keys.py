"""Dotted keys such as `finance.discount_rate`: what they name, and reading and setting by them.

An entry of a list is named by its position or by its name: `periods.0.price`, `periods.peak.price`.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from engine.scenario.faults import Fault, InputError, nearest, shortened
from engine.scenario.fields import Input, Section, inputs_of
from engine.scenario.limits import MAX_DEPTH, MAX_DIGITS, TOO_DEEP, parse_toml


def all_inputs(section_class: type[Section], prefix: str = "") -> Iterator[tuple[str, Input]]:
    """Every input and section below `section_class`, in the schema's order. `N` stands for a list entry."""
    for name, spec in inputs_of(section_class).items():
        yield prefix + name, spec
        if spec.section:
            yield from all_inputs(spec.section, f"{prefix}{name}.{'N.' if spec.kind == 'sections' else ''}")


def find_input(section_class: type[Section], key: str) -> Input | None:
    """The definition of the input under a dotted key, or None if there is no such input."""
    name, _, rest = key.partition(".")
    spec = inputs_of(section_class).get(name)
    if spec and spec.kind == "sections":
        rest = rest.partition(".")[2]
    if spec is None or not rest:
        return spec
    return find_input(spec.section, rest) if spec.section else None


def unknown_key_problem(section_class: type[Section], key: str) -> str:
    """What to say of an unknown key: the one that was likely meant, or else those beside it."""
    parent, dot, name = key.rpartition(".")
    spec = find_input(section_class, parent)
    siblings = inputs_of(spec.section if spec and spec.section else section_class)
    everywhere = [known for known, _ in all_inputs(section_class)]
    namesakes = [known for known in everywhere if known.endswith(f".{name}")]
    sibling = nearest(name, siblings) if spec or not parent else None
    if sibling:
        guess: str | None = parent + dot + sibling
    else:
        guess = nearest(key, namesakes or everywhere) or next(iter(namesakes), None)
    if guess:
        return f"unknown key; did you mean {guess}?"
    return f"unknown key; the keys here are {', '.join(siblings)}"


def parse_value(text: str) -> Any:
    """A TOML value, or else a bare word."""
    try:
        return parse_toml(f"value = {text}")["value"]
    except ValueError:
        return text.strip()


def value_at(node: Any, key: str) -> Any:
    """The value under `key` in a scenario, or in the tables that `with_value` returns."""
    for name in key.split("."):
        if isinstance(node, list | tuple):
            node = node[_position(node, name, key)]
        else:
            node = node[name] if isinstance(node, Mapping) else getattr(node, name)
    return node


def with_value(root: Mapping[str, Any] | Section, key: str, value: Any) -> dict[str, Any]:
    """A copy with one value replaced, not yet validated. Sections off the path are shared, not copied."""
    if key.count(".") >= MAX_DEPTH:
        raise InputError(Fault(key, None, TOO_DEEP))
    if isinstance(value, np.generic):
        value = value.item()
    return dict(_replace(root, key.split("."), value, key))


def _replace(node: Any, path: Sequence[str], value: Any, key: str) -> Any:
    if not path:
        return value
    name, *rest = path
    if isinstance(node, list | tuple):
        at = _position(node, name, key)
        return [*node[:at], _replace(node[at], rest, value, key), *node[at + 1 :]]
    if isinstance(node, Section):
        node = vars(node)
    elif isinstance(node, int | float) and name == "periods":
        node = {"default": node}  # a flat price is short for a tariff with only a default
    elif not isinstance(node, Mapping):
        node = {}
    return {**node, name: _replace(node.get(name), rest, value, key)}


def _position(entries: Sequence[Any], name: str, key: str) -> int:
    names = [each.get("name") if isinstance(each, Mapping) else getattr(each, "name", None) for each in entries]
    if name in names:
        return names.index(name)
    if name.isdecimal() and len(name) <= MAX_DIGITS and int(name) < len(entries):
        return int(name)
    labels = [each if isinstance(each, str) and each else str(position) for position, each in enumerate(names)]
    known = shortened(", ".join(labels)) or "none"
    raise InputError(Fault(key, None, f"the list has no entry {shortened(name)!r}; its entries are: {known}"))
