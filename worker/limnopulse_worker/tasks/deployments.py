"""The task that processes eddy-covariance deployments."""

from limnopulse.services import deployment_processing, queue
from limnopulse_worker.app import app
from limnopulse_worker.tasks import database

SCHEDULE: dict[str, float] = {queue.DEPLOYMENT_TASK: 10}


@app.task(name=queue.DEPLOYMENT_TASK)
def process_deployment() -> None:
    job = deployment_processing.claim_deployment(database())
    if job is not None:
        deployment_processing.process_deployment(database(), job)
        # The next one goes behind the messages that came meanwhile.
        queue.wake(app, queue.DEPLOYMENT_TASK)
