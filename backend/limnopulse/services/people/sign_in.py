"""Signing browsers in and out, within limits on guessing."""

import math
from datetime import timedelta

from sqlalchemy import Connection, Engine

from limnopulse.errors import InputError
from limnopulse.services.access import Caller, NotAllowed, NotAuthenticated, new_secret
from limnopulse.services.people import passwords
from limnopulse.services.people.users import change_user, find_user, plain_name
from limnopulse.store.people import credentials, sign_in_attempts, users
from limnopulse.store.people.credentials import SERVER, Holder, Pass
from limnopulse.store.people.users import User

SESSION_LIFE = timedelta(days=30)
# Failures within `attempts.FAILURE_LIFE`.
MOST_BY_NAME_AND_ADDRESS = 5
MOST_BY_ADDRESS = 50
MOST_BY_NAME = 25
# Attempts with the admin token count under this name, which no person can have.
_ADMIN_TOKEN = "Admin token"
_WRONG = "The name or password is wrong, or the account is disabled."


class TooManyAttempts(InputError):
    def __init__(self, wait: timedelta) -> None:
        self.seconds = math.ceil(wait.total_seconds())
        minutes = math.ceil(self.seconds / 60)
        super().__init__(f"Too many attempts have failed. Try again in {minutes} min.")


def with_password(db: Engine, name: str, password: str, address: str) -> str:
    """The secret of a new browser session, as from the two below."""
    user = _prove(db, plain_name(name), password, address)
    with db.begin() as connection:
        users.lock(connection)
        # The password may have been changed while its hash was being checked.
        if user is None or users.find(connection, id=user.id) != user:
            raise NotAuthenticated(_WRONG)
        return _open_session(connection, Holder(user_id=user.id))


def with_token(db: Engine, token: str, address: str) -> str:
    _count_attempt(db, _ADMIN_TOKEN, address)
    with db.begin() as connection:
        known = credentials.find_token(connection, token.strip())
        if known is None or known.scope != SERVER:
            raise NotAuthenticated(
                "This is not known as the admin token. Use the one that `limnopulse serve` "
                "printed on its first start, or LIMNOPULSE_ADMIN_TOKEN."
            )
        sign_in_attempts.add(connection, _ADMIN_TOKEN, address, succeeded=True)
        return _open_session(connection, Holder(token_id=known.id))


def with_code(db: Engine, code: str) -> str:
    with db.begin() as connection:
        holder = credentials.take_pass(connection, Pass.SIGN_IN_CODE, code)
        if holder is None:
            raise NotAuthenticated(
                "This sign-in link has been used or has expired. Sign in here instead."
            )
        return _open_session(connection, holder)


def sign_out(db: Engine, session: str) -> None:
    with db.begin() as connection:
        credentials.take_pass(connection, Pass.BROWSER_SESSION, session)


def has_accounts(db: Engine) -> bool:
    with db.connect() as connection:
        return users.find(connection, disabled=False) is not None


def change_own_password(db: Engine, caller: Caller, current: str, new: str, address: str) -> None:
    """The browser that asks stays signed in."""
    if _prove(db, caller.name, current, address) is None:
        raise NotAllowed("The current password is wrong.")
    change_user(db, caller.name, password=new, kept_session=caller.session)


def _prove(db: Engine, name: str, password: str, address: str) -> User | None:
    _count_attempt(db, name, address)
    with db.connect() as connection:
        user = find_user(connection, name)
    is_right = passwords.matches(password, user.password_hash if user else None)
    if user is None or user.disabled or not is_right:
        return None
    with db.begin() as connection:
        sign_in_attempts.add(connection, name, address, succeeded=True)
    return user


def _count_attempt(db: Engine, name: str, address: str) -> None:
    """It counts as failed until it succeeds, so attempts made at once cannot pass the limits."""
    with db.begin() as connection:
        users.lock(connection)
        sign_in_attempts.forget_old(connection)
        waits = [
            sign_in_attempts.wait(connection, MOST_BY_NAME_AND_ADDRESS, name=name, address=address),
            sign_in_attempts.wait(connection, MOST_BY_ADDRESS, address=address),
        ]
        # Strangers elsewhere cannot shut the owner out of a place where they have signed in.
        if not sign_in_attempts.has_succeeded(connection, name, address):
            waits.append(sign_in_attempts.wait(connection, MOST_BY_NAME, name=name))
        if max(waits) > timedelta(0):
            raise TooManyAttempts(max(waits))
        sign_in_attempts.add(connection, name, address, succeeded=False)


def _open_session(connection: Connection, holder: Holder) -> str:
    secret = new_secret()
    credentials.add_pass(connection, Pass.BROWSER_SESSION, secret, holder, SESSION_LIFE)
    return secret
