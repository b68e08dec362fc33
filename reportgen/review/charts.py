"""Charts as SVG within the page, where they have its typeface, with words for a screen reader."""

import re
from collections.abc import Mapping
from concurrent.futures import Future
from typing import Any

from reportgen.render.charts.chart_data import Chart

_IMAGE = re.compile(r'<img class="chart" src="/charts/(\w+)\.svg" style="[\w:;.]*" alt="([^"]*)">')
# A stylesheet would reach the whole page, and no two charts may have the same id.
_UNWANTED = re.compile(r"<(style|metadata)\b.*?</\1>|<!--.*?-->|(?<=<g) id=\"[^\"]*\"", re.DOTALL)
_TAG = re.compile("<[^>]*>")
_NAMES = re.compile(r'( id="|href="#|url\(#)')


def _draw(chart: Chart) -> str:
    from reportgen.render.charts.drawing import draw

    return draw(chart).decode()


class ChartDrawer:
    """Draws a page's charts; if `apart`, in a second process while the sheets are composed."""

    def __init__(self, apart: bool) -> None:
        self._worker: Any = None
        self._begun: dict[str, Future[str]] = {}
        self._placed = 0
        if apart:
            from loky import ProcessPoolExecutor

            self._worker = ProcessPoolExecutor(max_workers=1)

    def close(self) -> None:
        if self._worker:
            self._worker.shutdown(kill_workers=True)

    def begin(self, charts: Mapping[str, Chart]) -> None:
        for name, chart in charts.items():
            if self._worker and name not in self._begun:
                self._begun[name] = self._worker.submit(_draw, chart)

    def place(self, html: str, charts: Mapping[str, Chart]) -> str:
        def svg(image: re.Match[str]) -> str:
            if not (chart := charts.get(image[1])):
                return ""
            drawn = self._begun[image[1]].result() if image[1] in self._begun else _draw(chart)
            self._placed += 1
            return _inline(drawn, chart, image[2], f"chart{self._placed}-")

        return _IMAGE.sub(svg, html) if charts else html


def _inline(svg: str, chart: Chart, sentence: str, prefix: str) -> str:
    opening, _, body = svg[svg.index("<svg") :].partition(">")
    box = opening.partition('viewBox="')[2].partition('"')[0]
    body = _TAG.sub(lambda tag: _NAMES.sub(rf"\1{prefix}", tag[0]), _UNWANTED.sub("", body))
    width, height = chart["size"]
    return (
        f'<div class="scrolls"><svg class="chart" width="{width}" height="{height}" '
        f'viewBox="{box}" role="img" aria-label="{sentence}">{body.strip()}</div>'
    )
