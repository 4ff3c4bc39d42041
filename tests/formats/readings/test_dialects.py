"""One record, saved in any way, gives the same readings."""

import csv
import gzip
import io
import zipfile
from datetime import UTC, datetime, timedelta

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from limnopulse.formats.errors import NeedsMapping

# Header, the channel that it stands for, and the way from the file's number to the standard unit.
SENSORS = [
    ("doobs_1", ("oxygen", 1, 0), lambda x: x),
    ("DO 2.5 m (µmol/L)", ("oxygen", 2.5, 0), lambda x: x * 0.0319988),
    ("Water temp 50cm [°F]", ("temperature", 0.5, 0), lambda x: (x - 32) / 1.8),
    ("wtr_4", ("temperature", 4, 0), lambda x: x),
    ("Wind speed (km/h)", ("wind", None, 0), lambda x: x / 3.6),
    ("Barometric pressure, kPa", ("pressure", None, 0), lambda x: x * 10),
    ("PAR", ("par", None, 0), lambda x: x),
]
DATES = ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y", "%d-%b-%y", "%b %d, %Y"]
CLOCKS = ["%H:%M", "%H:%M:%S", "%I:%M:%S %p"]


@st.composite
def records(draw):
    start = datetime(2021, 1, 1, tzinfo=UTC) + timedelta(hours=draw(st.integers(0, 20_000)))
    step = timedelta(minutes=draw(st.sampled_from([10, 60, 300, 1440])))
    sensors = draw(st.lists(st.sampled_from(SENSORS), min_size=1, unique_by=lambda s: s[0]))
    cell = st.none() | st.integers(-9_999, 999_999).map(lambda n: n / 100)
    rows = draw(st.lists(st.tuples(*[cell] * len(sensors)), min_size=1, max_size=15))
    return sensors, [(start + step * number, row) for number, row in enumerate(rows)]


def check(parsed, record):
    sensors, rows = record
    # Error codes keep their value in any unit.
    expected = {
        channel: {
            time: row[place] if row[place] in (-99, -99.9, -99.99) else convert(row[place])
            for time, row in rows
            if row[place] is not None
        }
        for place, (_, channel, convert) in enumerate(sensors)
    }
    assert set(parsed.record) == {channel for channel, values in expected.items() if values}
    for channel, series in parsed.record.items():
        assert series.to_dict() == pytest.approx(expected[channel], abs=1e-9)
    assert (parsed.repeated, parsed.rejected) == (0, 0)


def zipped(content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("readme.txt", "Buoy data\nAsk the field office.\n")
        archive.writestr("2021/buoy.csv", content)
    return file.getvalue()


@settings(max_examples=80, derandomize=True, deadline=None)
@given(record=records(), data=st.data())
def test_any_dialect_reads_back_or_asks(read, record, data):
    def choose(*choices):
        return data.draw(st.sampled_from(choices))

    sensors, rows = record
    decimal, missing = choose(".", ","), choose("", "NA", "NaN", "-")
    date, clock = choose(*DATES), choose(*CLOCKS)
    form = choose("joined", "joined", "apart", "unix", "excel")

    def stamp(time):
        days = (time - datetime(1899, 12, 30, tzinfo=UTC)) / timedelta(days=1)
        return {
            "joined": [time.strftime(f"{date} {clock}")],
            "apart": [time.strftime(date), time.strftime(clock)],
            "unix": [int(time.timestamp())],
            "excel": [f"{days:.8f}".replace(".", decimal)],
        }[form]

    case, pad = choose(str, str.upper, str.lower), choose("", " ")
    names = ["Date", "Time"] if form == "apart" else [choose("datetime", "Timestamp", "Date/Time")]
    # Upper case would turn µ into a Greek M, which no code page of the West has.
    header = [pad + case(name).replace("Μ", "µ") for name in (*names, *(s[0] for s in sensors))]
    lines = [*choose([], [["Bøje 3, été"], []], [["Station", "North"], ["Year", "2021"]]), header]
    for time, row in rows:
        cells = [missing if x is None else pad + f"{x:.2f}".replace(".", decimal) for x in row]
        lines += [[*stamp(time), *cells], *choose([], [], [[]], [header], [[""] * len(header)])]
    lines += choose([], [["End of export"]], [[], ["Checked by", "the field office"]])
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=choose(*",;\t|"),
        lineterminator=choose("\n", "\r\n", "\r"),
        quoting=choose(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    ).writerows(lines)
    encoding = choose("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    content = choose(bytes, bytes, gzip.compress, zipped)(text.getvalue().encode(encoding))

    try:
        parsed = read(content)
    except NeedsMapping as question:
        assert list(question.suggestion) == ["date_order"]
        assert date in ("%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y")
        parsed = read(content, date_order="mdy" if date.startswith("%m") else "dmy")
    check(parsed, record)


@settings(max_examples=10, derandomize=True, deadline=None)
@given(record=records(), apart=st.booleans())
def test_a_workbook_reads_back(read, record, apart):
    sensors, rows = record
    book = openpyxl.Workbook()
    book.active.append(["Notes on the buoy"])
    sheet = book.create_sheet("Data")
    sheet.append([])
    sheet.append([None, *(["Date", "Time"] if apart else ["Time"]), *(s[0] for s in sensors)])
    for time, row in rows:
        stamp = [time.date(), time.time()] if apart else [time.replace(tzinfo=None)]
        sheet.append([None, *stamp, *row])
    file = io.BytesIO()
    book.save(file)
    check(read(file.getvalue()), record)
