import http.client
import re

import pytest

from limnopulse.api.common.limits import MOST_BODY_BYTES
from limnopulse.formats.readings.files import MOST_BYTES
from limnopulse.science.results import DAILY_COLUMNS, LAYER_COLUMNS
from tests.support.tables import buoy_table

SITES = "/api/v1/sites"
KEYS = {"slug": "new", "name": "New", "latitude": 55, "longitude": 9, "max_depth_m": 6}


@pytest.fixture(scope="module")
def lake(server):
    """The path of a private site with three fitted days."""
    server.create_site("api-lake")
    server.upload("api-lake", buoy_table("2024-06-01", 3))
    server.wait_until_fitted("api-lake")
    return f"{SITES}/api-lake"


def test_an_upload_is_fitted_without_being_asked(server, lake):
    site = server.get("api-lake")
    assert (site["first_day"], site["last_day"]) == ("2024-06-01", "2024-06-03")
    days = server.get("api-lake/metabolism")
    assert [day["date"] for day in days] == ["2024-06-01", "2024-06-02", "2024-06-03"]
    assert tuple(days[1]) == DAILY_COLUMNS
    assert days[1]["gpp"] > 0
    one_day = {"start": "2024-06-02", "end": "2024-06-02", "method": "layers"}
    assert server.get("api-lake/metabolism", **one_day) == [days[1]]
    layers = server.get("api-lake/layers", **one_day)
    assert {(layer["date"], *layer) for layer in layers} == {("2024-06-02", *LAYER_COLUMNS)}


def test_empty_query_values_mean_no_limit(server, lake):
    assert len(server.get("api-lake/metabolism", method="", start="", end="")) == 3


def test_readings_come_as_any_body_as_several_files_or_as_json(server):
    server.create_site("api-forms")
    as_curl_sends_it = {"Content-Type": "application/x-www-form-urlencoded"}
    files = [("file", (f"{day}.csv", buoy_table(f"2024-06-0{day}", 2))) for day in (2, 3)]
    reading = {"time": "2024-06-05T00:00:00Z", "variable": "oxygen", "depth_m": 1, "value": 9.5}
    for body, stored, repeated in (
        ({"content": buoy_table("2024-06-01", 1), "headers": as_curl_sends_it}, 144, 0),
        ({"files": files}, 3 * 144, 144),
        ({"json": [reading]}, 1, 0),
    ):
        response = server.client.post(f"{SITES}/api-forms/readings", **body)
        assert response.status_code == 201, response.text
        assert (response.json()["stored"], response.json()["repeated"]) == (stored, repeated)


def test_a_patch_changes_only_its_keys_and_refits(server):
    server.create_site("api-patch", secchi_m=1, elevation_m=10)
    server.upload("api-patch", buoy_table("2024-06-01", 3))
    server.wait_until_fitted("api-patch")
    before = server.get("api-patch/metabolism")[1]
    patch = {"elevation_m": 2000, "secchi_m": None}
    site = server.client.patch(f"{SITES}/api-patch", json=patch).json()
    assert (site["elevation_m"], site["max_depth_m"], site["days_waiting"]) == (2000, 6, 3)
    assert "secchi_m" not in site
    server.wait_until_fitted("api-patch")
    # Thinner air lowers saturation, so more oxygen escapes and more must have been made.
    assert server.get("api-patch/metabolism")[1]["nep"] > before["nep"]


JSON = {"Content-Type": "application/json"}
MULTIPART = {"Content-Type": "multipart/form-data"}


