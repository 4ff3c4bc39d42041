"""The schema, and columns that several tables share."""

from typing import Any

from sqlalchemy import (
    Column,
    DateTime,
    ForeignKey,
    ForeignKeyConstraint,
    Identity,
    Integer,
    MetaData,
    Uuid,
    func,
)

metadata = MetaData()
Instant = DateTime(timezone=True)


def required(name: str, kind: Any, **options: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, **options)


def serial_id() -> Column[int]:
    return Column("id", Integer, Identity(), primary_key=True)


def lease() -> tuple[Column[Any], ...]:
    """For long work; see `store.leases`."""
    return Column("lease", Uuid), Column("leased_until", Instant)


def site_id() -> Column[int]:
    return Column("site_id", Integer, ForeignKey("sites.id"), nullable=False)


def now(name: str) -> Column[Any]:
    return required(name, Instant, server_default=func.now())


def revision() -> tuple[Column[int], ForeignKeyConstraint]:
    target = ["site_revisions.site_id", "site_revisions.number"]
    return required("revision", Integer), ForeignKeyConstraint(["site_id", "revision"], target)
