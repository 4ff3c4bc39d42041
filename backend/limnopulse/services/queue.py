"""Waking the workers. Messages carry nothing: Postgres knows what is left to do."""

import logging
import threading
import time
from typing import Any

# The SQL transport would import it on the waking thread, and a half-imported ORM breaks queries.
import sqlalchemy.orm  # noqa: F401
from celery import Celery
from sqlalchemy import Engine

from limnopulse.settings import Settings
from limnopulse.store.database import CONNECT_TIMEOUT_S
from limnopulse.store.fitting.stale_days import SETTLE
from limnopulse.store.operations import messages

logger = logging.getLogger(__name__)

QUEUE = "limnopulse"
FIT_TASK = "limnopulse.fit_stale_days"
DEPLOYMENT_TASK = "limnopulse.process_deployment"


def broker_options(settings: Settings) -> dict[str, Any]:
    """Celery's configuration, as far as senders and workers share it."""
    transport: dict[str, Any]
    if settings.redis_url:
        url = settings.redis_url.get_secret_value()
        transport = dict.fromkeys(("socket_timeout", "socket_connect_timeout"), CONNECT_TIMEOUT_S)
    else:
        url = f"sqla+{settings.database}"
        transport = {"pool_pre_ping": True}
    return {
        # Unlike broker_url, these two do not yield to another program's CELERY_BROKER_URL.
        "broker_read_url": url,
        "broker_write_url": url,
        "broker_transport_options": transport,
        "task_default_queue": QUEUE,
        "task_ignore_result": True,
        "task_publish_retry": False,
    }


def wake(app: Celery, task: str = FIT_TASK) -> None:
    """Send a worker to look for work. If that fails, the schedule's next sweep will."""
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            app.send_task(task, connection=connection, ignore_result=True)
    except Exception as error:
        logger.warning("The queue cannot be reached (%s); fits wait for it", type(error).__name__)


def make_sender(settings: Settings) -> Celery:
    return Celery(set_as_current=False, config_source=broker_options(settings))


def drop_delivered_messages(db: Engine) -> None:
    with db.begin() as connection:
        messages.drop_delivered(connection)


class Waker:
    """Wakes the workers from a thread of its own, so that no request waits for the broker."""

    def __init__(self, settings: Settings) -> None:
        self._app = make_sender(settings)
        self._wanted = threading.Event()
        self._tasks: set[str] = set()
        threading.Thread(target=self._run, name="waker", daemon=True).start()

    def wake_soon(self, task: str = FIT_TASK) -> None:
        """Call after the commit. Many calls close together send one message."""
        self._tasks.add(task)
        self._wanted.set()

    def _run(self) -> None:
        while self._wanted.wait():
            self._wanted.clear()
            tasks = [self._tasks.pop() for _ in range(len(self._tasks))]
            if FIT_TASK in tasks:
                time.sleep(SETTLE.total_seconds())
            for task in tasks:
                wake(self._app, task)
