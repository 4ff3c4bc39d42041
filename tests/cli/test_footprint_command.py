import json
import subprocess
import sys

import pytest

# Fails if the command has loaded a library that would slow its start.
RUN = """
import sys
from limnopulse.cli.main import main
try:
    main()
finally:
    assert not {"scipy", "pandas", "sqlalchemy"} & sys.modules.keys()
"""


def run(options):
    command = [sys.executable, "-c", RUN, "footprint", *options.split()]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_it_prints_the_three_sizes_and_warns_apart():
    ended = run("--height 0.4 --roughness 0.001 --water-depth 15 --anisotropy 4")
    assert ended.returncode == 0
    expected = {"length_m": 104.17, "width_m": 5.22, "peak_distance_m": 4.91}
    assert json.loads(ended.stdout) == pytest.approx(expected, abs=0.01)
    assert ended.stderr.startswith("Warning: A height of 0.4 m")


def test_bad_input_exits_2_with_one_line():
    ended = run("--height 0.3 --roughness 0.001 --water-depth 1")
    assert (ended.returncode, ended.stdout, ended.stderr.count("\n")) == (2, "", 1)
    assert "2.01 m" in ended.stderr
