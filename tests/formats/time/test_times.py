import pandas as pd
import pytest

from limnopulse.errors import InputError


@pytest.fixture
def parse(read):
    def parse(stamps, **keys):
        rows = "".join(f"{stamp}\t{number}\n" for number, stamp in enumerate(stamps))
        return read("datetime\tdoobs_1\n" + rows, **keys)

    return parse


def times(parsed):
    return parsed.record["oxygen", 1, 0].index.strftime("%Y-%m-%d %H:%M:%S").tolist()


@pytest.mark.parametrize(
    "stamp",
    [
        "2024-06-30 14:10",
        "2024/6/30 14:09:59.999",
        "2024-06-30T12:10:00Z",
        "2024-06-30T06:40:00-05:30",
        "2024-06-30 13:10:00 +0100",
        "2024-06-30 12:10 UTC",
        "30.06.2024 14.10",
        "6/30/24 2:10 PM",
        "30 June 2024 14:10",
        "Jun 30, 2024 2:10 pm",
        "202406301410",
        "2024-06-30 08:10:00 EDT",
        "2024Jun30 14:10:00",
        "45473.5902777778",
        "1719749400",
        "1719749400000",
    ],
)
def test_spellings_of_one_instant(parse, stamp):
    assert times(parse([stamp], timezone="+02:00")) == ["2024-06-30 12:10:00"]


def test_spellings_of_midnight(parse):
    stamps = ["2024-06-27", "6/28/2024 12:00 AM", "2024-06-28 24:00"]
    assert times(parse(stamps)) == [f"2024-06-{day} 00:00:00" for day in (27, 28, 29)]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Date,Time", "2024-06-30,9:30"),
        ("Time,Date", "9:30 AM,6/30/2024"),
        ("Date,Time", "2024-06-30 00:00:00,1899-12-31 09:30:00"),
        ("Date,Time", "45473,0.395833333"),
        ("Dato,Tid", "30.06.2024,09.30"),
        ("Date,Time", "20240630,0930"),
        ("date,hour", "2024-06-30,9.5"),
        ("Year,Month,Day,Hour,Minute", "2024,6,30,9,30"),
        ("date,logged", "2024-06-30,2024-06-30 09:30"),
        ("when", "2024-06-30 09:30"),
        ("Date-Time (EST/EDT)", "06/30/2024 05:30"),
        ("Time (UTC+2)", "2024-06-30 11:30"),
        ("Datetime (local),Datetime (UTC)", "2024-06-30 11:30,2024-06-30 09:30"),
    ],
)
def test_columns_that_tell_the_time(read, header, cells):
    assert times(read(f"{header},doobs_1\n{cells},8\n")) == ["2024-06-30 09:30:00"]


@pytest.mark.parametrize("stamp", ["2023-02-29 10:00", "2024-06-30 25:00", "2024-06-30 10:00 XYZ"])
def test_impossible_stamps_are_refused(parse, stamp):
    with pytest.raises(InputError, match="row 3, column 'datetime'"):
        parse(["2024-06-30 09:00", stamp])


def test_a_missing_timezone_is_reported_only_when_it_matters(parse):
    assert "read as UTC" in parse(["2024-06-30 10:00"], timezone=None).notes[0]
    assert parse(["2024-06-30 10:00Z"], timezone=None).notes == []


@pytest.mark.parametrize(
    ("stamps", "keys", "first"),
    [
        (["01/02/2024 10:00", "13/02/2024 10:00"], {}, "2024-02-01"),
        (["01/02/2024 10:00", "01/13/2024 10:00"], {}, "2024-01-02"),
        (["01/02/24 23:50", "02/02/24 00:00"], {}, "2024-02-01"),
        (["01/02/24 23:50", "01/03/24 00:00"], {}, "2024-01-02"),
        (["01/02/2024 10:00"], {"date_order": "dmy"}, "2024-02-01"),
        (["01/02/2024 10:00"], {"date_order": "mdy"}, "2024-01-02"),
    ],
)
def test_day_and_month_are_settled_from_the_whole_file(parse, stamps, keys, first):
    assert times(parse(stamps, **keys))[0].startswith(first)


def test_an_order_that_the_file_does_not_show_is_asked_for(parse):
    with pytest.raises(InputError, match='date_order = "dmy" or date_order = "mdy" to'):
        parse(["01/02/2024 10:00", "01/03/2024 10:00", "01/04/2024 10:00"])
    with pytest.raises(InputError, match="another order"):
        parse(["13/02/2024 10:00", "02/14/2024 10:00"])


@pytest.mark.parametrize("step", ["10min", "1h"])
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Denver", "Pacific/Auckland"])
def test_summer_time_loses_no_row(parse, zone, step, direction):
    true = pd.date_range("2023-03-01", "2023-11-10", freq=step, tz="UTC")[::direction]
    parsed = parse(true.tz_convert(zone).tz_localize(None).astype(str), timezone=zone)
    series = parsed.record["oxygen", 1, 0].sort_values()
    assert (series.index == true).all()


def test_each_sensor_of_a_long_table_passes_the_repeated_hour_twice(read):
    rows = "".join(
        f"2023-10-29 02:00,oxygen,{depth},{value}\n" for value in (8, 9) for depth in (1, 2)
    )
    parsed = read("time,variable,depth_m,value\n" + rows, timezone="Europe/Berlin")
    assert times(parsed) == ["2023-10-29 00:00:00", "2023-10-29 01:00:00"]
    assert parsed.record["oxygen", 2, 0].tolist() == [8, 9]


def test_a_clock_that_keeps_no_summer_time_is_found_out(parse):
    with pytest.raises(InputError, match=r'row 3.*timezone = "\+01:00"'):
        parse([f"2023-03-26 0{hour}:00" for hour in (1, 2, 3)], timezone="Europe/Berlin")


@pytest.mark.parametrize(
    "stray", ["2000-01-01", "1970-01-01", "1899-12-30", "0001-01-01", "2014-06-30", "9999-12-31"]
)
def test_a_stray_row_is_set_aside(parse, stray):
    parsed = parse(["2024-06-30 10:00", f"{stray} 00:10", "2024-06-30 10:20"], timezone="CET")
    assert times(parsed) == ["2024-06-30 08:00:00", "2024-06-30 08:20:00"]
    assert parsed.rejected == 1
    assert "Set aside 1 value dated" in parsed.notes[0]


def test_old_records_and_lone_visits_are_no_strays(parse, read):
    assert parse(["2000-01-01 00:00", "2000-01-01 00:10"]).rejected == 0
    assert parse(["2012-07-01", "2012-07-05", "2024-07-01", "2024-07-05"]).rejected == 0
    visits = "datetime,doobs_1,secchi\n2015-07-01,,3\n2024-07-01,8,\n2024-07-02,8,\n"
    assert read(visits).rejected == 0
