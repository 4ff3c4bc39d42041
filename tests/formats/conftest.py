from datetime import UTC, datetime

import pytest

from limnopulse.formats.readings.files import read_readings
from limnopulse.formats.sites import SiteDescription

NOW = datetime(2025, 6, 1, tzinfo=UTC)


@pytest.fixture(scope="session")
def read():
    """Read text or bytes for a site with the given keys."""

    def read(content, **keys):
        basics = {"name": "Pond", "latitude": 50, "longitude": 10, "max_depth_m": 20}
        site = SiteDescription.model_validate(basics | {"timezone": "UTC"} | keys)
        return read_readings(
            content.encode() if isinstance(content, str) else content, "buoy.csv", site, NOW
        )

    return read
