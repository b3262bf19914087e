"""The theme of every Plotly figure, and the one way in which a figure reaches a page."""

import html
import json
from collections.abc import Mapping
from typing import Any

from markupsafe import Markup
from plotly.utils import PlotlyJSONEncoder

from keelplan_frontend.design import palette

FONT = 'Inter, -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'

_AXIS = {
    "automargin": True,
    "fixedrange": True,
    "gridcolor": "#eceeee",
    "linecolor": "#87929b",
    "zeroline": False,
    "title": {"standoff": 10, "font": {"size": 12}},
}
THEME = {
    "layout": {
        "font": {"family": FONT, "size": 12, "color": palette.INK_SOFT},
        "colorway": palette.CATEGORIES,
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": {"l": 8, "r": 12, "t": 8, "b": 8},
        "xaxis": {**_AXIS, "showgrid": False, "showline": True, "ticks": "outside", "ticklen": 4},
        "yaxis": {**_AXIS, "ticklabelstandoff": 6},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "hoverlabel": {
            "bgcolor": "#ffffff",
            "bordercolor": palette.LINE,
            "font": {"family": FONT, "color": palette.INK},
            "namelength": -1,
        },
        "bargap": 0.25,
        "dragmode": False,
    }
}


def figure_data(figure: Any) -> dict[str, Any]:
    """A `go.Figure`, or a dict of `data` and `layout`, themed and with its text kept as text.

    Plotly reads tags in any label. So every string is escaped, and a line break is a newline.
    Only `hovertemplate` and `texttemplate` keep their markup: never build one from users' text,
    but name that text there as `%{text}`, `%{customdata}` or `%{fullData.name}`.
    """
    parts = figure if isinstance(figure, Mapping) else figure.to_plotly_json()
    layout = {key: value for key, value in parts.get("layout", {}).items() if key != "template"}
    plain = json.dumps({"data": parts["data"], "layout": layout}, cls=PlotlyJSONEncoder)
    escaped: dict[str, Any] = _as_text(json.loads(plain))
    escaped["layout"]["template"] = THEME
    return escaped


def script_json(value: Any) -> Markup:
    """JSON that cannot end the `<script type="application/json">` element that holds it."""
    text = json.dumps(value, separators=(",", ":"), ensure_ascii=False)
    return Markup(text.replace("<", "\\u003c"))


def _as_text(value: Any) -> Any:
    if isinstance(value, str):
        return html.escape(value, quote=False).replace("\n", "<br>")
    if isinstance(value, list):
        return [_as_text(item) for item in value]
    if isinstance(value, dict):
        return {
            key: item if key in ("hovertemplate", "texttemplate") else _as_text(item)
            for key, item in value.items()
        }
    return value