@pytest.mark.parametrize(
    ("method", "path", "body", "status", "named"),
    [
        ("POST", "", {"json": KEYS | {"latitude": 95}}, 422, "latitude"),
        ("POST", "", {"json": KEYS | {"secchi": 2}}, 422, "secchi_m"),
        ("POST", "", {"json": KEYS | {"slug": "My Lake"}}, 422, "slug"),
        ("POST", "", {"json": KEYS | {"public": "no"}}, 422, "public"),
        ("POST", "", {"json": KEYS | {"hypsograph": [[2, 9], [1, 5]]}}, 422, "ypsograph"),
        ("POST", "", {"json": KEYS | {"slug": "api-lake"}}, 409, "api-lake"),
        ("POST", "", {"content": b'{"slug": }', "headers": JSON}, 422, "character 9"),
        ("POST", "", {"content": rb'{"name": "\ud800"}', "headers": JSON}, 422, "name"),
        ("POST", "", {"data": KEYS}, 422, "Content-Type"),
        ("PATCH", "/api-lake", {"json": {"name": None}}, 422, "name"),
        ("PATCH", "/api-lake", {"json": {"slug": "other"}}, 422, "slug"),
        ("GET", "/nowhere", {}, 404, "nowhere"),
        ("GET", "/a%00b", {}, 404, "no site"),
        ("GET", "/api-lake/metabolism?start=June", {}, 422, "start"),
        ("GET", "/api-lake/metabolism?method=magic", {}, 422, "magic"),
        ("GET", "/api-lake/layers?start=2024-02-01&end=2024-01-01", {}, 422, "after end"),
        ("POST", "/api-lake/readings", {}, 422, "empty"),
        (
            "POST",
            "/api-lake/readings",
            {"content": b"datetime,dobs_1\n2024-06-01,8"},
            422,
            "dobs_1",
        ),
        ("POST", "/api-lake/readings", {"files": {"file": (None, "x")}}, 422, "not a file"),
        ("POST", "/api-lake/readings", {"content": b"x", "headers": MULTIPART}, 400, "boundary"),
    ],
)
def test_bad_input_is_named(server, lake, method, path, body, status, named):
    response = server.client.request(method, SITES + path, **body)
    assert response.status_code == status, response.text
    assert named in response.json()["detail"]


def test_an_upload_that_declares_too_much_is_refused_before_its_body(server, lake):
    connection = http.client.HTTPConnection(server.url.removeprefix("http://"), timeout=60)
    headers = {"Authorization": f"Bearer {server.token}", "Content-Length": MOST_BYTES + 1}
    connection.request("POST", f"{lake}/readings", headers=headers)
    response = connection.getresponse()
    assert response.status == 413
    assert f"{MOST_BYTES >> 20} MiB" in response.read().decode()
    connection.close()


def test_a_body_of_undeclared_length_is_refused_while_it_is_read(server):
    chunks = iter([b" " * MOST_BODY_BYTES, b"{}"])
    assert server.client.post(SITES, content=chunks, headers=JSON).status_code == 413


@pytest.mark.parametrize("token", [None, "wrong"])
def test_a_private_site_is_closed_without_the_token(server, lake, token):
    with server.client_with(token) as client:
        for path in (lake, f"{lake}/metabolism", f"{lake}/layers", f"{SITES}/nowhere"):
            assert client.get(path).status_code == 401
        assert "api-lake" not in client.get(SITES).text
        assert client.post(SITES, json=KEYS).status_code == 401


def assert_reads_but_cannot_write(client, path):
    assert client.get(f"{path}/metabolism").status_code == 200
    assert path.rpartition("/")[2] in [site["slug"] for site in client.get(SITES).json()]
    assert client.patch(path, json={"name": "Mine"}).status_code == 401
    assert client.post(f"{path}/readings", content=buoy_table("2024-06-01", 1)).status_code == 401


def test_a_stranger_only_reads_a_public_site(server):
    server.create_site("api-public", public=True)
    with server.client_with() as stranger:
        assert_reads_but_cannot_write(stranger, f"{SITES}/api-public")


def test_monitoring_needs_no_token_and_names_no_site(server, lake):
    with server.client_with() as stranger:
        assert stranger.get("/healthz").status_code == stranger.get("/readyz").status_code == 200
        metrics = stranger.get("/metrics").text
    assert f"limnopulse_sites {len(server.client.get(SITES).json())}.0" in metrics
    assert 'route="upload_readings",status="201"' in metrics
    assert "api-lake" not in metrics


def test_the_api_documentation_is_served_whole(server):
    addresses = re.findall(r'(?:src|href)="([^"]+)"', server.client.get("/docs").text)
    assert len(addresses) >= 2
    for address in addresses:
        assert address.startswith(server.url)
        assert server.client.get(address).status_code == 200
