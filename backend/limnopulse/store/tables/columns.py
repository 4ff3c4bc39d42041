"""The schema, and columns that several tables share."""

from typing import Any

import sqlalchemy as sa

metadata = sa.MetaData()
Instant = sa.DateTime(timezone=True)


def required(name: str, kind: Any, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False, **options)


def serial_id() -> sa.Column[int]:
    return sa.Column("id", sa.Integer, sa.Identity(), primary_key=True)


def lease() -> tuple[sa.Column[Any], ...]:
    """For long work; see `store.leases`."""
    return sa.Column("lease", sa.Uuid), sa.Column("leased_until", Instant)


def site_id() -> sa.Column[int]:
    return sa.Column("site_id", sa.Integer, sa.ForeignKey("sites.id"), nullable=False)


def now(name: str) -> sa.Column[Any]:
    return required(name, Instant, server_default=sa.func.now())


def revision() -> tuple[sa.Column[int], sa.ForeignKeyConstraint]:
    target = ["site_revisions.site_id", "site_revisions.number"]
    return required("revision", sa.Integer), sa.ForeignKeyConstraint(
        ["site_id", "revision"], target
    )
