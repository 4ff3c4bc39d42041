"""Routes for people and their roles."""

from dataclasses import asdict
from datetime import datetime

from fastapi import APIRouter
from pydantic import BaseModel, Field, SecretStr, StrictBool

from limnopulse.api.common.dependencies import (
    Address,
    CurrentCaller,
    Database,
    ManagedSite,
    NamedUser,
    Operator,
    OwnAccount,
)
from limnopulse.api.common.schemas import Input
from limnopulse.services import access
from limnopulse.services.access import Role
from limnopulse.services.people import sign_in, users

router = APIRouter(tags=["People"])


class NewUser(Input):
    name: str
    password: SecretStr
    server_admin: StrictBool = False


class UserChange(Input):
    password: SecretStr | None = None
    server_admin: StrictBool | None = None
    disabled: StrictBool | None = None


class PasswordChange(Input):
    current_password: SecretStr
    new_password: SecretStr


class NewRole(Input):
    role: Role


class _Rights(BaseModel):
    name: str
    server_admin: bool = Field(description="Admin of every site, who also adds sites and people")
    roles: dict[str, Role] = Field(description="By the site's slug")


class MeReply(_Rights):
    has_account: bool = Field(description="False for the admin token and its browser sessions")


class UserReply(_Rights):
    disabled: bool
    created_at: datetime


class MemberReply(BaseModel):
    name: str
    role: Role
    disabled: bool


@router.get("/me")
def who_am_i(caller: CurrentCaller, db: Database) -> MeReply:
    access.require_signed_in(caller)
    return MeReply(
        name=caller.name,
        server_admin=caller.server_admin,
        roles=users.roles_of(db, caller.user_id) if caller.user_id else {},
        has_account=caller.user_id is not None,
    )


@router.put("/me/password", status_code=204)
def change_own_password(
    change: PasswordChange, _: OwnAccount, caller: CurrentCaller, address: Address, db: Database
) -> None:
    """Your other browsers are signed out. Your tokens stay."""
    current, new = change.current_password, change.new_password
    sign_in.change_own_password(
        db, caller, current.get_secret_value(), new.get_secret_value(), address
    )


@router.post("/users", status_code=201)
def create_user(new: NewUser, _: Operator, db: Database) -> UserReply:
    password = new.password.get_secret_value()
    user = users.create_user(db, new.name, password, server_admin=new.server_admin)
    return UserReply(**asdict(user), roles={})


@router.get("/users")
def list_users(_: Operator, db: Database) -> list[UserReply]:
    return [UserReply(**asdict(user), roles=roles) for user, roles in users.list_users(db)]


@router.patch("/users/{name}")
def change_user(change: UserChange, user: NamedUser, db: Database) -> UserReply:
    """Send only the keys that change. A new password signs the person's browsers out."""
    changed = users.change_user(
        db,
        user.name,
        password=None if change.password is None else change.password.get_secret_value(),
        server_admin=change.server_admin,
        disabled=change.disabled,
    )
    return UserReply(**asdict(changed), roles=users.roles_of(db, user.id))


@router.get("/sites/{slug}/members")
def list_members(site: ManagedSite, db: Database) -> list[MemberReply]:
    return [MemberReply(**asdict(member)) for member in users.list_members(db, site)]


@router.put("/sites/{slug}/members/{name}")
def set_role(
    name: str, new: NewRole, site: ManagedSite, caller: CurrentCaller, db: Database
) -> MemberReply:
    user = users.set_role(db, caller, site, name, new.role)
    return MemberReply(name=user.name, role=new.role, disabled=user.disabled)


@router.delete("/sites/{slug}/members/{name}", status_code=204)
def remove_member(name: str, site: ManagedSite, caller: CurrentCaller, db: Database) -> None:
    users.set_role(db, caller, site, name, None)
