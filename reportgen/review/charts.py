"""Charts as SVG within the page, where they have its typeface, with words for a screen reader."""

import re
from collections.abc import Mapping

from reportgen.render.charts.chart_data import Chart
from reportgen.render.charts.drawing import draw

_IMAGE = re.compile(r'<img class="chart" src="/charts/(\w+)\.svg" style="[\w:;.]*" alt="([^"]*)">')


def with_charts(html: str, charts: Mapping[str, Chart]) -> str:
    def svg(image: re.Match[str]) -> str:
        if not (chart := charts.get(image[1])):
            return ""
        rest = draw(chart).decode().removeprefix('<svg xmlns="http://www.w3.org/2000/svg"')
        opening = f'<svg class="chart" role="img" aria-label="{image[2]}"'
        return f'<div class="scrolls">{opening}{rest}</div>'

    return _IMAGE.sub(svg, html) if charts else html
