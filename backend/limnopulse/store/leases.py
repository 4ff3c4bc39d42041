"""How fits, deployments, weather requests and notices are handed to workers.

Taking a row leases it and counts the attempt at once, so that work which kills its worker is
counted too. A row whose lease has run out is free again, and a failure waits longer each time.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from uuid import uuid4

from sqlalchemy import Column, ColumnElement, Connection, RowMapping, func, update

LEASE = timedelta(seconds=30)
# Not now(), which stands still during a long upload's transaction.
NOW = func.statement_timestamp()

Which = ColumnElement[bool]
Instant = datetime | ColumnElement[datetime]


class Backoff(NamedTuple):
    """The wait doubles with each attempt."""

    first: timedelta
    longest: timedelta = timedelta(days=1)

    def after(self, attempts: int) -> timedelta:
        return min(self.first * (1 << min(attempts - 1, 20)), self.longest)


@dataclass(frozen=True)
class Leases:
    """A table of work, named by the column that says when a row is due. It also has `attempts`.

    Long work can be asked for again while it runs, so its table keeps `lease` and `leased_until`,
    which the worker renews. Short work needs neither: its lease is that it is not yet due again.
    """

    due: Column[datetime]

    @property
    def lost(self) -> Which:
        return self.due.table.c.leased_until < NOW

    @property
    def free(self) -> Which:
        return self.due.table.c.leased_until.is_(None) | self.lost

    def take(
        self, connection: Connection, which: Which, until: Instant = NOW + LEASE
    ) -> Sequence[RowMapping]:
        lease = {"lease": uuid4(), "leased_until": until} if self._long else {self.due.name: until}
        return self._change(connection, which, lease | {"attempts": self.due.table.c.attempts + 1})

    def renew(self, connection: Connection, which: Which, **values: Any) -> bool:
        """Whether the lease still holds. If so, it does until the transaction ends."""
        return bool(self._change(connection, which, {"leased_until": NOW + LEASE} | values))

    def release(self, connection: Connection, which: Which, **values: Any) -> Sequence[RowMapping]:
        ended = {"lease": None, "leased_until": None} if self._long else {}
        return self._change(connection, which, ended | values)

    @property
    def _long(self) -> bool:
        return "lease" in self.due.table.c

    def _change(
        self, connection: Connection, which: Which, values: dict[str, Any]
    ) -> Sequence[RowMapping]:
        change = update(self.due.table).where(which).values(values).returning(self.due.table)
        return connection.execute(change).mappings().all()
