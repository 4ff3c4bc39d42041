import json

import pytest

from limnopulse.errors import InputError

LONG = {"time": "2024-06-30T14:10:00Z", "variable": "oxygen", "depth_m": 1, "value": 8.2}
WIDE = {"datetime": "2024-06-30 16:10:00+02:00", "doobs_1": 8.2, "par": None}


@pytest.mark.parametrize(
    "document",
    [
        LONG,
        [LONG],
        {"readings": [LONG]},
        {"readings": WIDE},
        [WIDE, {"datetime": "2024-06-30 16:20:00+02:00"}],
        LONG | {"time": 1719756600, "value": "8.2"},
        LONG | {"value": 8200, "unit": "µg/L"},
    ],
)
def test_forms_of_one_reading(read, document):
    ((channel, series),) = read(json.dumps(document)).record.items()
    assert channel == ("oxygen", 1, 0)
    assert series.index.astype(str).tolist() == ["2024-06-30 14:10:00+00:00"]
    assert series.tolist() == pytest.approx([8.2])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps([LONG, LONG | {"value": True}]), "reading 2, column 'value'"),
        (json.dumps([LONG, LONG | {"value": [8]}]), "reading 2, column 'value'"),
        (json.dumps([LONG, LONG | {"time": "mean"}]), "reading 2, column 'time'"),
        (json.dumps([LONG, LONG | {"time": "\ud800"}]), "reading 2, column 'time'"),
        (json.dumps([LONG, WIDE]), "reading 2"),
        (json.dumps([LONG, 8]), "reading 2 is not an object"),
        ('{"datetime": "2024-06-30", "dobs_1": 8}', "nearest known: 'doobs_1'"),
        ('{"datetime": "2024-06-30", "par": 8, "par": 9}', "'par' twice"),
        ('{"readings": []}', "no readings"),
        ('{"time": ', "not valid JSON"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value[-20:],
)
def test_refusals_name_the_reading(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
