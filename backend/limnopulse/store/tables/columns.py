"""The schema, and columns that several tables share."""

from typing import Any

from sqlalchemy import (
    Column,
    DateTime,
    ForeignKey,
    ForeignKeyConstraint,
    Integer,
    MetaData,
    func,
)

metadata = MetaData()


def required(name: str, kind: Any, **options: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, **options)


def site_id() -> Column[int]:
    return Column("site_id", Integer, ForeignKey("sites.id"), nullable=False)


def now(name: str) -> Column[Any]:
    return required(name, DateTime(timezone=True), server_default=func.now())


def revision() -> tuple[Column[int], ForeignKeyConstraint]:
    target = ["site_revisions.site_id", "site_revisions.number"]
    return required("revision", Integer), ForeignKeyConstraint(["site_id", "revision"], target)
