"""Columns of text as numbers, whatever marks their decimals and their thousands."""

import re
from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.runtime.arrays import Floats, Integers
from engine.series.files.cells import affixes
from engine.series.files.grid import Texts, flags
from engine.series.files.table import Question

_PLAIN = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
_MARKS = {"point": (".", ","), "comma": (",", ".")}
"""For decimals, and for thousands."""


def read_numbers(
    columns: Mapping[int, Texts], lines: Integers, decimal: str | None, likely: str | None
) -> tuple[dict[int, Floats], tuple[str, ...]]:
    """NaN stands for any cell that holds no number. `likely` is the mark that the file's separator suggests."""
    tidied = {place: _tidied(texts) for place, texts in columns.items()}
    proved = {place: decimal or _proved_mark(texts) for place, texts in tidied.items()}
    elsewhere = set(filter(None, proved.values()))
    numbers = {}
    notes = []
    for place, texts in tidied.items():
        mark = proved[place] or (min(elsewhere) if len(elsewhere) == 1 else None)
        if mark is None:
            mark, note = _likely_mark(texts, lines, likely)
            notes += note
        numbers[place] = _parsed(texts, mark)
    return numbers, tuple(notes[:1])


def _holds(texts: Texts, pattern: str) -> int:
    return int(pc.sum(pc.match_substring_regex(texts, pattern)).as_py() or 0)


def _tidied(texts: Texts) -> Texts:
    """Without spaces between thousands, and without the unit that the first number has."""
    if not _holds(texts, r"[^-+\d.,eE]|\d-$"):
        return texts
    texts = pc.utf8_normalize(texts, "NFKC") if _holds(texts, r"[\x{ff10}-\x{ff19}]") else texts
    texts = pc.replace_substring_regex(texts, r"^\((.*)\)$|^(.*\d)-$", r"-\1\2")  # as accountants write a minus
    first = pc.index(pc.match_substring_regex(texts, r"\d"), True).as_py()
    before, after = map(re.escape, affixes(texts[max(first, 0)].as_py()))
    if before or after:
        texts = pc.replace_substring_regex(texts, rf"^(-?){before}\s*(.*?)[\s\x{{a0}}]*{after}$", r"\1\2")
    texts = pc.replace_substring_regex(texts, "^[−–-] ?", "-")
    return pc.replace_substring_regex(texts, r"[ \x{a0}\x{202f}'’](\d{3})", r"\1")


def _fitting(mark: str) -> str:
    decimals, thousands = map(re.escape, _MARKS[mark])
    return rf"^[-+]?(\d*|[1-9]\d{{0,2}}({thousands}\d{{2,3}})*{thousands}\d{{3}})({decimals}\d*)?([eE][-+]?\d+)?$"


def _proved_mark(texts: Texts) -> str | None:
    """The mark under which more cells are numbers."""
    if not pc.any(pc.match_substring(texts, ",")).as_py():
        return "point" if _holds(texts, r"\.(\d{1,2}|\d{4,})($|[eE])|^-?(0?|\d{4,})\.\d") else None
    point, comma = (_holds(texts, _fitting(mark)) for mark in _MARKS)
    if point == comma:
        return None
    return "point" if point > comma else "comma"


def _likely_mark(texts: Texts, lines: Integers, likely: str | None) -> tuple[str, list[str]]:
    """Every mark has three digits after it. Rounding would give them to all values, or leave some with fewer."""
    has_commas = bool(_holds(texts, r"\d,\d"))
    is_marked = flags(pc.match_substring_regex(texts, r"\d,\d" if has_commas else r"\d\.\d"))
    if not is_marked.any():
        return "point", []
    at = int(is_marked.argmax())
    has_whole = bool(_holds(texts, r"^-?[1-9]\d{0,2}$"))
    cell = texts[at].as_py()[:40]
    if not has_commas and (not has_whole or is_marked.sum() < 10 or likely == "workbook"):
        notes = [f"The point in {cell!r} is read as a decimal point."] if likely == "comma" else []
        return "point", notes
    if has_commas and likely == ("point" if has_whole else "comma"):
        return likely, [f"The comma in {cell!r} is read as marking {'thousands' if has_whole else 'decimals'}."]
    mark = "comma" if has_commas else "point"
    raise Question(
        "decimal",
        f"line {lines[at]} has {cell!r}, where the {mark} could mark decimals or thousands; "
        'is the decimal mark a "point" or a "comma"?',
    )


def _parsed(texts: Texts, mark: str) -> Floats:
    if mark == "comma" or pc.any(pc.match_substring(texts, ",")).as_py():
        decimals, thousands = _MARKS[mark]
        usual = pc.replace_substring(pc.replace_substring(texts, thousands, ""), decimals, ".")
        texts = pc.if_else(pc.match_substring_regex(texts, _fitting(mark)), usual, None)
    try:
        numbers = texts.cast(pa.float64())
    except pa.ArrowInvalid:
        numbers = pc.if_else(pc.match_substring_regex(texts, _PLAIN), texts, None).cast(pa.float64())
    values = numbers.to_numpy(zero_copy_only=False)
    return np.where(np.abs(values) < 1e100, values, np.nan)
