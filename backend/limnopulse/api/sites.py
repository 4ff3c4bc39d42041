"""Routes for sites."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, Query

from limnopulse.api.common.dependencies import (
    THEN_FIT,
    CurrentCaller,
    Database,
    Offset,
    Operator,
    ReadableSite,
    WritableSite,
)
from limnopulse.api.common.schemas import SiteReply
from limnopulse.services import access
from limnopulse.services.access import Role
from limnopulse.services.sites import registry
from limnopulse.services.sites.registry import MOST_SITES_LISTED, NewSite, StoredSite

router = APIRouter(prefix="/sites", tags=["Sites"])

_EXAMPLE = {"slug": "my-lake", "name": "My Lake", "latitude": 56, "longitude": 9, "max_depth_m": 12}


def _replies(db: Database, chosen: list[StoredSite]) -> list[SiteReply]:
    backlogs = registry.backlogs(db, chosen)
    return [SiteReply.of(site, backlogs[site.id]) for site in chosen]


@router.post("", status_code=201, response_model_exclude_unset=True)
def create_site(
    site: Annotated[NewSite, Body(examples=[_EXAMPLE])], db: Database, _: Operator
) -> SiteReply:
    return _replies(db, [registry.create_site(db, site)])[0]


@router.get("", response_model_exclude_unset=True)
def list_sites(
    db: Database,
    caller: CurrentCaller,
    limit: Annotated[int, Query(ge=1, le=MOST_SITES_LISTED)] = MOST_SITES_LISTED,
    offset: Offset = 0,
) -> list[SiteReply]:
    """The sites that you may read, ordered by slug."""
    return _replies(db, registry.list_sites(db, caller, limit, offset))


@router.get("/{slug}", response_model_exclude_unset=True)
def get_site(site: ReadableSite, db: Database) -> SiteReply:
    return _replies(db, [site])[0]


@router.patch("/{slug}", response_model_exclude_unset=True, dependencies=THEN_FIT)
def change_site(
    patch: Annotated[dict[str, Any], Body(examples=[{"secchi_m": 3.5}])],
    site: WritableSite,
    caller: CurrentCaller,
    db: Database,
) -> SiteReply:
    """Send only the keys that change; null removes one. The days are fitted again if need be."""
    if "public" in patch:
        access.require_role(caller, site.id, Role.ADMIN)
    return _replies(db, [registry.change_site(db, site, patch)])[0]
