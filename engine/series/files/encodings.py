"""Text in any common encoding, as UTF-8 with plain line ends."""

import codecs
import re

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    b"\x1f\x8b": "a gzip archive; unpack it first",
    b"%PDF": "a PDF",
    b"\x89HDF": "NetCDF",
    b"CDF\1": "NetCDF",
}
_OTHER_SCRIPTS = ["gb18030", "cp1251", "cp932", "cp949", "cp1253"]


def as_utf8(content: bytes) -> bytes:
    """A text file's bytes in UTF-8, with each line ended by a line feed. Raises ValueError if it is no text."""
    if what := next((what for mark, what in _NOT_TEXT.items() if content.startswith(mark)), None):
        raise ValueError(f"this is not a text file or a workbook, but {what}")
    encoding = _encoding(content)
    if encoding != "utf-8":
        content = content.decode(encoding, errors="replace").encode()
    content = content.replace(codecs.BOM_UTF8, b"").rstrip(b"\0\x1a")
    if b"\0" in content:
        raise ValueError("this is not a text file or a workbook; save it as CSV")
    return content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _encoding(content: bytes) -> str:
    if marked := next((name for mark, name in _MARKS.items() if content.startswith(mark)), None):
        return marked
    even, odd = (content[first:400:2].count(0) for first in (0, 1))
    if max(even, odd) > len(content[:400]) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        return "utf-8" if content.isascii() or content.decode() else ""
    except UnicodeDecodeError:
        # Digits are the same in every code page, so a wrong guess can only garble a name.
        if not (words := re.findall(rb"[^\n]{0,80}[\x80-\xff]{4}[^\n]{0,200}", content[:20_000])):
            return "cp1252"
    import charset_normalizer

    guess = charset_normalizer.from_bytes(b"\n".join(words), cp_isolation=_OTHER_SCRIPTS).best()
    return guess.encoding if guess else "cp1252"
