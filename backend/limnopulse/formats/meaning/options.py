"""What is known about a file from outside it."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Any

from limnopulse.formats.errors import NeedsMapping
from limnopulse.formats.meaning.columns import ColumnMeaning, plain_header
from limnopulse.formats.sites import SiteDescription


@dataclass(frozen=True)
class Options:
    """`depth_m` and `timezone` are given for this file, and outrank the site's keys."""

    site: SiteDescription | None
    depth_m: float | None = None
    timezone: str | None = None
    lenient: bool = False
    takes_outside: bool = False  # weather from a service, which no upload may hold
    by_hand: bool = False  # casts of a hand meter, so a depth column places each row

    @cached_property
    def mapping(self) -> dict[str, ColumnMeaning]:
        columns = self.site.columns if self.site else {}
        return {plain_header(header): entry for header, entry in columns.items()}

    @property
    def zone_name(self) -> str:
        """Of stamps that state none."""
        return self.timezone or (self.site and self.site.timezone) or "UTC"

    def mapped(self, header: str) -> ColumnMeaning | None:
        return self.mapping.get(plain_header(header)) if self.mapping else None

    def logger_depth(self, serials: list[str], file_name: str) -> float | None:
        """The depth given for a logger. Its serial number outranks its file's name."""
        if self.depth_m is not None or self.site is None:
            return self.depth_m
        path = file_name.replace("\\", "/").split("/")
        tails = [serial.rpartition("-")[2] for serial in serials]
        for name in (*serials, *tails, *reversed(path), "/".join(path)):
            plain = plain_header(name)
            for pattern, depth_m in self.site.logger_depths_m.items():
                if plain == plain_header(pattern) or fnmatchcase(plain, plain_header(pattern)):
                    return depth_m
        return None

    def ask(self, warnings: list[str], complaint: str, suggestion: dict[str, Any]) -> None:
        """Refuse the file; or, for someone who only looks at it, warn and go on."""
        question = NeedsMapping(complaint, suggestion)
        if not self.lenient:
            raise question
        warnings.append(str(question))
