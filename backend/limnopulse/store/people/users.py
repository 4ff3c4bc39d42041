"""Queries on people and their roles."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, delete, func, select, text, update
from sqlalchemy.dialects.postgresql import insert

from limnopulse.store.tables.access import members, users
from limnopulse.store.tables.site import sites


class Role(StrEnum):
    """Each may do all that those before it may."""

    VIEWER = "viewer"
    EDITOR = "editor"
    ADMIN = "admin"

    def includes(self, other: "Role") -> bool:
        return list(Role).index(self) >= list(Role).index(other)


@dataclass(frozen=True)
class User:
    id: int
    name: str
    password_hash: str = field(repr=False)
    server_admin: bool
    disabled: bool
    created_at: datetime


@dataclass(frozen=True)
class Membership:
    user_id: int
    name: str
    disabled: bool
    site_id: int
    slug: str
    role: Role


def add(connection: Connection, name: str, password_hash: str, server_admin: bool) -> User | None:
    """None if the name is taken."""
    new = insert(users).values(name=name, password_hash=password_hash, server_admin=server_admin)
    row = connection.execute(new.on_conflict_do_nothing().returning(users)).first()
    return User(**row._mapping) if row else None


def find(connection: Connection, **key: Any) -> User | None:
    row = connection.execute(select(users).filter_by(**key)).first()
    return User(*row) if row else None


def everyone(connection: Connection) -> list[User]:
    return [User(*row) for row in connection.execute(select(users).order_by(users.c.name))]


def change(connection: Connection, user_id: int, **values: Any) -> None:
    connection.execute(update(users).filter_by(id=user_id).values(values))


def lock(connection: Connection) -> None:
    """Make other changes to people, roles and sign-ins wait. Readers go on."""
    connection.execute(text("LOCK TABLE users IN SHARE ROW EXCLUSIVE MODE"))


def count_server_admins(connection: Connection) -> int:
    active = users.c.server_admin & ~users.c.disabled
    return connection.execute(select(func.count()).where(active)).scalar_one()


def memberships(connection: Connection, **key: int) -> list[Membership]:
    """All, or those of a `user_id` or a `site_id`."""
    query = (
        select(users.c.id, users.c.name, users.c.disabled, sites.c.id, sites.c.slug, members.c.role)
        .select_from(members.join(users).join(sites))
        .where(*(members.c[name] == value for name, value in key.items()))
        .order_by(users.c.name, sites.c.slug)
    )
    return [
        Membership(user_id, name, disabled, site_id, slug, Role(role))
        for user_id, name, disabled, site_id, slug, role in connection.execute(query)
    ]


def set_role(connection: Connection, site_id: int, user_id: int, role: Role | None) -> None:
    connection.execute(delete(members).filter_by(site_id=site_id, user_id=user_id))
    if role:
        connection.execute(insert(members).values(site_id=site_id, user_id=user_id, role=role))
