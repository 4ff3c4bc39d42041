"""Whatever has been offered goes on working."""

import pytest

from limnopulse import physics
from limnopulse.api import weather
from limnopulse.cli.main import app
from limnopulse.science import results
from tests.promises.record import COMMAND, additions, broken_promises, recorded
from tests.promises.surface import signature, surface


@pytest.fixture(scope="module")
def offered():
    return surface()


def test_nothing_is_taken_away_or_newly_required(offered):
    broken = broken_promises(recorded(), offered)
    assert not broken, "\n".join(["People rely on these, so put them back:", *broken])


def test_every_addition_is_recorded(offered):
    added = additions(recorded(), offered)
    assert not added, "\n".join([f"To offer these for good, run `{COMMAND}`:", *added])


def test_removals_from_the_program_are_noticed(offered, monkeypatch):
    commands = [one for one in app.registered_commands if one.callback.__name__ != "read"]
    monkeypatch.setattr(app, "registered_commands", commands)
    monkeypatch.setattr(weather.router, "routes", [])
    monkeypatch.setattr(results, "LAYER_COLUMNS", results.LAYER_COLUMNS[1:])
    monkeypatch.setattr(physics, "__all__", [name for name in physics.__all__ if name != "k600"])
    assert set(broken_promises(offered, surface())) >= {
        "limnopulse: read is gone",
        "GET /api/v1/sites/{slug}/weather is gone",
        "columns of fit's layers.csv: date is gone",
        "limnopulse.physics: k600 is gone",
    }


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        (lambda wind, height=10, air=15, *, model=None: 0, []),
        (lambda wind=3, height=10: 0, []),
        (lambda wind: 0, ["f(), in order: height is gone"]),
        (lambda wind, height: 0, ["f(), in order: height is now required"]),
        (lambda wind, height=10, *, model: 0, ["f() by keyword: model is now required"]),
        (lambda wind, air=15, height=10: 0, ["f(), in order: the order has changed"]),
    ],
)
def test_a_signature_may_only_ask_for_less(changed, expected):
    promised = dict(signature("f", lambda wind, height=10: 0))
    assert broken_promises(promised, dict(signature("f", changed))) == expected
