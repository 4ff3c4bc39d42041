"""Posts that come in a rush are stored by another process, or else left to the API's threads."""

import os
from functools import partial

import anyio

from limnopulse.api.readings import rush
from limnopulse.services.readings import receipts
from limnopulse.services.readings.uploads import File, store_upload
from limnopulse.services.sites import registry
from tests.support.tables import column, counts


def test_a_rush_is_stored_elsewhere_and_no_fault_or_long_upload_holds_it_up(
    db, new_site, monkeypatch
):
    monkeypatch.setattr(rush, "POSTS", 2)
    monkeypatch.setattr(rush, "WITHIN_S", 3600)
    lake, busy = new_site(), new_site("busy")
    processes = rush.Rush(db.url.render_as_string(hide_password=False), 1)
    row = column("doobs_1", ("2024-06-01T12:00:00Z", 8.1))

    async def post(site, content=row):
        files = [File("upload", content)]
        return await processes.try_storing(files, partial(store_upload, site=site, files=files))

    async def posts():
        assert await post(lake) is None  # one post is no rush
        with db.begin() as connection:
            registry.lock_site(connection, busy.id)
            assert await post(busy) is None
            assert await post(lake, b"no readings") is None
            receipt = await post(lake)
        assert counts(receipt.model_dump()) == (1, 0, 0)
        assert receipts.get_receipt(db, lake, 1) == receipt
        assert receipts.list_uploads(db, busy, 10, 0) == []
        # Here the process dies as it unpacks its task.
        assert await processes.try_storing([File("upload", row)], Fatal()) is None

    anyio.run(posts)


class Fatal:
    def __reduce__(self):
        return os._exit, (1,)
