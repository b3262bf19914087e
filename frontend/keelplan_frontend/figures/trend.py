"""The airport's PCI over the years."""

from collections.abc import Sequence

from keelplan.condition.airport import TrendPoint
from keelplan_frontend.design import palette
from keelplan_frontend.design.formats import percent
from keelplan_frontend.figures.parts import Figure


def trend_figure(trend: Sequence[TrendPoint]) -> Figure:
    """A year in which less than half of the area had a rating gets a hollow marker."""
    years, pcis = [point.year for point in trend], [round(point.pci, 1) for point in trend]
    fills = [palette.ACCENT if point.rated_share >= 0.5 else "#ffffff" for point in trend]
    trace = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": years,
        "y": pcis,
        "customdata": [percent(point.rated_share) for point in trend],
        "line": {"color": palette.ACCENT, "width": 2.5},
        "marker": {"size": 8, "color": fills, "line": {"color": palette.ACCENT, "width": 2}},
        "cliponaxis": False,
        "hovertemplate": "PCI %{y} in %{x}<br>%{customdata} of the area rated<extra></extra>",
    }
    floor = max(0, min(60, min(pcis) // 10 * 10 - 10))
    x_axis = {"tickformat": "d", **({"dtick": 1} if years[-1] - years[0] <= 8 else {})}
    y_axis = {"range": [floor, 101], "title": {"text": "PCI"}}
    return {"data": [trace], "layout": {"xaxis": x_axis, "yaxis": y_axis, "showlegend": False}}
