"""What every chart is drawn with."""

from typing import Any

from matplotlib.axes import Axes

INK, ACCENT, PALE = "#1a1a1a", "#1f3f66", "#b9c4d2"

# The room that a chart needs round its plot, in pixels: left, right, bottom and top.
Margins = tuple[float, float, float, float]


def label(axes: Axes, text: str, at: Any, offset: tuple[float, float], **style: Any) -> None:
    style |= {"textcoords": "offset points", "annotation_clip": False}
    axes.annotate(text, at, xytext=offset, **style)
