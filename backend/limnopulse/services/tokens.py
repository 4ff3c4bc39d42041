"""Tokens that may only send readings, and only to one site."""

from sqlalchemy import Engine

from limnopulse.errors import Clash, InputError, NotFound
from limnopulse.formats.wording import quote
from limnopulse.services.access import ADMIN, new_secret
from limnopulse.services.sites import StoredSite
from limnopulse.store import access, sites
from limnopulse.store.access import Token

MOST_TOKENS = 1000


def create_token(db: Engine, site: StoredSite, name: str) -> tuple[Token, str]:
    """The token and its secret, which cannot be read again."""
    secret = new_secret()
    with db.begin() as connection:
        sites.lock(connection, site.id)
        if len(access.site_tokens(connection, site.id)) >= MOST_TOKENS:
            raise InputError(f"A site can have {MOST_TOKENS:,} tokens. Revoke one first.")
        # Receipts name their sender, so no logger may pass for the admin.
        token = None if name == ADMIN else access.add_site_token(connection, site.id, name, secret)
    if token is None:
        raise Clash(f"There is already a token named {quote(name)}. Choose another name.")
    return token, secret


def list_tokens(db: Engine, site: StoredSite) -> list[Token]:
    with db.connect() as connection:
        return access.site_tokens(connection, site.id)


def revoke_token(db: Engine, site: StoredSite, token_id: int) -> None:
    with db.begin() as connection:
        if not access.drop_site_token(connection, site.id, token_id):
            raise NotFound(f"The site has no token {token_id}. Take an id from its list.")
