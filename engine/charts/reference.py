"""The reference of inputs and results, written from the schema: `make docs`."""

import json
from collections.abc import Iterator
from typing import Any

from engine.scenario.fields import Input
from engine.scenario.keys import all_inputs
from engine.studies import STUDIES
from engine.studies.base import Study

_INTRODUCTION = """# Input and result reference

Generated from the schema by `make docs`. An omitted key takes the default shown here, which may differ from
a preset's value. Shares and rates are fractions in files and results, and percentages on screen.
`N` stands for a list entry's position, from 0, or its name."""


def reference_markdown() -> str:
    """The text of `docs/reference.md`: each study's inputs and metrics, as tables."""
    return "\n".join([_INTRODUCTION, *(line for study in STUDIES.values() for line in _study_lines(study))]) + "\n"


def _study_lines(study: Study[Any]) -> Iterator[str]:
    header = "| Key | Meaning | Unit | Default | Allowed |\n|---|---|---|---|---|"
    yield f"\n## {study.title} inputs\n\n{header}"
    for key, spec in all_inputs(study.scenario_class):
        if spec.section and "." not in key:
            yield f"\n### `[{key}]` {spec.label}\n\n{header}"
        else:
            meaning = f"{spec.label}. {spec.help}".strip()
            yield f"| `{key}` | {meaning} | {_unit(spec.unit)} | {_default(spec)} | {spec.allowed()} |"
    yield f"\n## {study.title} metrics\n"
    yield f"The objective is `{study.objective}`. A metric that does not apply is `null`.\n"
    yield "| Metric | Meaning | Unit |\n|---|---|---|"
    for name, measure in study.measures.items():
        yield f"| `{name}` | {measure.label}. {measure.help} | {_unit(measure.unit)} |"


def _unit(unit: str) -> str:
    return unit.replace("{currency}", "money").replace("%", "fraction")


def _default(spec: Input) -> str:
    if spec.default is ...:
        return "required"
    if spec.default is None:
        return f"none: {spec.when_empty}"
    return "see below" if spec.kind == "section" else f"`{json.dumps(spec.default)}`"


if __name__ == "__main__":
    print(reference_markdown(), end="")
