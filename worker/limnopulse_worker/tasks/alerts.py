"""Tasks that check for alerts and send their notices."""

from datetime import UTC, datetime
from functools import partial

from limnopulse.services.alerts import checks, notices
from limnopulse.settings import load_settings
from limnopulse_worker.app import app
from limnopulse_worker.senders import send_all
from limnopulse_worker.tasks import database

CHECK_TASK = "limnopulse.check_alerts"
SEND_TASK = "limnopulse.send_notices"
TIDY_TASK = "limnopulse.tidy_notices"
SCHEDULE: dict[str, float] = {CHECK_TASK: 30, SEND_TASK: 20, TIDY_TASK: 24 * 3600}


@app.task(name=CHECK_TASK)
def check_alerts() -> None:
    checks.check_due_sites(database(), datetime.now(UTC))


@app.task(name=SEND_TASK)
def send_notices() -> None:
    notices.deliver_due(database(), partial(send_all, load_settings()), datetime.now(UTC))


@app.task(name=TIDY_TASK)
def tidy_notices() -> None:
    notices.drop_old_notices(database(), datetime.now(UTC))
