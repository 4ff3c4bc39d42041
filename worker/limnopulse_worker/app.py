"""The Celery app and its schedule."""

from importlib import import_module
from typing import Any

from celery import Celery, beat, bootsteps
from celery.worker.consumer import Consumer

from limnopulse.services.operations.health import PULSE_S, Pulse, wait_for_database
from limnopulse.services.queue import broker_options
from limnopulse.settings import load_settings

TASK_MODULES = [
    f"limnopulse_worker.tasks.{name}" for name in ("fitting", "weather", "alerts", "deployments")
]


class PatientConsumer(Consumer):
    """Waits for Postgres: the SQL transport always claims to connect, so Celery would spin."""

    def connect(self) -> Any:
        wait_for_database(load_settings().database)
        return super().connect()


class WorkerPulse(bootsteps.StartStopStep):
    """Beats only while the worker is connected to the queue."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    _timer: Any = None

    def start(self, consumer: Consumer) -> None:
        self._pulse = Pulse("worker", load_settings())
        self._pulse.beat()
        self._timer = consumer.timer.call_repeatedly(PULSE_S, self._pulse.beat)

    def stop(self, consumer: Consumer) -> None:
        if self._timer:
            self._timer.cancel()
            self._pulse.close()

    shutdown = stop


class Schedule(beat.Scheduler):
    """Keeps no file, as Postgres knows what is due. It beats whenever the queue takes a message."""

    def setup_schedule(self) -> None:
        super().setup_schedule()
        # Everything is due at once, so that a restart delays nothing.
        for entry in self.schedule.values():
            entry.last_run_at -= entry.schedule.run_every
        self._pulse = Pulse("schedule", load_settings())

    def apply_async(self, *arguments: Any, **options: Any) -> Any:
        sent = super().apply_async(*arguments, **options)
        self._pulse.beat()
        return sent


def _options() -> dict[str, Any]:
    return broker_options(load_settings()) | {
        "broker_connection_max_retries": None,
        "worker_consumer": f"{__name__}:{PatientConsumer.__name__}",
        # It concerns only late acknowledgement, which no task uses; unset, it draws a warning.
        "worker_cancel_long_running_tasks_on_connection_loss": True,
        "worker_prefetch_multiplier": 1,
        "worker_enable_remote_control": False,
        "beat_scheduler": f"{__name__}:{Schedule.__name__}",
        "beat_schedule": {
            task: {"task": task, "schedule": seconds, "options": {"expires": 10 * seconds}}
            for module in TASK_MODULES
            for task, seconds in import_module(module).SCHEDULE.items()
        },
    }


app = Celery("limnopulse", include=TASK_MODULES)
# Called on first use, so that importing this module reads no settings.
app.add_defaults(_options)
app.steps["consumer"].add(WorkerPulse)
