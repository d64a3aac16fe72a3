"""A figure as a file: an image that fills a 16:9 slide, or its numbers."""

import json
import re
from typing import Any

from engine.charts.figure import Figure
from engine.charts.palette import INK

_WIDTH, _HEIGHT = 960, 540
_PNG_PIXELS_PER_UNIT = 2
_TEXT, _MUTED = "#1F2430", "#566070"
_STYLE = {
    "font": "Liberation Sans, Arial, sans-serif",
    "view": {"stroke": None},
    "title": {"anchor": "start", "frame": "bounds", "fontSize": 24, "color": _TEXT, "offset": 14}
    | {"subtitleFontSize": 15, "subtitleColor": _MUTED, "subtitlePadding": 8, "subtitleLineHeight": 20},
    "axis": {"labelFontSize": 14, "titleFontSize": 14, "titleFontWeight": "normal", "titlePadding": 10}
    | {"labelColor": _MUTED, "titleColor": _TEXT, "gridColor": "#E6E8EC", "domain": False, "ticks": False}
    | {"labelPadding": 6},
    "legend": {"labelFontSize": 14, "titleFontSize": 14, "labelColor": _TEXT, "labelLimit": 220},
    "text": {"fontSize": 14},
}


def to_svg(figure: Figure, caption: str) -> str:
    """`caption` says which scenario the figure shows."""
    import vl_convert

    spec = _slide(figure, caption)
    svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
    # Vega-Lite fits stacked panels to a width only, so their height is measured and adjusted.
    for _ in range(3):
        spare = _HEIGHT - float(re.findall(r'height="([\d.]+)"', svg[:500])[0])
        if not spare or not (panels := spec.get("vconcat")):
            break
        for panel in panels:
            panel["height"] += spare / len(panels)
        svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
    return svg


def to_png(figure: Figure, caption: str) -> bytes:
    import vl_convert

    return vl_convert.svg_to_png(to_svg(figure, caption), scale=_PNG_PIXELS_PER_UNIT)


def to_csv(figure: Figure) -> bytes:
    """With a byte-order mark, without which Excel garbles '€'."""
    table = figure.table().rename(columns=_as_text).map(_as_text)
    return table.to_csv(index=False, float_format="%.12g").encode("utf-8-sig")


def file_stem(figure: Figure) -> str:
    return re.sub(r"\W+", "-", figure.title.partition(":")[0].lower()).strip("-")


def _as_text(cell: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell


def _slide(figure: Figure, caption: str) -> dict[str, Any]:
    spec: dict[str, Any] = json.loads(figure.layout.replace(INK, _TEXT))
    if panels := spec.get("vconcat"):
        for panel in panels:
            panel["width"] = _WIDTH
    else:
        spec |= {"width": _WIDTH, "height": _HEIGHT}
    context = " · ".join(filter(None, [figure.key, caption]))
    printable = "".join(each if each.isprintable() else " " for each in context)
    return spec | {
        "datasets": {name: json.loads(rows.to_json(orient="records")) for name, rows in figure.datasets.items()},
        "title": {"text": figure.title, "subtitle": [figure.finding, printable], "limit": _WIDTH - 48},
        "padding": 24,
        "background": "white",
        "config": _STYLE,
    }
