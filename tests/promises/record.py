"""Compares the public surface with surface.yaml. Run as a module, it records additions there."""

import sys
from pathlib import Path

import yaml

from tests.promises.surface import IN_ORDER, REQUIRED, surface

SNAPSHOT = Path(__file__).with_name("surface.yaml")
COMMAND = "python -m tests.promises.record"
_HEADING = f"""\
# What Limnopulse offers, and so must go on offering. A name that must be given ends in {REQUIRED}
# `{COMMAND}` records additions, and refuses anything else.
"""


def recorded():
    return yaml.safe_load(SNAPSHOT.read_text(encoding="utf-8"))


def broken_promises(promised, offered):
    found = []
    for subject, names in promised.items():
        if subject not in offered:
            found.append(f"{subject} is gone")
            continue
        before, now = _plain(names), _plain(offered[subject])
        gone = [name for name in before if name not in now]
        found += [f"{subject}: {name} is gone" for name in gone]
        if not gone and subject.endswith(IN_ORDER) and now[: len(before)] != before:
            found.append(f"{subject}: the order has changed")
        found += [
            f"{subject}: {name.removesuffix(REQUIRED)} is now required"
            for name in offered[subject]
            if name.endswith(REQUIRED) and name not in names
        ]
    return found


def additions(promised, offered):
    found = [subject for subject in offered if subject not in promised]
    for subject, names in promised.items():
        found += [f"{subject}: {name}" for name in offered.get(subject, ()) if name not in names]
    return found


def _plain(names):
    return [name.removesuffix(REQUIRED) for name in names]


def main():
    offered = surface()
    if broken := broken_promises(recorded(), offered):
        sys.exit("\n".join(["Nothing was recorded:", *broken]))
    text = yaml.safe_dump(
        offered, default_flow_style=None, sort_keys=False, width=96, allow_unicode=True
    )
    SNAPSHOT.write_text(_HEADING + text, encoding="utf-8")


if __name__ == "__main__":
    main()
