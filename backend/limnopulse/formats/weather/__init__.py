"""Downloads from weather services, told by their content and kept apart from own sensors."""

from collections.abc import Iterator

from limnopulse.errors import InputError
from limnopulse.formats.containers.archives import Member, Unpacker
from limnopulse.formats.weather import era5, open_meteo
from limnopulse.formats.weather.download import Download, Place

__all__ = ["Download", "Place", "is_download", "read_download", "read_reply"]


def is_download(content: bytes) -> bool:
    return era5.is_era5(content) or open_meteo.is_open_meteo(content)


def read_download(file: Member, place: Place | None) -> Download:
    """The weather at the node nearest to `place`; with no place, at the middle one."""
    name, content = file
    read = open_meteo.read_open_meteo if open_meteo.is_open_meteo(content) else era5.read_era5
    try:
        return read(content, name, place)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, TypeError, LookupError, ArithmeticError) as error:
        raise InputError(f"{name} is damaged or incomplete. Download it again.") from error


def read_reply(file: Member, place: Place) -> Iterator[Download]:
    """All that a service sent, packed or not."""
    for member in Unpacker().open(file):
        if not is_download(member.content):
            raise InputError(f"{member.name} is not weather.")
        yield read_download(member, place)
