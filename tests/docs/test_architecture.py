"""What the maintainers' pages say of the source is true."""

import re
import tomllib
from collections import Counter

import yaml

from limnopulse import __version__
from tests.docs.pages import ROOT, blocks

PACKAGE = ROOT / "backend" / "limnopulse"
(_, PICTURE), (_, ORDER) = blocks(ROOT / "docs" / "architecture.md")
HEADER, *FLOORS = re.split(r"\n─+\n", PICTURE.rstrip())
MOST_FILES = 21  # twenty, and __init__.py


def layers(name):
    rules = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"]
    (rule,) = (one for one in rules["contracts"] if one["name"].startswith(name))
    return [set(re.split(r" \| ", re.sub(r"limnopulse[._]", "", one))) for one in rule["layers"]]


def test_the_pictures_floors_are_those_of_the_import_rules():
    drawn = [set(re.findall(r"[a-z]+", floor)) - {"and", "the"} for floor in FLOORS]
    assert drawn == layers("Floors")
    assert [set(one.strip().split(", ")) for one in ORDER.split("→")] == layers("Subjects")[:-1]


def test_each_dot_in_the_picture_is_a_folder_or_a_file():
    rows = [line.split() for floor in FLOORS for line in floor.splitlines() if "●" in line]
    assert len(rows) == 6
    for floor, *marks in rows:
        there = {path.stem for path in (PACKAGE / floor).iterdir()}
        assert marks == ["●" if subject in there else "·" for subject in HEADER.split()], floor
    assert set(HEADER.split()) == set().union(*layers("Subjects")[:-1])


def test_no_folder_of_the_source_is_a_long_list():
    files = (path for top in ("backend", "worker", "frontend") for path in (ROOT / top).rglob("*"))
    sizes = Counter(path.parent for path in files if path.suffix in (".py", ".js", ".css", ".html"))
    assert [folder for folder, size in sizes.items() if size > MOST_FILES] == []


def test_paths_within_the_package_exist():
    text = "".join(
        (ROOT / name).read_text() for name in ("CONTRIBUTING.md", "docs/architecture.md")
    )
    floors = "|".join(path.name for path in PACKAGE.iterdir() if path.is_dir())
    named = re.findall(rf"`((?:{floors})/[\w./]*)`", text)
    assert named
    assert [name for name in named if not (PACKAGE / name).exists()] == []


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == __version__
