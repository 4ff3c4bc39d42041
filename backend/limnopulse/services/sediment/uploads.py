"""Storing a deployment, and changing how it is to be processed."""

from dataclasses import dataclass
from typing import Any

from pydantic import Field, field_validator, model_validator
from sqlalchemy import Engine

from limnopulse.errors import Clash, InputError
from limnopulse.formats.sediment import look
from limnopulse.formats.sites import validated
from limnopulse.formats.wording import listed, nearest, quote
from limnopulse.science.benthic.settings import DeploymentSettings
from limnopulse.services.access import Caller
from limnopulse.services.readings.uploads import LONGEST_NAME, printable_name, zone_from_query
from limnopulse.services.sediment.deployments import Deployment, get_deployment, read_deployment
from limnopulse.services.sediment.pieces import Spool, stored_pieces
from limnopulse.services.sites.registry import StoredSite
from limnopulse.store.sediment import deployments


class DeploymentKeys(DeploymentSettings):
    """A deployment's settings, and its name."""

    name: str | None = Field(None, max_length=LONGEST_NAME, description="Default: the file's.")

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, keys: Any) -> Any:
        for key, value in keys.items():
            if key not in cls.model_fields:
                cure = f"the nearest known key is '{nearest(key, cls.model_fields)}'"
                raise ValueError(f"the key {quote(key)} is not known; {cure}")
            if isinstance(value, bool):
                raise ValueError(f"the key {quote(key)} is not true or false; give its value")
        return keys

    @field_validator("oxygen_input", mode="before")
    @classmethod
    def _read_digit(cls, given: Any) -> Any:
        # An address holds only text.
        return int(given) if given in ("1", "2") else given

    @field_validator("timezone")
    @classmethod
    def _check_timezone(cls, name: str | None) -> str | None:
        return zone_from_query(name)

    def settings(self) -> DeploymentSettings:
        return DeploymentSettings(**self.model_dump(exclude={"name"}))

    def name_or(self, file_name: str) -> str:
        return printable_name(self.name or "").strip() or file_name


@dataclass(frozen=True)
class Arrival:
    """A file whose start has been checked."""

    file_name: str
    keys: DeploymentKeys
    look: dict[str, Any]


def check_start(site: StoredSite, keys: DeploymentKeys, file_name: str, head: bytes) -> Arrival:
    """Refuses a wrong file by its first piece."""
    if not head:
        raise InputError("The file is empty. Send a velocimeter's file as the body, or in a form.")
    depth_m = water_depth_m(keys, site.description.max_depth_m)
    if keys.height_m >= depth_m:
        raise InputError(
            f"height_m ({keys.height_m:g}) must be less than the water's depth ({depth_m:g} m). "
            "Give both in metres."
        )
    file_name = printable_name(file_name).strip() or "upload"
    seen = look(head, file_name, keys.settings(), site.description)
    shown = {name: getattr(seen, name) for name in ("layout", "rate_hz", "has_oxygen", "notes")}
    return Arrival(file_name, keys, shown)


def water_depth_m(settings: DeploymentSettings, deepest_m: float) -> float:
    return settings.water_depth_m or deepest_m


def store_deployment(
    db: Engine, site: StoredSite, arrival: Arrival, file: Spool, sender: Caller
) -> tuple[Deployment, bool]:
    """The deployment, and whether it is new. It is stored whole or not at all."""
    settings = arrival.keys.settings()
    with db.begin() as connection:
        new_id = deployments.add(
            connection,
            site.id,
            name=arrival.keys.name_or(arrival.file_name),
            file_name=arrival.file_name,
            size_bytes=file.size_bytes,
            sha256=file.sha256,
            sender=sender.name,
            **_to_process(site, arrival),
        )
        if new_id is not None:
            deployments.add_pieces(connection, new_id, file.compressed_pieces())
            return read_deployment(connection, site, new_id), True
        earlier_id = deployments.id_of_file(connection, site.id, file.sha256)
        if earlier_id is None:
            raise Clash("This file's deployment has just been deleted. Send the file again.")
        earlier = read_deployment(connection, site, earlier_id)
    if other := [key for key, value in settings if value != getattr(earlier.settings, key)]:
        raise Clash(
            f"This file is already deployment {earlier.id}, with another {listed(other)}. "
            "Change that deployment's settings to process the file again."
        )
    return earlier, False


def change_deployment(
    db: Engine, site: StoredSite, deployment_id: int, patch: dict[str, Any]
) -> Deployment:
    """None brings a key's default back. Anything but a new name alone processes the file again."""
    size_bytes = get_deployment(db, site, deployment_id).size_bytes
    head = next(stored_pieces(db, deployment_id, size_bytes))
    with db.begin() as connection:
        deployments.lock(connection, site.id, deployment_id)
        old = read_deployment(connection, site, deployment_id)
        keys = _patched(old, patch)
        deployments.rename(connection, old.id, keys.name_or(old.file_name))
        if patch.keys() != {"name"}:
            arrival = check_start(site, keys, old.file_name, head)
            deployments.start_again(connection, old.id, **_to_process(site, arrival))
        return read_deployment(connection, site, old.id)


def _patched(old: Deployment, patch: dict[str, Any]) -> DeploymentKeys:
    merged = {"name": old.name, **old.settings.model_dump(), **patch}
    known = DeploymentKeys.model_fields
    given = {key: value for key, value in merged.items() if value is not None or key not in known}
    return validated(DeploymentKeys, given)


def _to_process(site: StoredSite, arrival: Arrival) -> dict[str, Any]:
    settings = arrival.keys.settings().model_dump(mode="json")
    return {"settings": settings, "revision": site.revision, "look": arrival.look}
