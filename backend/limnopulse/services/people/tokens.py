"""A person's own tokens, and those that may only send readings to one site."""

from sqlalchemy import Engine

from limnopulse.errors import Clash, InputError, NotFound
from limnopulse.formats.wording import quote
from limnopulse.services.access import ADMIN, new_secret
from limnopulse.services.people.users import find_user, plain_name
from limnopulse.services.sites.registry import StoredSite
from limnopulse.store.people import credentials, users
from limnopulse.store.people.credentials import Scope, Token
from limnopulse.store.people.users import User

MOST_TOKENS = 1000
LONGEST_NAME = 100

Owner = StoredSite | User


def create_token(db: Engine, owner: Owner, name: str) -> tuple[Token, str]:
    """The token and its secret, which cannot be read again."""
    name, scope, secret = " ".join(name.split()), _scope(owner), new_secret()
    if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
        raise InputError(f"A token's name is one line of 1 to {LONGEST_NAME} characters.")
    with db.begin() as connection:
        users.lock(connection)
        if len(credentials.tokens_of(connection, scope)) >= MOST_TOKENS:
            raise InputError(f"There are {MOST_TOKENS:,} tokens here already. Revoke one first.")
        # Receipts name their sender, so no logger may pass for somebody.
        if scope.site_id and (plain_name(name) == ADMIN or find_user(connection, name)):
            raise Clash(f"The name {quote(name)} is taken. Name the token after its logger.")
        token = credentials.add_token(connection, scope, name, secret)
    if token is None:
        raise Clash(f"There is already a token named {quote(name)}. Choose another name.")
    return token, secret


def list_tokens(db: Engine, owner: Owner) -> list[Token]:
    with db.connect() as connection:
        return credentials.tokens_of(connection, _scope(owner))


def revoke_token(db: Engine, owner: Owner, token_id: int) -> None:
    with db.begin() as connection:
        if not credentials.revoke_token(connection, _scope(owner), token_id):
            raise NotFound(f"There is no token {token_id} here. Take an id from the list.")


def _scope(owner: Owner) -> Scope:
    return Scope(user_id=owner.id) if isinstance(owner, User) else Scope(site_id=owner.id)
