"""The service's settings, read from the environment."""

from typing import Any

from pydantic import SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict
from sqlalchemy import make_url
from sqlalchemy.exc import ArgumentError

from limnopulse.errors import InputError
from limnopulse.settings.alerts import AlertsSettings
from limnopulse.settings.operations import OperationsSettings
from limnopulse.settings.people import AccessSettings
from limnopulse.settings.weather import WeatherSettings

PREFIX = "LIMNOPULSE_"


class Settings(BaseSettings, AccessSettings, AlertsSettings, OperationsSettings, WeatherSettings):
    """The URLs are secrets because they can hold passwords."""

    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    database_url: SecretStr | None = None
    redis_url: SecretStr | None = None
    admin_token: SecretStr | None = None

    @field_validator("database_url")
    @classmethod
    def _use_psycopg(cls, secret: SecretStr | None) -> SecretStr | None:
        if secret is None:
            return None
        cure = "write it as postgresql://user:password@host:5432/database"
        try:
            url = make_url(secret.get_secret_value())
        except (ArgumentError, ValueError):
            raise ValueError(cure) from None
        if url.get_backend_name() not in ("postgres", "postgresql") or "@" in (url.host or ""):
            raise ValueError(f"{cure}, with %40 for an @ in the password")
        # Libraries mask a password in their logs only where URLs usually have it.
        for password in url.normalized_query.get("password", ()):
            url = url.set(username=url.username or "", password=password)
        url = url.difference_update_query(["password"]).set(drivername="postgresql+psycopg")
        return SecretStr(url.render_as_string(hide_password=False))

    @field_validator("redis_url")
    @classmethod
    def _check_redis(cls, secret: SecretStr | None) -> SecretStr | None:
        if secret and not secret.get_secret_value().startswith(("redis://", "rediss://")):
            raise ValueError("write it as redis://host:6379/0")
        return secret

    @field_validator("admin_token")
    @classmethod
    def _check_token(cls, secret: SecretStr | None) -> SecretStr | None:
        if secret and not all("!" <= letter <= "~" for letter in secret.get_secret_value()):
            raise ValueError("use ASCII letters, digits and punctuation, and no spaces")
        return secret

    @property
    def database(self) -> str:
        """The database's URL, which `serve` hands to the processes that it starts."""
        if self.database_url is None:
            raise InputError(f"Set {PREFIX}DATABASE_URL, or start with `limnopulse serve`.")
        return self.database_url.get_secret_value()


def load_settings(**fixed: Any) -> Settings:
    """What is `fixed` holds whatever the environment says."""
    try:
        return Settings(**fixed)
    except ValidationError as error:
        # Not str(error), which quotes the value.
        problem = error.errors()[0]
        name = f"{PREFIX}{problem['loc'][0]}".upper() if problem["loc"] else "A setting"
        cure = problem["msg"].removeprefix("Value error, ")
        raise InputError(f"{name} is not valid: {cure}.") from None
