"""What is done with each kind of example. One that no rule here covers fails."""

import json
import os
import re
import shlex
import subprocess
import sys
import tomllib
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import pytest
from typer.main import get_command

from limnopulse.cli.main import app
from limnopulse.formats.readings.files import read_readings
from limnopulse.formats.sites import SiteDescription, load_site
from limnopulse.services.sites.registry import NewSite

ADDRESS = "http://127.0.0.1:8000"
PLACE = {"name": "Lake", "latitude": 55, "longitude": 0, "max_depth_m": 14}

LANGUAGES_NOT_RUN = {
    "text": "a formula, a diagram or a piece of a file",
    "basic": "a line of a Campbell logger's program",
    "js": "needs a signed-in page",
    "r": "needs R and its packages",
}
COMMANDS_NOT_RUN = {
    r"make (install|demo|quick|test|lint)\b": "CI is itself started by make",
    r"pip (install|wheel) ": "needs a package index; tests/install tries the wheel",
    r"(\(umask 077; )?docker compose ": "needs a Docker engine",
    r"\(umask 077; printf .* > \.env\)": "only Docker reads that file",
    r"export LIMNOPULSE_\w+=": "a setting for a command that is only parsed",
    r"(\w+=\S+ )*(\.venv/bin/)?python -m benchmarks\.": "takes minutes; test_links.py finds it",
}
# These never end, or change a whole server. tests/service runs them; here the arguments are parsed.
ONLY_PARSED = {"serve", "demo", "run", "backup", "restore", "users", "tokens"}
CURL = r"curl |\w+=(\$\(curl |\S+$|\"[^\"]*\"$)"


def commands(block):
    """Whole commands, each with what the comment line under it says that it prints."""
    found, pending = [], ""
    for line in block.splitlines():
        if not pending and line.startswith("# {"):
            found[-1][1] = line.removeprefix("# ")
        elif pending or (line.strip() and not line.startswith("#")):
            pending += line
            if _is_whole(pending):
                found.append([pending, None])
                pending = ""
            else:
                pending += "\n"
    assert not pending, f"This command does not end: {pending}"
    return found


def _is_whole(command):
    try:
        return shlex.split(command, comments=True)[-1] != "|"
    except ValueError:  # an open quote, or a backslash at the end
        return False


class Reader:
    """Follows a page's examples in their order, in the working folder."""

    def __init__(self, server):
        self._server = server

    def follow(self, language, text):
        if language in LANGUAGES_NOT_RUN:
            assert not re.search(r"^(limnopulse|curl|import) ", text, re.M), f"Label this: {text}"
        elif check := getattr(self, f"_{language}", None):
            check(text)
        else:
            pytest.fail(f"No rule covers an example in {language}.")

    def _python(self, text):
        exec(compile(text, "<example>", "exec"), {"__name__": "__main__"})

    def _toml(self, text):
        """A whole site file is the one that the page's later commands use."""
        keys = tomllib.loads(text)
        if "name" in keys:
            Path("site.toml").write_text(text, encoding="utf-8")
            load_site(Path("site.toml"))
        else:
            SiteDescription.model_validate(PLACE | keys)

    def _csv(self, text):
        parsed = read_readings(text.encode(), "example", SiteDescription(**PLACE, timezone="UTC"))
        assert parsed.record
        assert (parsed.rejected, parsed.warnings) == (0, [])

    def _json(self, text):
        keys = json.loads(text)
        if "readings" in keys:
            self._csv(text)
        elif "webhooks" in keys:
            assert keys == self._server.get("my-lake/alerts/settings")
        else:
            NewSite.model_validate(keys)

    def _sh(self, text):
        script = []
        for command, printed in commands(text):
            if command.startswith("limnopulse "):
                command, _, file = command.partition(" > ")
                output = _limnopulse(shlex.split(command, comments=True)[1:])
                if file:
                    Path(shlex.split(file)[0]).write_text(output, encoding="utf-8")
                else:
                    print(output, end="")
                if printed:
                    expected = pytest.approx(json.loads(printed), rel=1e-4)
                    assert json.loads(output) == expected, f"{command} prints {output}"
            elif re.match(CURL, command):
                script.append(command)
            elif not any(re.match(rule, command) for rule in COMMANDS_NOT_RUN):
                pytest.fail(f"No rule covers the command: {command}")
        if script:
            self._bash("\n".join(script))

    def _bash(self, script):
        """Only the address changes, and an error status ends the script."""
        hosts = set(re.findall(r"\w+://[^/\s\"']+", script))
        assert hosts == {ADDRESS}, f"An example names {ADDRESS}, and no other host: {script}"
        strict = 'curl() { command curl -q --fail --silent --show-error --noproxy "*" "$@"; }\n'
        done = subprocess.run(
            ["bash", "-euo", "pipefail", "-c", strict + script.replace(ADDRESS, self._server.url)],
            env={
                "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
                "TOKEN": self._server.token,
            },
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, f"{script}\n{done.stderr}"


def _limnopulse(arguments):
    """In this process, which spares each example the imports."""
    command = get_command(app)
    if arguments[0] in ONLY_PARSED:
        while hasattr(command, "commands"):
            command, arguments = command.commands[arguments[0]], arguments[1:]
        command.make_context("limnopulse", arguments)
        return ""
    with redirect_stdout(StringIO()) as output:
        assert not command.main(arguments, "limnopulse", standalone_mode=False)
    return output.getvalue()
