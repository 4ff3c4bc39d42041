"""The demo's lake: simulated, then sent through the API like any other."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta

import httpx

from limnopulse.errors import NotFound
from limnopulse.formats.gleon import write_table
from limnopulse.science.synthetic.lake import simulate_lake
from limnopulse.science.synthetic.scenarios import demo_lake
from limnopulse.services import access, sites
from limnopulse.services.hosting import Service
from limnopulse.services.processes import ServiceFailed

SLUG = "demo-lake"

# What is being done, how many days are fitted, and of how many.
Report = Callable[[str, int, int | None], None]


def load_demo(service: Service, report: Report) -> None:
    """Return once the lake is fitted. What an earlier start stored is used again."""
    site = _find(service)
    if site is None or site.span is None:
        try:
            _upload(service, report, create=site is None)
        except httpx.TransportError as error:
            raise ServiceFailed(f"The simulated lake could not be uploaded: {error}") from None
        site = _find(service)
    if site is None or site.span is None:
        raise ServiceFailed("The simulated lake has no readings.")
    days = (site.span[1] - site.span[0]).days + 1

    def is_fitted() -> bool:
        backlog = sites.backlogs(service.db, [site])[site.id]
        if backlog.days_failed:
            raise ServiceFailed(backlog.fit_error)
        report("Fitting its days", days - backlog.days_waiting, days)
        return backlog.days_waiting == 0

    service.watch(until=is_fitted)


def _find(service: Service) -> sites.StoredSite | None:
    try:
        return sites.get_site(service.db, access.Caller(signed_in=True), SLUG)
    except NotFound:
        return None


def _upload(service: Service, report: Report, *, create: bool) -> None:
    report("Simulating a lake", 0, None)
    # Two days back, so that the last day has ended in every time zone.
    lake = simulate_lake(demo_lake(datetime.now(UTC).date() - timedelta(days=2)))
    report("Uploading its readings", 0, None)
    with (
        access.temporary_token(service.db, "demo") as token,
        httpx.Client(
            base_url=f"{service.url}/api/v1",
            headers={"Authorization": f"Bearer {token}"},
            timeout=600,
            trust_env=False,
        ) as client,
    ):
        if create:
            keys = lake.site.model_dump(mode="json", exclude_unset=True)
            flags = {"slug": SLUG, "public": True, "simulated": True}
            _check(client.post("/sites", json=keys | flags))
        # One upload is stored whole or not at all, so an interrupted start leaves no half lake.
        table = {"file": ("simulated.csv", write_table(lake.record))}
        _check(client.post(f"/sites/{SLUG}/readings", files=table))


def _check(response: httpx.Response) -> None:
    if not response.is_success:
        raise ServiceFailed(f"The API refused the simulated lake: {response.text}")
