"""The Celery app and its schedule."""

from typing import Any

from celery import Celery

from limnopulse.services.queue import FIT_TASK, broker_options
from limnopulse.settings import load_settings

TIDY_TASK = "limnopulse.tidy_queue"
SWEEP_S = 10
TIDY_S = 600


def _options() -> dict[str, Any]:
    return broker_options(load_settings()) | {
        "broker_connection_max_retries": None,
        "worker_prefetch_multiplier": 1,
        "worker_enable_remote_control": False,
        # Missed sweeps need no catching up, so the schedule keeps no file.
        "beat_scheduler": "celery.beat:Scheduler",
        "beat_schedule": {
            task: {"task": task, "schedule": seconds, "options": {"expires": 10 * seconds}}
            for task, seconds in ((FIT_TASK, SWEEP_S), (TIDY_TASK, TIDY_S))
        },
    }


app = Celery("limnopulse", include=["limnopulse_worker.tasks"])
# Called on first use, so that importing this module reads no settings.
app.add_defaults(_options)
