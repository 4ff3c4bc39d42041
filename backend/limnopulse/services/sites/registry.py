"""Creating, finding and changing sites."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timezone, tzinfo
from typing import Any, Self

from pydantic import Field, field_validator
from sqlalchemy import Connection, Engine, RowMapping

from limnopulse.errors import Clash, InputError, NotFound
from limnopulse.formats.sites import SiteDescription, validated
from limnopulse.formats.time.zones import find_zone
from limnopulse.formats.wording import quote
from limnopulse.science.days import day_of, day_offset, offset_name
from limnopulse.services import access
from limnopulse.services.access import Caller, Role
from limnopulse.services.sites.staleness import Cause, Span, tracking
from limnopulse.store import sites
from limnopulse.store.fitting import stale_days
from limnopulse.store.fitting.stale_days import Backlog

SLUG_PATTERN = r"[a-z0-9][a-z0-9_-]{0,63}"
MOST_SITES_LISTED = 1000


class NewSite(SiteDescription):
    """The keys of a site file, and those that only the service needs."""

    slug: str = Field(
        description="The site's name in addresses",
        json_schema_extra={"pattern": f"^{SLUG_PATTERN}$"},
    )
    public: bool = Field(False, description="Anyone may read the site")
    simulated: bool = Field(False, description="The readings are not measurements")

    @field_validator("slug")
    @classmethod
    def _check_slug(cls, slug: str) -> str:
        if not re.fullmatch(SLUG_PATTERN, slug):
            raise ValueError(
                "use up to 64 lower-case letters, digits, - and _, such as lake-stechlin"
            )
        return slug

    # "plain" sets aside the inherited rule that no key of a site is true or false.
    @field_validator("public", "simulated", mode="plain", json_schema_input_type=bool)
    @classmethod
    def _check_flag(cls, flag: Any) -> bool:
        if not isinstance(flag, bool):
            raise ValueError("give true or false")
        return flag


@dataclass(frozen=True)
class StoredSite:
    id: int
    slug: str
    description: SiteDescription
    revision: int
    public: bool
    simulated: bool
    # Of oxygen or water temperature.
    first_reading_at: datetime | None
    last_reading_at: datetime | None

    @classmethod
    def from_row(cls, row: RowMapping) -> Self:
        values = {name: row[name] for name in cls.__dataclass_fields__}
        values["description"] = SiteDescription.model_validate(row["description"])
        return cls(**values)

    @property
    def method(self) -> str:
        """The one whose results are stored."""
        return self.description.model.method

    def with_model(self, **keys: Any) -> Self:
        """As if its `[model]` table had these keys."""
        return replace(self, description=self.description.with_model(**keys))

    @property
    def span(self) -> Span | None:
        """The record's first and last day."""
        if self.first_reading_at is None or self.last_reading_at is None:
            return None
        return self.day_of(self.first_reading_at), self.day_of(self.last_reading_at)

    @property
    def display_zone(self) -> tzinfo:
        """Where the site names none, times of day are those of its days."""
        name, offset = self.description.display_timezone, day_offset(self.description.longitude)
        return find_zone(name) if name else timezone(offset, offset_name(offset))

    def day_of(self, instant: datetime) -> date:
        return day_of(instant, self.description.longitude)

    def as_json(self) -> dict[str, Any]:
        """The keys that were given, as `NewSite` takes them."""
        flags = {"public": self.public, "simulated": self.simulated}
        return {"slug": self.slug, **_given_keys(self.description), **flags}


def create_site(db: Engine, new: NewSite) -> StoredSite:
    with db.begin() as connection:
        site_id = sites.add(connection, new.slug, public=new.public, simulated=new.simulated)
        if site_id is None:
            raise Clash(
                f"There is already a site with the slug {new.slug!r}. "
                "Choose another, or change that site with PATCH."
            )
        sites.add_revision(connection, site_id, _given_keys(new))
        return read_site(connection, site_id)


