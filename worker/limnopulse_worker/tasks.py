"""The tasks. Running one twice, or losing one, does no harm."""

from functools import cache

from celery.signals import worker_init
from sqlalchemy import Engine

from limnopulse.services import fitting, queue
from limnopulse.settings import load_settings
from limnopulse.store.database import connect
from limnopulse_worker.app import TIDY_TASK, app


@cache
def _database() -> Engine:
    """Made on first use, which is after the fork: processes cannot share connections."""
    return connect(load_settings().database)


@worker_init.connect
def _compile_before_forking(**_: object) -> None:
    fitting.warm_up()


@app.task(name=queue.FIT_TASK)
def fit_stale_days() -> None:
    batch = fitting.claim_batch(_database())
    if batch is not None:
        # Passing the word on before fitting sets every idle core to work.
        queue.wake(app)
        fitting.fit_batch(_database(), batch)


@app.task(name=TIDY_TASK)
def tidy_queue() -> None:
    queue.drop_delivered_messages(_database())
