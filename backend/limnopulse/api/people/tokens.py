"""Routes for a site's upload tokens, and for people's own."""

from dataclasses import asdict
from datetime import datetime

from fastapi import APIRouter
from pydantic import BaseModel, Field

from limnopulse.api.common.dependencies import Database, Id, ManagedSite, NamedUser, OwnAccount
from limnopulse.api.common.schemas import Input
from limnopulse.services.people import tokens
from limnopulse.services.people.tokens import LONGEST_NAME, Owner

router = APIRouter(tags=["Tokens"])


class NewToken(Input):
    name: str = Field(max_length=LONGEST_NAME, examples=["north buoy"])


class TokenReply(BaseModel):
    id: int
    name: str
    created_at: datetime


class SecretReply(TokenReply):
    token: str = Field(description="Shown only this once")


def _create(db: Database, owner: Owner, new: NewToken) -> SecretReply:
    token, secret = tokens.create_token(db, owner, new.name)
    return SecretReply(**asdict(token), token=secret)


def _list(db: Database, owner: Owner) -> list[TokenReply]:
    return [TokenReply(**asdict(token)) for token in tokens.list_tokens(db, owner)]


@router.post("/sites/{slug}/tokens", status_code=201)
def create_upload_token(new: NewToken, site: ManagedSite, db: Database) -> SecretReply:
    """A token that can send readings to this site, and do nothing else."""
    return _create(db, site, new)


@router.get("/sites/{slug}/tokens")
def list_upload_tokens(site: ManagedSite, db: Database) -> list[TokenReply]:
    return _list(db, site)


@router.delete("/sites/{slug}/tokens/{token_id}", status_code=204)
def revoke_upload_token(token_id: Id, site: ManagedSite, db: Database) -> None:
    """What the token has sent stays."""
    tokens.revoke_token(db, site, token_id)


@router.post("/me/tokens", status_code=201)
def create_own_token(new: NewToken, user: OwnAccount, db: Database) -> SecretReply:
    """A token that acts as you, with whatever roles you have when it is used."""
    return _create(db, user, new)


@router.get("/me/tokens")
def list_own_tokens(user: OwnAccount, db: Database) -> list[TokenReply]:
    return _list(db, user)


@router.delete("/me/tokens/{token_id}", status_code=204)
def revoke_own_token(token_id: Id, user: OwnAccount, db: Database) -> None:
    tokens.revoke_token(db, user, token_id)


@router.get("/users/{name}/tokens")
def list_users_tokens(user: NamedUser, db: Database) -> list[TokenReply]:
    return _list(db, user)


@router.delete("/users/{name}/tokens/{token_id}", status_code=204)
def revoke_users_token(token_id: Id, user: NamedUser, db: Database) -> None:
    tokens.revoke_token(db, user, token_id)
