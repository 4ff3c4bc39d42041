"""Sending a file while it is being written, at a pace that the client does not set."""

from collections.abc import Generator
from dataclasses import dataclass, field
from tempfile import TemporaryFile
from typing import IO

import anyio
from anyio import to_thread
from fastapi import HTTPException, Response
from starlette.types import Receive, Scope, Send

# Each holds a database connection and a core. The rest wait their turn.
WRITERS_AT_ONCE = 2
# Each can hold its whole file on disk.
MOST_DOWNLOADS = 16
STALL_S = 60.0
_SEND_BYTES = 1 << 16


@dataclass
class Downloads:
    """What the downloads of one process share."""

    writers: anyio.Semaphore = field(default_factory=lambda: anyio.Semaphore(WRITERS_AT_ONCE))
    count: int = 0


class Download(Response):
    """The writer runs ahead into a file with no name, so a slow client holds no connection."""

    def __init__(
        self, pieces: Generator[bytes], name: str, media_type: str, downloads: Downloads
    ) -> None:
        headers = {
            "Content-Disposition": f'attachment; filename="{name}"',
            "X-Content-Type-Options": "nosniff",
        }
        super().__init__(headers=headers, media_type=media_type)
        del self.headers["Content-Length"]
        self._pieces, self._downloads = pieces, downloads
        self._written, self._is_whole = 0, False
        self._news = anyio.Semaphore(0)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if self._downloads.count >= MOST_DOWNLOADS:
            detail = f"{MOST_DOWNLOADS} downloads are under way. Try again shortly."
            raise HTTPException(503, detail, {"Retry-After": "30"})
        self._downloads.count += 1
        try:
            with TemporaryFile() as spool:
                async with anyio.create_task_group() as tasks:
                    tasks.start_soon(self._write, spool)
                    tasks.start_soon(_stop_on_disconnect, receive, tasks.cancel_scope)
                    await self._send(spool, send)
                    tasks.cancel_scope.cancel()
        except ExceptionGroup as group:
            # The error handlers know errors, not groups of them.
            raise group.exceptions[0] from None
        finally:
            self._downloads.count -= 1

    async def _write(self, spool: IO[bytes]) -> None:
        async with self._downloads.writers:
            try:
                while (piece := await to_thread.run_sync(next, self._pieces, None)) is not None:
                    spool.seek(self._written)
                    self._written += spool.write(piece)
                    self._news.release()
            finally:
                with anyio.CancelScope(shield=True):
                    await to_thread.run_sync(self._pieces.close)
        self._is_whole = True
        self._news.release()

    async def _send(self, spool: IO[bytes], send: Send) -> None:
        """Only a whole file gets the closing message, so a client can tell one that was cut."""
        # Until the first piece, an error can still be the reply.
        await self._news.acquire()
        await send({"type": "http.response.start", "status": 200, "headers": self.raw_headers})
        sent = 0
        while sent < self._written or not self._is_whole:
            if sent == self._written:
                await self._news.acquire()
                continue
            spool.seek(sent)
            body = spool.read(_SEND_BYTES)
            sent += len(body)
            with anyio.move_on_after(STALL_S) as patience:
                await send({"type": "http.response.body", "body": body, "more_body": True})
                await anyio.lowlevel.checkpoint()
            if patience.cancelled_caught:
                return
        await send({"type": "http.response.body", "body": b""})


async def _stop_on_disconnect(receive: Receive, work: anyio.CancelScope) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass
    work.cancel()
