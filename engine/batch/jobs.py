"""One row of a batch: what to solve, and its figures or its error."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from engine.runtime.disk import source_digest
from engine.scenario.base import DataFile, Scenario
from engine.scenario.columns import Layout
from engine.scenario.faults import Fault, InputError
from engine.scenario.files import preset_names, read_data_file
from engine.scenario.series import SERIES
from engine.series.files.formats import read_table
from engine.series.own_site import OwnSite
from engine.studies.solving import load, solve

Row = dict[str, Any]
_NOT_DATA = (".md", ".toml", ".pdf", ".png", ".jpg", ".ini", ".db")


class Parcel(NamedTuple):
    """All that a worker needs, data included."""

    scenario: Scenario
    site_name: str
    site_files: tuple[DataFile, ...]
    corrections: Mapping[str, Any]
    """Inputs of the site's columns, by dotted key."""
    solver: str
    seed: int
    program: str

    @property
    def fingerprint(self) -> str:
        """A row is reused only if its inputs, its data and the program are all the same."""
        files = [file.digest for file in (*self.scenario.data_files, *self.site_files)]
        inputs = self.scenario.model_dump_json()
        parts = (inputs, self.site_name, files, self.corrections, self.solver, self.seed, self.program)
        digest = hashlib.sha256(repr(parts).encode()).hexdigest()
        return f"f{digest[:19]}"  # the letter keeps it text in a spreadsheet


@dataclass(frozen=True)
class Job:
    """One scenario at one site. It names its files, and reads them only in `parcel`."""

    source: str
    site: Path | None
    overrides: Mapping[str, Any]
    solver: str
    seed: int

    @property
    def labels(self) -> Row:
        """The cells that tell its row from the others."""
        return {"scenario": self.source, "site": self.site.name if self.site else ""}

    def parcel(self) -> Parcel:
        """Read its files. Raises ValueError."""
        corrections = {
            key: value for key, value in self.overrides.items() if self.site and self._corrects_a_site(key)
        }
        scenario = load(
            self.source, {key: value for key, value in self.overrides.items() if key not in corrections}
        )
        paths = []
        if self.site is not None:
            paths = _entries(self.site) if self.site.is_dir() else [self.site]
        files = tuple(DataFile(path.name, read_data_file(str(path)).content) for path in paths if path.is_file())
        return Parcel(scenario, self.labels["site"], files, corrections, self.solver, self.seed, source_digest())

    def _corrects_a_site(self, key: str) -> bool:
        found = re.fullmatch(rf"(series\.(?:{'|'.join(SERIES)}))\.(?!file$)\w+", key)
        return bool(found and f"{found[1]}.file" not in self.overrides and found[1] not in self.overrides)


def jobs_of(
    sources: Sequence[str], sites: str | None, overrides: Mapping[str, Any], solver: str, seed: int
) -> list[Job]:
    """A folder among `sources` stands for its scenarios. Each file or folder in `sites` is a site."""
    scenarios: list[str] = []
    for source in sources:
        inside = []
        if source not in preset_names() and Path(source).is_dir():
            inside = sorted(str(path) for kind in ("toml", "zip") for path in Path(source).glob(f"*.{kind}"))
        scenarios += inside or [source]
    places: Sequence[Path | None] = [None]
    if sites is not None:
        places = _entries(Path(sites)) if Path(sites).is_dir() else []
    if not places:
        raise InputError(
            Fault("--sites", sites, "must be a folder with a data file, or a folder of them, for each site")
        )
    return [Job(source, site, overrides, solver, seed) for source in scenarios for site in places]


def row_of(parcel: Parcel) -> Row:
    """Solve a parcel, and give its figures or its error. It runs in a worker, and never raises."""
    try:
        if parcel.program != source_digest():
            raise ValueError("the worker runs another version of Hybrid Explorer; install the same one on it")
        scenario, remarks = _at_site(parcel) if parcel.site_name else (parcel.scenario, [])
        result = solve(scenario, solver=parcel.solver, seed=parcel.seed)
        figures = {"status": result.status, "gap": result.gap, "objective": result.objective}
        return figures | result.design | result.metrics | {"warnings": " ".join([*remarks, *result.warnings])}
    except Exception as error:
        return error_row(error)


def error_row(error: BaseException) -> Row:
    """An error as a cell of one line. Any but bad input is named by its type too."""
    text = str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
    return {"error": "; ".join(text.splitlines())}


def _entries(folder: Path) -> list[Path]:
    return sorted(
        path for path in folder.iterdir() if path.name[0] not in ".~_" and path.suffix.lower() not in _NOT_DATA
    )


def _at_site(parcel: Parcel) -> tuple[Scenario, list[str]]:
    """The site's series take the place of the scenario's, which supplies the rest."""
    site = OwnSite(parcel.site_name)
    sources = parcel.scenario.value("series")
    layout = {}
    for key, value in parcel.corrections.items():
        option = key.rpartition(".")[2]
        if option in Layout.model_fields:
            layout[option] = value
    for given in parcel.site_files:
        folder = "sites" if given.name == site.name else site.name  # apart from the scenario's own files
        file = DataFile(f"{folder}/{given.name}", given.content)
        site.add(file)
        site.options[file.name] = dict(layout)
        try:
            read_table(file, Layout.model_validate(layout))
        except ValueError as problem:
            raise ValueError(f"{file.name}: {problem}") from None
    own = {name: source for name, source in site.inputs(type(sources)).items() if isinstance(source, dict)}
    if not own:
        raise ValueError("no column of its files is named like a series that this study uses; see `inspect`")
    values = {f"series.{name}": source for name, source in own.items()} | {"series.name": site.name[:60]}
    for key, value in parcel.corrections.items():
        _, role, _ = key.split(".")
        if own.get(role) or getattr(sources, role, None):
            values[key] = value
    used = ", ".join(f"{name} ({source.get('column') or source['file']})" for name, source in own.items())
    return parcel.scenario.with_values(values, site.files), [f"From the site's files: {used}."]
