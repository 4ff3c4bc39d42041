"""The task that processes eddy-covariance deployments."""

from limnopulse.services import queue
from limnopulse.services.sediment import processing
from limnopulse_worker.app import app
from limnopulse_worker.tasks import database

SCHEDULE: dict[str, float] = {queue.DEPLOYMENT_TASK: 10}


@app.task(name=queue.DEPLOYMENT_TASK)
def process_deployment() -> None:
    job = processing.claim_deployment(database())
    if job is not None:
        processing.process_deployment(database(), job)
        # The next one goes behind the messages that came meanwhile.
        queue.wake(app, queue.DEPLOYMENT_TASK)
