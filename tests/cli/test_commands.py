import subprocess
import sys
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from limnopulse.cli.main import main
from limnopulse.formats.sites import load_site
from limnopulse.science.scope import BATCH_DAYS
from limnopulse.services.fitting import from_files

SITE = 'name = "Pond [b]"\nlatitude = 50\nlongitude = 0\nmax_depth_m = 4\ntimezone = "+01:00"\n'


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """Run the command in a folder with a site file; give its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site.toml").write_text(SITE)
    (tmp_path / "one.csv").write_text(
        "datetime,wnd_2,doobs_1.5,volts\n2024-06-30 14:10,3,8.25,12\n"
    )

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["limnopulse", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return run


def write_pond(folder):
    """Three days with a daily swing of oxygen, a day with no readings, and two more."""
    times = pd.date_range("2024-06-01 01:00", periods=6 * 48, freq="30min", name="datetime")
    angle = np.arange(len(times)) / 48 * 2 * np.pi
    pond = pd.DataFrame(
        {
            "doobs_1": 9 - 0.5 * np.sin(angle),
            "wtr_1": 20.0,
            "wtr_3": 20.0,
            "par": np.maximum(-1500 * np.cos(angle), 0),
            "wnd_10": 2.0,
        },
        index=times,
    )
    pond.drop(times[3 * 48 : 4 * 48]).to_csv(folder / "pond.csv")


def test_read_prints_utc_and_keeps_notes_apart(run):
    code, out, err = run("read", "one.csv", "--site", "site.toml")
    assert code == 0
    assert out.splitlines() == [
        "time,variable,depth_m,value",
        "2024-06-30T13:10:00Z,oxygen,1.5,8.25",
        "2024-06-30T13:10:00Z,wind,-2,3",
    ]
    assert "'volts'" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("read gone.csv", "gone.csv cannot be opened"),
        ("read .", "cannot be opened"),
        ("fit one.csv site.toml --out out", "not a site file"),
        ("fit site.toml site.toml --out out", "no oxygen"),
        ("fit site.toml one.csv --out out --method magic", "choose layers"),
        ("fit site.toml one.csv --out out --preset best", "recommended or published"),
        ("fit site.toml one.csv --out one.csv", "Choose another --out"),
    ],
)
def test_bad_input_exits_2_with_one_message(run, tmp_path, arguments, message):
    code, out, err = run(*arguments.split())
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert message in err
    assert not (tmp_path / "out").exists()


def test_fit_writes_every_day_and_says_what_it_left_out(run, tmp_path):
    write_pond(tmp_path)
    (tmp_path / "pond.bth").write_text("Bathymetry Depths,Bathymetry Areas\n0,100\n4,0\n")
    (tmp_path / "pond.meta").write_text("Value\tID\n2\twindZ\tmeters\n")

    code, out, _ = run("fit", "site.toml", *sorted(tmp_path.glob("pond.*")), "--out", "new/out")

    assert code == 0
    daily = pd.read_csv("new/out/daily.csv")
    assert daily["date"].tolist() == [f"2024-06-0{day}" for day in range(1, 7)]
    assert daily["verdict"].eq("none").tolist() == [False, False, False, True, False, False]
    record = pd.read_csv("new/out/periods.csv").iloc[-1]
    assert (record.period, record.days, record.days_measured) == ("record", 6, 5)
    assert record.gpp == pytest.approx(daily["gpp"].mean(), rel=0.05)
    assert f"and 1 filled:\n  GPP {record.gpp:.3g} g" in out
    for phrase in ("Pond [b]", "Assumed: ", "Took wind_height_m, hypsograph from"):
        assert phrase in out
    assert pd.read_csv("new/out/layers.csv")["gpp"].max() > 0
    assert "Pond [b]" in (tmp_path / "new/out/report.html").read_text(encoding="utf-8")


def test_read_shows_what_fit_must_ask_about(run, tmp_path):
    (tmp_path / "dot.txt").write_text(
        "7450-000123\nTime (sec), BV (Volts), T (deg C), DO (mg/l)\n1719756600,+3.4,+20.5,+8.25\n"
    )
    code, out, err = run("read", "dot.txt")
    assert (code, out.splitlines()[1]) == (0, "2024-06-30T14:10:00Z,oxygen,,8.25")
    lines = '[logger_depths_m]\n"7450-000123" = 1.0\n'
    assert lines in err
    code, _, err = run("fit", "site.toml", "dot.txt", "--out", "out")
    assert code == 2 and err.endswith(lines)
    (tmp_path / "site.toml").write_text(SITE + lines)
    assert ",oxygen,1,8.25" in run("read", "dot.txt", "--site", "site.toml")[1]


def test_fit_leaves_out_a_maintenance_window(run, tmp_path):
    write_pond(tmp_path)
    (tmp_path / "log.csv").write_text(
        "start,end,notes\n2024-06-02 04:00,2024-06-02 20:00,chain ashore\n"
    )
    assert run("fit", "site.toml", "pond.csv", "log.csv", "--out", "out")[0] == 0
    assert pd.read_csv("out/daily.csv")["gpp"].isna().tolist()[:3] == [False, True, False]


def test_the_site_outranks_files_that_describe_the_lake(tmp_path):
    site, meta = tmp_path / "site.toml", tmp_path / "pond.meta"
    site.write_text(SITE + "elevation_m = 12\n")
    meta.write_text("Value\tID\n500\televation\tmeters\n2\tlakeArea\thectare\n")
    filled = from_files.with_descriptions(
        load_site(site), from_files.read_all([meta], load_site(site), site)
    )
    assert (filled.elevation_m, filled.area_m2) == (12, 20_000)


def test_the_preset_flag_outranks_the_site(run, tmp_path):
    write_pond(tmp_path)
    (tmp_path / "published.toml").write_text(SITE + '[model]\npreset = "published"\n')
    run("fit", "site.toml", "pond.csv", "--out", "default")
    run("fit", "site.toml", "pond.csv", "--out", "flag", "--preset", "published")
    run("fit", "published.toml", "pond.csv", "--out", "key")
    default, flag, key = (
        (tmp_path / folder / "daily.csv").read_bytes() for folder in ("default", "flag", "key")
    )
    assert flag == key != default


def test_the_first_file_wins(tmp_path):
    site, first, second = (tmp_path / name for name in ("site.toml", "a.csv", "b.csv"))
    site.write_text(SITE)
    first.write_text("datetime,doobs_1\n2024-06-02,8\n2024-06-03,9\n")
    second.write_text("datetime,doobs_1\n2024-06-01,7\n2024-06-02,8\n2024-06-03,1\n")
    parsed = from_files.read_all([first, second], load_site(site), site)
    assert parsed.record["oxygen", 1, 0].tolist() == [7, 8, 9]
    assert (parsed.repeated, parsed.rejected) == (1, 1)


@pytest.mark.parametrize("days", [1, 29, 60, 121, 365, 3653])
@pytest.mark.parametrize("cores", [1, 2, 64])
def test_runs_cover_each_day_once(days, cores):
    first = date(2020, 1, 1)
    runs = from_files.split_days(first, first + timedelta(days - 1), cores)
    assert (runs[0][0], runs[-1][1]) == (first, first + timedelta(days - 1))
    assert all((after[0] - before[1]).days == 1 for before, after in pairwise(runs))
    assert all(0 <= (end - start).days < BATCH_DAYS for start, end in runs)


def test_the_command_loads_nothing_heavy_to_start():
    probe = "import sys, limnopulse.cli.main; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", probe], capture_output=True, text=True, check=True
    )
    assert not {"numpy", "pandas", "sqlalchemy", "fastapi", "celery"} & set(loaded.stdout.split())


def test_sparkling_from_a_glob(run, reference_data):
    lake = reference_data / "lakes" / "sparkling"
    code, out, _ = run("fit", lake / "site.toml", *lake.glob("sparkling.*"), "--out", "out")
    assert code == 0
    # 1296 rows of 20 temperatures and five other sensors.
    assert "Values: 32,400 read" in out
    assert pd.read_csv("out/daily.csv")["gpp"].notna().sum() == 9
