"""A list of Vega-Lite charts on standard input, their images on standard output: `python render.py png|svg|pdf`.

With `missing` it takes a font and some characters, and gives those that no font of this computer has.

The renderer embeds a JavaScript engine that never returns its memory, so it gets a short-lived process.
"""

import json
import re
import sys
from collections.abc import Callable
from html import escape
from typing import Any

import vl_convert

_PNG_PIXELS_PER_UNIT = 2  # so that a slide fills a screen of 1920 by 1080 pixels
_IN_NO_FONT = "\U0010fffd"  # the last code point for private use


def _svg(spec: dict[str, Any]) -> str:
    """Vega-Lite fits stacked panels to a width only, so their height is measured and adjusted."""
    panels = spec.get("vconcat", [])
    height = spec.pop("height") if panels else None
    for _ in range(4):
        svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
        if height is None or not (spare := height - float(re.findall(r'height="([\d.]+)"', svg[:500])[0])):
            break
        for panel in panels:
            panel["height"] += spare / len(panels)
    return svg


def _without_a_font(font: str, characters: str) -> str:
    """A character that no font has is drawn as the same box as any other such."""

    def drawn(character: str) -> bytes:
        text = f'<text y="30" font-size="24" font-family="{font}">{escape(character)}</text>'
        return vl_convert.svg_to_png(f'<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40">{text}</svg>')

    box = drawn(_IN_NO_FONT)
    return "".join(each for each in characters if drawn(each) == box)


def _answer(kind: str, request: Any) -> bytes:
    if kind == "missing":
        return json.dumps(_without_a_font(**request)).encode()
    as_bytes: dict[str, Callable[[str], bytes]] = {
        "png": lambda svg: vl_convert.svg_to_png(svg, scale=_PNG_PIXELS_PER_UNIT),
        "svg": str.encode,
        "pdf": vl_convert.svg_to_pdf,
    }
    return b"\0".join(as_bytes[kind](_svg(spec)) for spec in request)


if __name__ == "__main__":
    sys.stdout.buffer.write(_answer(sys.argv[1], json.load(sys.stdin.buffer)))
