"""The log of every process: text or JSON lines on standard error, with secrets struck out."""

import json
import logging
import re
import sys
from datetime import UTC, datetime

from pydantic import SecretStr

from limnopulse.settings import Settings

_STRUCK = "***"
# Striking out a shorter value would garble ordinary words, and so give it away.
_SHORTEST_SECRET = 8
_SECRET_PLACES = (
    re.compile(r"(://)[^\s/]*(?=@)"),
    # A webhook's secret is its path.
    re.compile(r"""(https?://[^\s/?'"]+/|with url: /)[^\s'"]+"""),
    re.compile(r"""(\?)[\w.%-]+=[^\s'"]*"""),
    re.compile(r"""(\bBearer )[^\s'"]+"""),
)


class LineFormatter(logging.Formatter):
    """A record's `fields`, given through `extra`, become keys of their own in JSON."""

    def __init__(self, settings: Settings) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s")
        self._as_json = settings.log_format == "json"
        secrets = (each.get_secret_value() for _, each in settings if isinstance(each, SecretStr))
        self._secrets = [secret for secret in secrets if len(secret) >= _SHORTEST_SECRET]

    def format(self, record: logging.LogRecord) -> str:
        if not self._as_json:
            return self._strike(super().format(record))
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "message": self._strike(record.getMessage()),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["exception"] = self._strike(self.formatException(record.exc_info))
        return json.dumps(line, default=str)

    def _strike(self, text: str) -> str:
        for secret in self._secrets:
            text = text.replace(secret, _STRUCK)
        for place in _SECRET_PLACES:
            text = place.sub(rf"\1{_STRUCK}", text)
        return text


def start_logging(settings: Settings) -> None:
    handler = logging.StreamHandler(sys.__stderr__)
    handler.setFormatter(LineFormatter(settings))
    # Libraries stay at warnings: below that, they log the addresses that they call.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    for package in ("limnopulse", "limnopulse_worker"):
        logging.getLogger(package).setLevel(settings.log_level.upper())
    logging.captureWarnings(True)
    sys.excepthook = lambda *error: logging.critical("The process failed", exc_info=error)
