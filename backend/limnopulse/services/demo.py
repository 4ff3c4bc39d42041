"""The demo's waters: simulated, then sent through the API like any other."""

from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta

import httpx

from limnopulse.errors import NotFound
from limnopulse.formats.gleon import write_table
from limnopulse.science.record import Record
from limnopulse.science.site import Site
from limnopulse.science.synthetic.estuary import simulate_estuary
from limnopulse.science.synthetic.estuary_scenario import demo_estuary
from limnopulse.science.synthetic.lake import simulate_lake
from limnopulse.science.synthetic.scenarios import demo_lake
from limnopulse.services import access, sites
from limnopulse.services.hosting import Service
from limnopulse.services.processes import ServiceFailed

# What is being done, how many days are fitted, and of how many.
Report = Callable[[str, int, int | None], None]


def _lake(last_day: date) -> tuple[Site, Record]:
    lake = simulate_lake(demo_lake(last_day))
    return lake.site, lake.record


def _estuary(last_day: date) -> tuple[Site, Record]:
    estuary = simulate_estuary(demo_estuary(last_day))
    return estuary.site.with_model(method="fourier"), estuary.record


# The estuary is quick to make, so the worker fits it while the lake is being simulated.
_WATERS = {"estuary": _estuary, "lake": _lake}


def load_demo(service: Service, report: Report) -> None:
    """Return once every water is fitted. What an earlier start stored is used again."""
    stored = [_load(service, report, kind) for kind in _WATERS]
    days = sum((site.span[1] - site.span[0]).days + 1 for site in stored if site.span)

    def is_fitted() -> bool:
        backlogs = sites.backlogs(service.db, stored).values()
        for backlog in backlogs:
            if backlog.days_failed:
                raise ServiceFailed(backlog.fit_error)
        waiting = sum(backlog.days_waiting for backlog in backlogs)
        report("Fitting their days", days - waiting, days)
        return waiting == 0

    service.watch(until=is_fitted)


def _load(service: Service, report: Report, kind: str) -> sites.StoredSite:
    site = _find(service, kind)
    if site is None or site.span is None:
        try:
            _upload(service, report, kind, create=site is None)
        except httpx.TransportError as error:
            raise ServiceFailed(f"The simulated {kind} could not be uploaded: {error}") from None
        site = _find(service, kind)
    if site is None or site.span is None:
        raise ServiceFailed(f"The simulated {kind} has no readings.")
    return site


def _slug(kind: str) -> str:
    return f"demo-{kind}"


def _find(service: Service, kind: str) -> sites.StoredSite | None:
    try:
        return sites.get_site(service.db, access.Caller(signed_in=True), _slug(kind))
    except NotFound:
        return None


def _upload(service: Service, report: Report, kind: str, *, create: bool) -> None:
    report(f"Simulating the {kind}", 0, None)
    # Two days back, so that the last day has ended in every time zone.
    site, record = _WATERS[kind](datetime.now(UTC).date() - timedelta(days=2))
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
            keys = site.model_dump(mode="json", exclude_unset=True)
            flags = {"slug": _slug(kind), "public": True, "simulated": True}
            _check(client.post("/sites", json=keys | flags), kind)
        # One upload is stored whole or not at all, so an interrupted start leaves no half record.
        table = {"file": ("simulated.csv", write_table(record))}
        _check(client.post(f"/sites/{_slug(kind)}/readings", files=table), kind)


def _check(response: httpx.Response, kind: str) -> None:
    if not response.is_success:
        raise ServiceFailed(f"The API refused the simulated {kind}: {response.text}")
