"""Whatever is offered is in the manual."""

import re
from pathlib import Path

import pytest
from typer.main import get_command

from limnopulse.cli.main import app
from limnopulse.science.layers.settings import ModelSettings
from limnopulse.services.sites.registry import NewSite
from limnopulse.settings import PREFIX, Settings


@pytest.fixture(scope="module")
def manual():
    pages = (Path(__file__).parents[2] / "docs").rglob("*.md")
    return "\n".join(page.read_text(encoding="utf-8") for page in pages)


def missing(names, text):
    return [name for name in names if not re.search(rf"{re.escape(name)}(?![\w/-])", text)]


def test_every_setting_is_documented(manual):
    names = [PREFIX + name.upper() for name in Settings.model_fields]
    names += [f"`{key}" for key in (*NewSite.model_fields, *ModelSettings.model_fields)]
    assert missing(names, manual.replace("`[", "`")) == []


def test_every_command_is_documented_with_its_options(manual):
    for name, command in get_command(app).commands.items():
        usage = "\n".join(part for part in manual.split("\n#") if f"limnopulse {name}" in part)
        options = [flag for option in command.params for flag in option.opts if "--" in flag]
        assert missing([f"limnopulse {name}", *options], usage) == []


def test_every_route_is_documented(manual, server):
    paths = server.client.get("/openapi.json").json()["paths"]
    routes = [f"{method.upper()} {path}" for path in paths for method in paths[path]]
    assert "POST /api/v1/sites" in routes
    assert missing(routes, manual) == []
