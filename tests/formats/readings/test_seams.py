"""What one file of an upload means for the others."""

import gzip

import pytest

from limnopulse.errors import InputError
from limnopulse.formats.containers import archives
from limnopulse.formats.containers.archives import Member
from limnopulse.formats.errors import NeedsMapping
from limnopulse.formats.meaning.options import Options
from limnopulse.formats.readings.files import read_files
from limnopulse.formats.sites import SiteDescription

TABLE = Member("lake.doobs", b"datetime\tdoobs_1\n2024-06-30 12:00\t8\n")
META = Member("lake.meta", b"Value\tID\tunits\n-6\tutcOffset\thours\n")
SITE = SiteDescription(name="Lake", latitude=46, longitude=-90, max_depth_m=9, timezone="UTC")


def test_tables_are_not_read_by_another_clock_than_their_metadata_states():
    with pytest.raises(NeedsMapping) as refusal:
        read_files([TABLE, META], Options(SITE))
    (series,) = read_files([TABLE, META], Options(SITE, **refusal.value.suggestion)).record.values()
    assert series.index[0].hour == 18


def test_archives_sent_together_share_the_limit_on_unpacked_bytes(monkeypatch):
    monkeypatch.setattr(archives, "MOST_UNPACKED_BYTES", len(TABLE.content) + 1)
    packed = Member("lake.gz", gzip.compress(TABLE.content))
    assert read_files([packed], Options(SITE)).record
    with pytest.raises(InputError, match="unpack"):
        read_files([packed, packed], Options(SITE))
