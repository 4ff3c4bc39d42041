"""Tasks that fit stale days."""

from celery.signals import worker_init

from limnopulse.services import queue
from limnopulse.services.fitting import batches, runs
from limnopulse_worker.app import app
from limnopulse_worker.tasks import database

TIDY_TASK = "limnopulse.tidy_queue"
RUNS_TASK = "limnopulse.tend_runs"
SCHEDULE: dict[str, float] = {queue.FIT_TASK: 10, RUNS_TASK: 10, TIDY_TASK: 600}


@worker_init.connect
def _compile_before_forking(**_: object) -> None:
    batches.warm_up()


@app.task(name=queue.FIT_TASK)
def fit_stale_days() -> None:
    batch = batches.claim_batch(database())
    if batch is not None:
        # Passing the word on before fitting sets every idle core to work.
        queue.wake(app)
        batches.fit_batch(database(), batch)


@app.task(name=RUNS_TASK)
def tend_runs() -> None:
    runs.start_nights(database(), lambda: queue.wake(app))
    runs.report_dead_workers(database())


@app.task(name=TIDY_TASK)
def tidy_queue() -> None:
    queue.drop_delivered_messages(database())
