"""A site's days: midnight to midnight at UTC + round(longitude / 15) hours."""

from datetime import UTC, date, datetime, time, timedelta

DEGREES_PER_HOUR = 15
HOUR_S, DAY_S = 3600, 86_400
HOURS_PER_DAY = 24
WEEK_DAYS, YEAR_DAYS = 7, 365.2425


def day_offset(longitude: float) -> timedelta:
    """How far the site's day is ahead of UTC."""
    return timedelta(hours=round(longitude / DEGREES_PER_HOUR))


def day_start(day: date, longitude: float) -> datetime:
    """The UTC instant at which the day begins."""
    return datetime.combine(day, time(), UTC) - day_offset(longitude)


def day_bounds(first: date, last: date, longitude: float) -> tuple[datetime, datetime]:
    """The UTC instants at which the first day begins and the last one ends."""
    return day_start(first, longitude), day_start(last + timedelta(days=1), longitude)


def day_of(instant: datetime, longitude: float) -> date:
    """The site's day that holds an instant."""
    return (instant.astimezone(UTC) + day_offset(longitude)).date()


def day_in_words(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def offset_name(offset: timedelta) -> str:
    hours, minutes = divmod(abs(offset) // timedelta(minutes=1), 60)
    sign = "−" if offset < timedelta() else "+"
    return f"UTC{sign}{hours}:{minutes:02d}".removesuffix(":00") if offset else "UTC"
