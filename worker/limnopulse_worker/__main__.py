"""The worker's and the schedule's processes: Celery's own commands, on this app."""

import gc
import sys
import warnings

from celery.exceptions import SecurityWarning
from celery.signals import beat_init, setup_logging, worker_init

from limnopulse.logs import start_logging
from limnopulse.settings import load_settings
from limnopulse_worker.app import app


def _resume_collecting(**_: object) -> None:
    gc.freeze()  # also keeps the memory that forked processes share from being copied
    gc.enable()


def _keep_our_logging(**_: object) -> None:
    """Celery leaves logging alone if anyone listens to its signal."""


def main() -> None:
    role, *options = sys.argv[1:]
    start_logging(load_settings())
    setup_logging.connect(_keep_our_logging)
    # Imports make no garbage, and collecting meanwhile would add a third to their time.
    gc.disable()
    (beat_init if role == "beat" else worker_init).connect(_resume_collecting)
    # The warning is about root and pickled messages; this app accepts only JSON.
    warnings.simplefilter("ignore", SecurityWarning)
    app.start(["--quiet", role, *options])


if __name__ == "__main__":
    main()
