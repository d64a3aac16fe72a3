"""The studies. Adding one to `STUDIES` gives it the command line, sweeps, a home-page card and a reference."""

from typing import Any

from engine.studies.base import Study
from engine.studies.microgrid.study import Microgrid

STUDIES: dict[str, Study[Any]] = {study.name: study for study in [Microgrid()]}
