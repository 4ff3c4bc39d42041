"""A Postgres server as an operator has one: on a TCP port, with a password and a plain role."""

import signal
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
from psycopg.sql import SQL, Identifier

from limnopulse.hosting.processes import Child, stop_together
from limnopulse.store.database import OLDEST_POSTGRES, answers
from limnopulse.store.operations import embedded
from tests.support.server import free_port, wait_for

_INSTALLED = Path(f"/usr/lib/postgresql/{OLDEST_POSTGRES}/bin")
_BUNDLED = embedded.POSTGRES_VERSIONS[min(embedded.POSTGRES_VERSIONS)]
OLDEST_BINARIES = _INSTALLED if (_INSTALLED / "postgres").exists() else _BUNDLED


class Postgres(embedded.EmbeddedPostgres):
    def __init__(self, folder, sockets, binaries):
        super().__init__(folder, sockets)
        self._binaries, self._log, self.port = binaries, folder / "postgres.log", free_port()
        self.prepare()
        rules = "local all all trust\nhost all all 127.0.0.1/32 scram-sha-256\n"
        (embedded.cluster_in(folder) / "pg_hba.conf").write_text(rules)
        self._owner = f"postgresql://postgres@/postgres?host={sockets}&port={self.port}"

    def start(self):
        command = [*self.command, "-h", "127.0.0.1", "-p", str(self.port)]
        with self._log.open("ab") as log:
            options = self.process_options | {"stdout": log, "stderr": log}
            # SIGQUIT stops it as a power cut would: the next start has to recover.
            self._child = Child("Postgres", command, signal.SIGQUIT, 60, **options)
        wait_for(lambda: answers(self._owner.replace(":", "+psycopg:", 1)), "Postgres to start")

    def crash(self):
        stop_together([self._child])

    def connect(self, database):
        return psycopg.connect(self._owner, dbname=database, autocommit=True)

    def new_database(self, name, password):
        """Its URL. The owner has the same name, and is no superuser."""
        role = Identifier(name)
        with self.connect("postgres") as admin:
            admin.execute(SQL("CREATE ROLE {} LOGIN PASSWORD {}").format(role, password))
            admin.execute(SQL("CREATE DATABASE {0} OWNER {0}").format(role))
        return f"postgresql+psycopg://{name}:{password}@127.0.0.1:{self.port}/{name}"


@contextmanager
def postgres_server(folder, binaries):
    with tempfile.TemporaryDirectory(prefix="postgres-", dir="/tmp") as sockets:
        server = Postgres(folder, Path(sockets), binaries)
        server.start()
        try:
            yield server
        finally:
            server.crash()
