"""Finding and deleting a site's eddy-covariance deployments."""

from datetime import datetime
from typing import Self

from pydantic import BaseModel, Field
from sqlalchemy import Connection, Engine, RowMapping

from limnopulse.errors import NotFound
from limnopulse.science.benthic.settings import DeploymentSettings
from limnopulse.services.fitting.runs import Status
from limnopulse.services.sites.registry import StoredSite
from limnopulse.store.sediment import deployments

MOST_DEPLOYMENTS_LISTED = 200


class Deployment(BaseModel):
    id: int
    name: str
    status: Status
    progress: float = Field(description="The share of the file that is processed, from 0 to 1")
    error: str | None = Field(description="Why it failed; until then, why it is tried again")
    warnings: list[str]

    file_name: str
    size_bytes: int
    sha256: str
    layout: str
    rate_hz: float
    has_oxygen: bool
    notes: list[str] = Field(description="How the file was understood")

    start: datetime | None = Field(description="Of the first burst")
    end: datetime | None = Field(description="Of the last burst so far")
    bursts: int
    good_bursts: int

    settings: DeploymentSettings
    site_revision: int = Field(description="The site's settings that stand in for missing ones")
    program_version: str | None = Field(description="That processed the bursts")
    received_at: datetime
    finished_at: datetime | None

    @classmethod
    def from_row(cls, row: RowMapping) -> Self:
        status: Status = "running" if row["leased"] else "queued"
        if row["finished_at"]:
            status = "failed" if row["error"] else "done"
        derived = {
            "status": status,
            "progress": 1 if status == "done" else row["bytes_read"] / row["size_bytes"],
            "sha256": row["sha256"].hex(),
            "site_revision": row["revision"],
        }
        return cls.model_validate({**row, **row["look"], **derived})


def list_deployments(
    db: Engine, site: StoredSite, limit: int = MOST_DEPLOYMENTS_LISTED, offset: int = 0
) -> list[Deployment]:
    """The newest upload first."""
    with db.connect() as connection:
        rows = deployments.page(connection, site.id, limit, offset)
    return [Deployment.from_row(row) for row in rows]


def get_deployment(db: Engine, site: StoredSite, deployment_id: int) -> Deployment:
    with db.connect() as connection:
        return read_deployment(connection, site, deployment_id)


def read_deployment(connection: Connection, site: StoredSite, deployment_id: int) -> Deployment:
    row = deployments.find(connection, site.id, deployment_id)
    if row is None:
        raise _missing(deployment_id)
    return Deployment.from_row(row)


def delete_deployment(db: Engine, site: StoredSite, deployment_id: int) -> None:
    """Its file and its bursts go too. A worker that is processing it stops."""
    with db.begin() as connection:
        if not deployments.remove(connection, site.id, deployment_id):
            raise _missing(deployment_id)


def _missing(deployment_id: int) -> NotFound:
    return NotFound(f"This site has no deployment {deployment_id}. See its list of deployments.")
