"""Puts the exhibit's pages together, in the order in which they print."""

from reportgen.exhibits.exhibit import Exhibit, ExhibitType
from reportgen.exhibits.indication import cpi, rate_level, trend
from reportgen.exhibits.indication.inputs import TABLES, Indication
from reportgen.exhibits.outliers import question_years


def write(exhibit: Exhibit[Indication]) -> None:
    experience = exhibit.tables["experience"]
    exhibit.warn_if_stale(experience, "policy_year", least_age=1)
    question_years(
        exhibit, experience, "indemnity_loss_ratio", "medical_loss_ratio", "claim_frequency"
    )
    weights = rate_level.weights_by_year(exhibit)
    trend.check_selections(exhibit)
    exhibit.stop_if_wrong()
    years = list(weights)

    exhibit.opening(years=years)
    summary = exhibit.page("rate_level", "Indicated Change in Rate Level")
    severity_pages = {
        part: exhibit.page("severity", part.capitalize(), lead="Determination of Trend", of=(part,))
        for part in rate_level.PARTS
    }
    cpi_fits = cpi.write(exhibit) if "cpi" in exhibit.tables else None
    frequency = trend.write_frequency(exhibit, years)
    trends = {
        part: trend.write_severity(exhibit, page, part, frequency, cpi_fits)
        for part, page in severity_pages.items()
    }
    rate_level.write(exhibit, summary, weights, trends, frequency.trend_date)


TYPE = ExhibitType("indication", "Indicated Residual Market Rate Change", Indication, TABLES, write)
