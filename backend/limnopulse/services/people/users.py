"""People, and their roles at sites."""

import re
import unicodedata
from typing import Any

from sqlalchemy import Connection, Engine

from limnopulse.errors import Clash, InputError, NotFound
from limnopulse.formats.wording import quote
from limnopulse.services.access import Caller
from limnopulse.services.people import passwords
from limnopulse.services.sites.registry import StoredSite
from limnopulse.store.people import credentials, sign_in_attempts, users
from limnopulse.store.people.users import Membership, Role, User

_NAME = re.compile(r"\w[\w.@+-]{0,99}")


def plain_name(name: str) -> str:
    """A name is the same in any case, since phones capitalise it unasked."""
    return unicodedata.normalize("NFKC", name.strip()).lower()


def find_user(connection: Connection, name: str) -> User | None:
    name = plain_name(name)
    return users.find(connection, name=name) if _NAME.fullmatch(name) else None


def get_user(db: Engine, name: str) -> User:
    with db.connect() as connection:
        return _existing(connection, name)


def _existing(connection: Connection, name: str) -> User:
    if user := find_user(connection, name):
        return user
    raise NotFound(f"Nobody is named {quote(name)}. Check the name, or have the person added.")


def create_user(db: Engine, name: str, password: str, *, server_admin: bool = False) -> User:
    name = plain_name(name)
    if not _NAME.fullmatch(name):
        raise InputError(
            "A name has up to 100 letters, digits and . _ - + @, starts with a letter or digit "
            "and has no spaces. An email address will do."
        )
    hashed = passwords.hash_new(password)
    with db.begin() as connection:
        user = users.add(connection, name, hashed, server_admin)
        if user is None:
            raise Clash(f"There is already a person named {quote(name)}. Choose another name.")
        sign_in_attempts.forget_failures(connection, name)
        return user


def list_users(db: Engine) -> list[tuple[User, dict[str, Role]]]:
    """Everyone by name, with their roles by slug."""
    with db.connect() as connection:
        roles: dict[int, dict[str, Role]] = {}
        for member in users.memberships(connection):
            roles.setdefault(member.user_id, {})[member.slug] = member.role
        return [(user, roles.get(user.id, {})) for user in users.everyone(connection)]


def roles_of(db: Engine, user_id: int) -> dict[str, Role]:
    with db.connect() as connection:
        return {one.slug: one.role for one in users.memberships(connection, user_id=user_id)}


def change_user(
    db: Engine,
    name: str,
    *,
    password: str | None = None,
    server_admin: bool | None = None,
    disabled: bool | None = None,
    kept_session: str = "",
) -> User:
    """None leaves a thing as it is. A new password, or disabling, signs the browsers out."""
    hashed = None if password is None else passwords.hash_new(password)
    given: dict[str, Any] = {
        "password_hash": hashed,
        "server_admin": server_admin,
        "disabled": disabled,
    }
    values = {key: value for key, value in given.items() if value is not None}
    with db.begin() as connection:
        users.lock(connection)
        user = _existing(connection, name)
        if values:
            users.change(connection, user.id, **values)
        if user.server_admin and not user.disabled and not users.count_server_admins(connection):
            raise Clash(f"{quote(user.name)} is the last server admin. Make another one first.")
        if hashed or disabled:
            credentials.drop_passes(connection, user.id, but=kept_session)
            sign_in_attempts.forget_failures(connection, user.name)
        return _existing(connection, name)


def list_members(db: Engine, site: StoredSite) -> list[Membership]:
    with db.connect() as connection:
        return users.memberships(connection, site_id=site.id)


def set_role(db: Engine, caller: Caller, site: StoredSite, name: str, role: Role | None) -> User:
    """None takes the role away. Only a server admin may leave a site with no admin of its own."""
    with db.begin() as connection:
        users.lock(connection)
        user = _existing(connection, name)
        users.set_role(connection, site.id, user.id, role)
        left = users.memberships(connection, site_id=site.id)
        if not (caller.server_admin or any(m.role is Role.ADMIN and not m.disabled for m in left)):
            raise Clash(f"{quote(user.name)} is the site's last admin. Make another one first.")
        return user
