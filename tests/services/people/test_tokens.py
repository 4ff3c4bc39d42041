import pytest
from sqlalchemy import select

from limnopulse.services.people.tokens import create_token
from limnopulse.store import tables
from tests.support.tables import buoy_table

SITES = "/api/v1/sites"
TABLE = buoy_table("2024-06-01", 1)


def test_a_token_is_shown_once_and_ends_when_revoked(server):
    server.create_site("token-life")
    made = server.post("token-life/tokens", json={"name": "north buoy"})
    secret = made.pop("token")
    assert server.get("token-life/tokens") == [made]
    server.post("token-life/tokens", 409, json={"name": "north buoy"})
    address = f"{SITES}/token-life/tokens/{made['id']}"
    with server.client_with(secret) as logger:
        receipt = logger.post(f"{SITES}/token-life/readings", content=TABLE).json()
        assert receipt["sender"] == "north buoy"
        assert [server.client.delete(address).status_code for _ in range(2)] == [204, 404]
        assert logger.post(f"{SITES}/token-life/readings", content=TABLE).status_code == 401


@pytest.mark.parametrize("path", ["/api/data-stream/", "/v1.1/CreateObservations"])
def test_an_address_without_a_site_needs_an_upload_token(server, path):
    assert server.client.post(path, json={}).status_code == 403
    with server.client_with() as stranger:
        assert stranger.post(path, json={}).status_code == 401
        assert stranger.post(path, json={}, headers={"Authorization": "Basic ?"}).status_code == 401


def test_the_database_does_not_hold_the_secret(db, site):
    _, secret = create_token(db, site, "buoy")
    with db.connect() as connection:
        assert secret not in str(connection.execute(select(tables.tokens)).one())
