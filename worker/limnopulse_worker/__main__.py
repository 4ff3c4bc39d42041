"""The worker's and the schedule's processes: Celery's own commands, on this app."""

import sys
import warnings

from celery.exceptions import SecurityWarning

from limnopulse_worker.app import app


def main() -> None:
    role, *options = sys.argv[1:]
    if role == "beat":
        # The schedule sends tasks by name, and need not hold the science in memory.
        app.conf.include = []
    # The warning is about root and pickled messages; this app accepts only JSON.
    warnings.simplefilter("ignore", SecurityWarning)
    app.start(["--quiet", role, *options])


if __name__ == "__main__":
    main()
