"""The report: one HTML file that needs no server and no network."""

import base64
import hashlib

from limnopulse.charts.results import view_results
from limnopulse.charts.templates import PLOTLY_JS, STATIC_DIR, render
from limnopulse.science.results import Metabolism
from limnopulse.science.site import Site


def render_report(site: Site, metabolism: Metabolism) -> str:
    """The site page's numbers and charts, with styles and scripts inside. Save it as UTF-8."""
    plotly_js, charts_js, styles = (
        path.read_text(encoding="utf-8")
        for path in (PLOTLY_JS, STATIC_DIR / "charts.js", STATIC_DIR / "style.css")
    )
    return render(
        "report.html",
        site=site,
        results=view_results(site, metabolism),
        plotly_js=plotly_js,
        charts_js=charts_js,
        styles=styles,
        icon=_base64((STATIC_DIR / "icon.svg").read_bytes()),
        script_hashes=[
            _base64(hashlib.sha256(script.encode()).digest()) for script in (plotly_js, charts_js)
        ],
    )


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()
