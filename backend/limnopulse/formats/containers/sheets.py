"""A program that turns a workbook on standard input into CSV: name, NUL, text, NUL for each sheet.

A few bytes of workbook can describe billions of cells, and the library aborts when it cannot have
the memory. So it runs in a process of its own, with a ceiling.
"""

import csv
import io
import sys
from contextlib import suppress
from datetime import timedelta

MOST_MEMORY = 640 << 20


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return " ".join(str(cell).replace("\0", "").split())


def _convert(most_bytes: int) -> None:
    from python_calamine import CalamineWorkbook

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        if not sheet.height:
            continue
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        for row in sheet.iter_rows():
            most_bytes -= writer.writerow(map(_text, row))
            if most_bytes < 0:
                sys.exit("The sheets are too large.")
        sys.stdout.buffer.write(f"{_text(name)}\0{text.getvalue()}\0".encode())


if __name__ == "__main__":
    # Not every system has these limits.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    _convert(int(sys.argv[1]))
