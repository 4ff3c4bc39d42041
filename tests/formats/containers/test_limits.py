"""Small files that would become huge are refused, in a process that has only 1 GB."""

import gzip
import io
import os
import struct
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from limnopulse.errors import InputError

MIB = 1 << 20
TABLE = b"datetime,doobs_1\n2024-06-30,8\n"
CAPPED = (
    "import resource; resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9));"
    "from limnopulse.cli.main import main; main()"
)


def archive(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method, compresslevel=1) as packed:
        for name, pieces in members.items():
            with packed.open(name, "w") as member:
                member.writelines(pieces)
    return file.getvalue()


def understated():
    content = bytearray(archive({"a.csv": [bytes(MIB)] * 1000}))
    struct.pack_into("<I", content, content.rindex(b"PK\x01\x02") + 24, 100)
    return content


def sparse_workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(file)
    return file.getvalue()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the memory cap")
@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: gzip.compress(bytes(MIB)) * 4000, "limit of 256 MiB"),
        (lambda: archive({"a": [bytes(MIB)] * 130, "b": [bytes(MIB)] * 130}), "limit of 256 MiB"),
        (understated, "damaged"),
        (sparse_workbook, "workbook's limit"),
        (lambda: gzip.compress(b"[") + gzip.compress(b"[]," * MIB) * 40, "1,500,000 objects"),
        (lambda: gzip.compress(TABLE) + gzip.compress(b",\n" * MIB) * 120, "60,000,000 cells"),
    ],
    ids=["gzip", "zip", "understated", "workbook", "json", "cells"],
)
@pytest.mark.slow
def test_bombs(tmp_path, make, message):
    (tmp_path / "bomb").write_bytes(make())
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, "read", tmp_path / "bomb"],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2, done.stderr
    assert message in done.stderr


def test_nesting(read):
    thrice = gzip.compress(archive({"a.gz": [gzip.compress(TABLE)]}))
    assert read(thrice).record["oxygen", 1, 0].tolist() == [8]
    with pytest.raises(InputError, match="over 3 levels"):
        read(gzip.compress(thrice))
    with pytest.raises(InputError, match="32 levels"):
        read('{"a":' * 33 + "1" + "}" * 33)
    assert read(f'{{"time": "2024-06-30", "par": 1, "note": "\\"{"[" * 40}"}}').record


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: archive({str(n): [] for n in range(5001)}), "5,000 files"),
        (lambda: archive({"a.csv": [TABLE]}, zipfile.ZIP_BZIP2), "plain zip"),
        (lambda: archive({}), "is empty"),
        (lambda: archive({"a.csv": [TABLE], "b.csv": [TABLE, b"2024-07-01,x"]}), "b.csv, row 3"),
        (lambda: archive({"xl/workbook.xml": [b"<"]}), "workbook"),
        (lambda: gzip.compress(TABLE)[:-5], "incomplete gzip"),
    ],
)
def test_bad_archives(read, make, message):
    with pytest.raises(InputError, match=message):
        read(make())
