"""Settings for access."""

from ipaddress import ip_network

from pydantic import BaseModel, Field, field_validator


class AccessSettings(BaseModel):
    requests_per_minute: int = Field(30_000, ge=1)
    trusted_proxies: str = ""

    @field_validator("trusted_proxies")
    @classmethod
    def _check_proxies(cls, listed: str) -> str:
        try:
            return ",".join(str(ip_network(one)) for one in listed.replace(",", " ").split())
        except ValueError:
            raise ValueError("list addresses or networks, as in 10.0.0.5,172.18.0.0/16") from None