def list_sites(
    db: Engine, caller: Caller, limit: int = MOST_SITES_LISTED, offset: int = 0
) -> list[StoredSite]:
    """The sites that the caller may read, by slug."""
    own = None if caller.server_admin else list(caller.roles)
    with db.connect() as connection:
        rows = sites.page(connection, public_or=own, limit=limit, offset=offset)
    return [StoredSite.from_row(row) for row in rows]


def get_site(db: Engine, caller: Caller, slug: str, role: Role | None = None) -> StoredSite:
    """With no role asked for, a public site is open to all.

    Who has no role at a private site cannot tell it from one that does not exist.
    """
    row = _find(db, slug)
    if row is None or not (row["public"] or caller.has_role(row["id"], Role.VIEWER)):
        access.require_signed_in(caller)
        cure = "or create the site" if caller.server_admin else "or ask its admin for a role"
        raise NotFound(f"There is no site {quote(slug)} to show. Check the slug, {cure}.")
    if role:
        access.require_role(caller, row["id"], role)
    return StoredSite.from_row(row)


def get_site_for_upload(db: Engine, caller: Caller, slug: str) -> StoredSite:
    if caller.uploads_to is not None and (site := get_own_site(db, caller)).slug == slug:
        return site
    return get_site(db, caller, slug, Role.EDITOR)


def get_own_site(db: Engine, caller: Caller) -> StoredSite:
    """The site of the caller's upload token."""
    site_id = access.own_site(caller)
    with db.connect() as connection:
        return read_site(connection, site_id)


def _find(db: Engine, slug: str) -> RowMapping | None:
    with db.connect() as connection:
        return sites.by_slug(connection, slug) if re.fullmatch(SLUG_PATTERN, slug) else None


def backlogs(db: Engine, chosen: Sequence[StoredSite]) -> dict[int, Backlog]:
    """What is left to fit, by site id."""
    with db.connect() as connection:
        return stale_days.backlogs(connection, [site.id for site in chosen])


def backlog(db: Engine, site: StoredSite) -> Backlog:
    return backlogs(db, [site])[site.id]


def change_site(db: Engine, site: StoredSite, patch: dict[str, Any]) -> StoredSite:
    with db.begin() as connection:
        return apply_patch(connection, lock_site(connection, site.id), patch)


def patched(old: StoredSite, patch: dict[str, Any]) -> NewSite:
    """The site's keys after a JSON merge patch (RFC 7396)."""
    new = validated(NewSite, _merge(old.as_json(), patch))
    if new.slug != old.slug:
        raise InputError("slug cannot be changed, because loggers and links rely on it.")
    return new


def apply_patch(connection: Connection, old: StoredSite, patch: dict[str, Any]) -> StoredSite:
    """Change a locked site. The days whose fit depends on the change go stale."""
    new = patched(old, patch)
    with tracking(connection, old.id, Cause.SETTINGS):
        sites.change(connection, old.id, public=new.public, simulated=new.simulated)
        if _given_keys(new) != _given_keys(old.description):
            sites.add_revision(connection, old.id, _given_keys(new))
    return read_site(connection, old.id)


def read_site(connection: Connection, site_id: int) -> StoredSite:
    return StoredSite.from_row(sites.by_id(connection, site_id))


def lock_site(connection: Connection, site_id: int) -> StoredSite:
    """The site as it is once every earlier upload and edit has ended."""
    sites.lock(connection, site_id)
    return read_site(connection, site_id)


def _given_keys(description: SiteDescription) -> dict[str, Any]:
    """Defaults are not stored, so that keys left out go on following the preset."""
    keys = set(SiteDescription.model_fields)
    return description.model_dump(mode="json", include=keys, exclude_unset=True)


def _merge(target: Any, patch: Any) -> Any:
    if not isinstance(patch, dict):
        return patch
    merged = dict(target) if isinstance(target, dict) else {}
    for key, value in patch.items():
        if value is None:
            merged.pop(key, None)
        else:
            merged[key] = _merge(merged.get(key), value)
    return merged
