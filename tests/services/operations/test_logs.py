import json
import logging

import pytest

from limnopulse.logs import LineFormatter
from limnopulse.settings import load_settings


@pytest.mark.parametrize("log_format", ["text", "json"])
@pytest.mark.parametrize(
    ("message", "kept"),
    [
        ("Cannot connect to redis://:hush@cache:6379/0", "cache:6379"),
        ("404 for url 'https://chat.example/hooks/hush'", "chat.example"),
        ("GET https://weather.example?apikey=hush failed", "failed"),
        ("Max retries exceeded with url: /hooks/hush (refused)", "refused"),
        ("/sign-in?code=hush", "/sign-in"),
        ("{'Authorization': 'Bearer hush'}", "Authorization"),
        ("The key hush-configured was refused", "was refused"),
    ],
)
def test_secrets_are_struck_from_messages_and_tracebacks(log_format, message, kept):
    formatter = LineFormatter(load_settings(log_format=log_format, admin_token="hush-configured"))
    error = (OSError, OSError(message), None)
    line = formatter.format(logging.LogRecord("x", logging.ERROR, "", 1, "%s", (message,), error))
    assert "hush" not in line
    assert line.count(kept) == 2
    if log_format == "json":
        assert json.loads(line)["level"] == "error"
        assert "\n" not in line
