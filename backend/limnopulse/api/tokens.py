"""Routes for a site's upload tokens."""

from dataclasses import asdict
from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Response
from pydantic import BaseModel, ConfigDict, Field

from limnopulse.api.dependencies import Database, Id, WritableSite
from limnopulse.api.schemas import LINE
from limnopulse.services import tokens

router = APIRouter(prefix="/sites/{slug}/tokens", tags=["Tokens"])


class NewToken(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: Annotated[str, LINE] = Field(max_length=100, description="Receipts show it as sender")


class TokenReply(BaseModel):
    id: int
    name: str
    created_at: datetime


class SecretReply(TokenReply):
    token: str = Field(description="Shown only this once")


@router.post("", status_code=201)
def create_token(
    new: NewToken, site: WritableSite, db: Database, response: Response
) -> SecretReply:
    """A token that can send readings to this site, and do nothing else."""
    token, secret = tokens.create_token(db, site, new.name)
    response.headers["Cache-Control"] = "no-store"
    return SecretReply(**asdict(token), token=secret)


@router.get("")
def list_tokens(site: WritableSite, db: Database) -> list[TokenReply]:
    return [TokenReply(**asdict(token)) for token in tokens.list_tokens(db, site)]


@router.delete("/{token_id}", status_code=204)
def revoke_token(token_id: Id, site: WritableSite, db: Database) -> None:
    """What the token has sent stays."""
    tokens.revoke_token(db, site, token_id)
