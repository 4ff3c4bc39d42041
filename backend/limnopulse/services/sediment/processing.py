"""Processing a stored deployment, burst by burst."""

import io
import logging
import time
from collections.abc import Iterator
from dataclasses import dataclass
from uuid import UUID

from sqlalchemy import Engine

from limnopulse import __version__
from limnopulse.errors import InputError, NotFound
from limnopulse.formats.sediment import Truncated, read_bursts
from limnopulse.formats.sites import SiteDescription
from limnopulse.science.benthic.settings import DeploymentSettings
from limnopulse.services.fitting import batches, runs
from limnopulse.services.leases import attempt
from limnopulse.services.sediment.fluxes import Values, stored_form
from limnopulse.services.sediment.pieces import PieceReader, stored_pieces
from limnopulse.services.sediment.uploads import water_depth_m
from limnopulse.store import sites
from limnopulse.store.sediment import backlog, deployments

logger = logging.getLogger(__name__)

SAVE_EVERY_S = 1.0
LONGEST_PAUSE_S = 10.0


@dataclass(frozen=True)
class Job:
    """A deployment that is leased to one worker."""

    id: int
    site_id: int
    lease: UUID
    attempt: int
    file_name: str
    size_bytes: int
    settings: DeploymentSettings
    site: SiteDescription
    bursts_done: int  # by earlier attempts


class _LeaseLost(Exception):
    """The deployment was changed, deleted or given to another worker."""


def claim_deployment(db: Engine) -> Job | None:
    with db.begin() as connection:
        row = backlog.claim(connection)
        if row is None:
            return None
        if row["program_version"] != __version__:
            deployments.drop_bursts(connection, row["id"])
            backlog.renew(connection, row["lease"], program_version=__version__)
        site = sites.description_at(connection, row["site_id"], row["revision"])
        return Job(
            **{name: row[name] for name in ("id", "site_id", "lease", "file_name", "size_bytes")},
            attempt=row["attempts"],
            settings=DeploymentSettings.model_validate(row["settings"]),
            site=SiteDescription.model_validate(site),
            bursts_done=deployments.count_bursts(connection, row["id"]),
        )


def process_deployment(db: Engine, job: Job) -> None:
    """A fault in the file ends it. Any other failure is recorded, and retried later."""
    with attempt(
        db,
        job.site_id,
        "Processing",
        job.attempt,
        renew=lambda connection: backlog.renew(connection, job.lease),
        fail=lambda connection, error, wait: backlog.fail(connection, job.lease, error, wait),
    ):
        try:
            _process(db, job)
        except (_LeaseLost, NotFound):
            logger.info("Deployment %s is no longer this worker's", job.id)


def _process(db: Engine, job: Job) -> None:
    file = PieceReader(stored_pieces(db, job.id, job.size_bytes))
    unsaved: list[Values] = []
    warnings, error = [], None
    save_at = time.monotonic() + SAVE_EVERY_S
    try:
        for row in _new_bursts(job, file):
            unsaved += [row] if row else []
            if time.monotonic() >= save_at:
                _save(db, job, unsaved, file.bytes_read)
                _fit_days_that_wait(db)
                save_at = time.monotonic() + SAVE_EVERY_S
    except NotFound:
        raise
    except Truncated as loss:
        warnings.append(str(loss))
    except InputError as fault:
        error = str(fault)
    _save(db, job, unsaved, file.bytes_read)
    with db.begin() as connection:
        backlog.finish(connection, job.lease, warnings, error)


def _new_bursts(job: Job, file: PieceReader) -> Iterator[Values | None]:
    """None stands for a burst that an earlier attempt stored."""
    from limnopulse.science.benthic.process import process_burst

    depth_m = water_depth_m(job.settings, job.site.max_depth_m)
    bursts = read_bursts(io.BufferedReader(file), job.file_name, job.settings, job.site)
    for number, burst in enumerate(bursts, 1):
        is_new = number > job.bursts_done
        yield stored_form(number, process_burst(burst, job.settings, depth_m)) if is_new else None


def _save(db: Engine, job: Job, unsaved: list[Values], bytes_read: int) -> None:
    # An attempt that gets further than the last one starts the count again.
    progress = {"bytes_read": bytes_read, "attempts": 1, "error": None} if unsaved else {}
    with db.begin() as connection:
        if not backlog.renew(connection, job.lease, **progress):
            raise _LeaseLost
        deployments.add_bursts(connection, job.id, unsaved)
    unsaved.clear()


def _fit_days_that_wait(db: Engine) -> None:
    """The reader cannot be put down and taken up again, and this may be the only process."""
    runs.start_nights(db)
    until = time.monotonic() + LONGEST_PAUSE_S
    while time.monotonic() < until and (batch := batches.claim_batch(db)):
        batches.fit_batch(db, batch)
