"""Queries on sites and their revisions."""

from collections.abc import Collection, Sequence
from typing import Any

from sqlalchemy import Connection, RowMapping, bindparam, func, select, update
from sqlalchemy.dialects.postgresql import insert

from limnopulse.store.tables import site_revisions, sites

_CURRENT = select(sites, site_revisions.c.description).join(
    site_revisions,
    (site_revisions.c.site_id == sites.c.id) & (site_revisions.c.number == sites.c.revision),
)
# Built once, because each upload runs them several times.
_BY_ID = _CURRENT.where(sites.c.id == bindparam("id"))
_LOCK = select(sites.c.id).where(sites.c.id == bindparam("id")).with_for_update(key_share=True)


def add(connection: Connection, slug: str, *, public: bool, simulated: bool) -> int | None:
    """The new site's id, or None if the slug is taken. It needs a first revision."""
    new = insert(sites).values(slug=slug, public=public, simulated=simulated, revision=0)
    return connection.scalar(new.on_conflict_do_nothing().returning(sites.c.id))


def add_revision(connection: Connection, site_id: int, description: dict[str, Any]) -> None:
    number = _advance(connection, site_id, "revision")
    connection.execute(
        insert(site_revisions).values(site_id=site_id, number=number, description=description)
    )


def description_at(connection: Connection, site_id: int, revision: int) -> dict[str, Any]:
    query = select(site_revisions.c.description).filter_by(site_id=site_id, number=revision)
    return connection.execute(query).scalar_one()


def next_upload_number(connection: Connection, site_id: int) -> int:
    return _advance(connection, site_id, "last_upload")


def _advance(connection: Connection, site_id: int, counter: str) -> int:
    column = sites.c[counter]
    step = update(sites).where(sites.c.id == site_id).values({column: column + 1})
    return connection.execute(step.returning(column)).scalar_one()


def change(connection: Connection, site_id: int, **values: Any) -> None:
    connection.execute(update(sites).where(sites.c.id == site_id).values(values))


def lock(connection: Connection, site_id: int) -> None:
    """Make the site's other uploads and edits wait. Readers and workers go on."""
    connection.execute(_LOCK, {"id": site_id})


def by_id(connection: Connection, site_id: int) -> RowMapping:
    return connection.execute(_BY_ID, {"id": site_id}).mappings().one()


def by_slug(connection: Connection, slug: str) -> RowMapping | None:
    return connection.execute(_CURRENT.where(sites.c.slug == slug)).mappings().one_or_none()


def page(
    connection: Connection, *, public_or: Collection[int] | None, limit: int | None, offset: int
) -> Sequence[RowMapping]:
    """The public sites and those with these ids; with None, every site."""
    query = _CURRENT
    if public_or is not None:
        query = query.where(sites.c.public | sites.c.id.in_(public_or))
    query = query.order_by(sites.c.slug).limit(limit).offset(offset)
    return connection.execute(query).mappings().all()


def count(connection: Connection) -> int:
    return connection.execute(select(func.count()).select_from(sites)).scalar_one()
