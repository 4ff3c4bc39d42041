"""What a password may be, and its argon2id hash."""

import unicodedata
from threading import BoundedSemaphore

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from limnopulse.errors import InputError

SHORTEST, LONGEST = 10, 1000
# Each hash takes 64 MiB, so a crowd at the door waits its turn.
_TURNS = BoundedSemaphore(2)


def hash_new(password: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        raise InputError(
            f"A password has {SHORTEST} to {LONGEST:,} characters. A few words make a good one."
        )
    with _TURNS:
        return PasswordHasher().hash(_bytes(password))


def matches(password: str, hashed: str | None) -> bool:
    """With no hash it takes as long, so the time does not tell which names exist."""
    with _TURNS:
        if hashed is None:
            PasswordHasher().hash(_bytes(password))
            return False
        try:
            return PasswordHasher().verify(hashed, _bytes(password))
        except VerificationError:
            return False


def _bytes(password: str) -> bytes:
    # Keyboards differ in how they compose a letter such as å.
    return unicodedata.normalize("NFKC", password[: LONGEST + 1]).encode(errors="surrogatepass")
