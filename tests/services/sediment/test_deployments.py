"""Deployments from upload to daily rates, through a real server and worker."""

import io

import numpy as np
import pandas as pd
import pytest

from limnopulse import __version__
from limnopulse.science.synthetic.lander import LanderScenario, simulate_lander
from tests.support.server import wait_for
from tests.support.tables import buoy_table
from tests.support.vector import OXYGEN_SETTINGS, vector_bytes

KEYS = {"height_m": 0.15, "burst_minutes": 60, **OXYGEN_SETTINGS}


def lander(days):
    record = simulate_lander(LanderScenario(days=days, rate_hz=2))
    return record, vector_bytes(record.velocity, 2, oxygen=record.oxygen)


def finished(server, slug, deployment):
    path = f"{slug}/deployments/{deployment['id']}"
    wait_for(lambda: server.get(path)["finished_at"], "the deployment to be processed")
    return path, server.get(path)


def test_a_simulated_day_from_upload_to_deletion(server):
    record, content = lander(days=1)
    server.create_site("lander")
    request = {"files": {"file": ("Søby 1.VEC", content)}, "params": KEYS}
    path, done = finished(server, "lander", server.post("lander/deployments", **request))
    assert (done["status"], done["progress"], done["warnings"]) == ("done", 1, [])
    assert (done["name"], done["bursts"], done["rate_hz"]) == ("Søby 1.VEC", 24, 2)
    assert (done["start"], done["end"]) == ("2024-06-01T00:00:00Z", "2024-06-02T00:00:00Z")
    assert (done["program_version"], done["settings"]["detrending"]) == (__version__, "linear")
    assert server.get("lander")["first_day"] is None
    url = f"/api/v1/sites/{path}"
    assert server.client.get(f"{url}/original").content == content

    (day,) = server.get("lander/benthic-metabolism", start="2024-06-01", end="9999-12-31")
    truth = record.truth().iloc[0]
    assert (day["gpp"], day["er"]) == pytest.approx((truth.gpp, truth.er), rel=0.1)
    assert server.get("lander/benthic-metabolism", start="2024-06-02") == []

    bursts = server.get(f"{path}/bursts")
    assert server.get(f"{path}/bursts", limit=2, offset=5) == bursts[5:7]
    table = pd.read_csv(io.BytesIO(server.client.get(f"{url}/bursts?format=csv").content))
    assert list(table) == list(bursts[0])
    assert list(table["start"]) == [burst["start"] for burst in bursts]
    assert list(table["flux"]) == pytest.approx([burst["flux"] for burst in bursts])
    first = server.get(f"{path}/bursts/1")
    assert sum(first["cospectrum"]) == pytest.approx(bursts[0]["flux"], rel=0.01)
    assert server.client.get(f"{url}/bursts/25").status_code == 404

    assert server.post("lander/deployments", 200, content=content, params=KEYS) == done
    other = server.post("lander/deployments", 409, content=content, params=KEYS | {"height_m": 1})
    assert "'height_m'" in other["detail"]
    assert server.client.patch(url, json={"name": "North"}).json() == done | {"name": "North"}

    doubled = {"oxygen_slope": 2 * OXYGEN_SETTINGS["oxygen_slope"]}
    queued = server.client.patch(url, json=doubled).json()
    assert (queued["status"], queued["bursts"], queued["name"]) == ("queued", 0, "North")
    finished(server, "lander", queued)
    assert server.get(f"{path}/bursts/1")["flux"] == pytest.approx(2 * first["flux"])

    assert server.client.delete(url).status_code == 204
    assert server.client.get(url).status_code == 404
    assert server.get("lander/benthic-metabolism") == []


def test_a_real_vector_gives_turbulence_and_a_warning_for_its_cut_end(server, reference_data):
    content = (reference_data / "velocimeter" / "vector_data01.VEC").read_bytes()
    server.create_site("vector", max_depth_m=60)
    sent = server.post("vector/deployments", content=content, params={"height_m": 1})
    path, done = finished(server, "vector", sent)
    assert (done["status"], done["rate_hz"], done["has_oxygen"]) == ("done", 32, False)
    assert "3,000,000" in done["warnings"][0]
    bursts = server.get(f"{path}/bursts")
    # 24 bytes a sample, and 28 more each second.
    assert sum(burst["duration_s"] for burst in bursts) == pytest.approx(len(content) / 796, 0.06)
    assert all(burst["flux"] is None for burst in bursts)
    assert 0 < bursts[0]["friction_velocity_m_s"] < bursts[0]["current_m_s"]


def test_wrong_requests_are_refused_and_store_nothing(server):
    server.create_site("no-lander", max_depth_m=3)
    good = vector_bytes(np.full((4000, 3), 0.1))
    file, form = ("a.vec", good), {"Content-Type": "multipart/form-data; boundary=b"}
    unended = b'--b\r\nContent-Disposition: form-data; name="f"; filename="a"\r\n\r\n' + good
    for words, request in {
        "is empty": {"content": b""},
        "buoy.csv": {"files": {"file": ("buoy.csv", buoy_table("2024-06-01", 1))}},
        "cut.vec": {"files": {"file": ("cut.vec", good[:300])}},
        "'height_m' is missing": {"content": good, "params": {}},
        "nearest known key is 'lag_s'": {"content": good, "params": {"height_m": 1, "lag": 1}},
        "water's depth": {"content": good, "params": {"height_m": 4}},
        "several files": {"files": [("file", file), ("file", file)]},
        "'name' is not a file": {"files": {"file": file}, "data": {"name": "North"}},
        "cannot be read": {"content": unended.replace(b": form", b" form"), "headers": form},
        "cut short": {"content": unended, "headers": form},
    }.items():
        reply = server.post("no-lander/deployments", 422, **{"params": {"height_m": 1}} | request)
        assert words in reply["detail"]
    assert server.get("no-lander/deployments") == []
