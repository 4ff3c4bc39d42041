"""A velocimeter's file on disk, for those who work in Python."""

import warnings
from collections.abc import Iterator
from os import PathLike
from pathlib import Path

from limnopulse.errors import InputError
from limnopulse.formats import sediment
from limnopulse.science.benthic.burst import Burst
from limnopulse.science.benthic.settings import DeploymentSettings


def read_bursts(path: str | PathLike[str], settings: DeploymentSettings) -> Iterator[Burst]:
    """The bursts of a Nortek Vector file or a table, one at a time.

    What had to be assumed, and what a cut or damaged file has lost, comes as a `UserWarning`.
    A wrong file raises `InputError`, which is a `ValueError`.
    """
    path = Path(path)
    try:
        with path.open("rb") as file:
            head = file.read(sediment.HEAD_BYTES)
            for note in sediment.look(head, path.name, settings, None).notes:
                warnings.warn(f"{path.name}: {note}", stacklevel=2)
            file.seek(0)
            yield from sediment.read_bursts(file, path.name, settings, None)
    except sediment.Truncated as loss:
        warnings.warn(str(loss), stacklevel=2)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
