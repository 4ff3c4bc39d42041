import numpy as np
import pytest
from sqlalchemy import text

from limnopulse.science.summary.digest import Digest
from limnopulse.services.results import fitted_days
from limnopulse.services.sites.staleness import NOT_OVER
from limnopulse.store import database
from limnopulse.store.results.rates import Provenance, replace_days
from tests.support.results import known_results


def store(db, site, known):
    with db.begin() as connection:
        days = list(known.daily["date"])
        replace_days(connection, site.id, "layers", known, days, Provenance(site.revision, "1"))


def uneven(days):
    known = known_results(days, doubtful=[1], none=[2])
    known.profiles.oxygen[:] += np.random.default_rng(0).random(known.profiles.oxygen.shape)
    known.profiles.oxygen[:30, 0] = known.profiles.oxygen[:10, 1] = np.nan
    return known


@pytest.mark.parametrize(("days", "steps"), [(5, 48), (100, 1)])
def test_a_page_reads_what_the_command_draws(db, site, days, steps):
    known = uneven(days)
    store(db, site, known)
    (loaded, _), expected = fitted_days.load_digest(db, site, None, None), Digest.of(known)
    assert loaded.water.steps_per_day == steps
    for name, values in expected.water.values.items():
        np.testing.assert_allclose(loaded.water.values[name], values, rtol=1e-6)
    np.testing.assert_array_equal(loaded.layers.sort_values(["day", "depth_m"]), expected.layers)


def test_today_is_not_a_gap(db, site):
    known = known_results(3, none=[2])
    known.daily.loc[2, "reason"] = NOT_OVER
    store(db, site, known)
    digest, today_waits = fitted_days.load_digest(db, site, None, None)
    assert (list(digest.daily["verdict"]), today_waits) == (["good", "good"], True)


def test_days_stored_by_an_earlier_release_get_their_means(db, site):
    store(db, site, uneven(4))
    query = text("SELECT means FROM day_profiles ORDER BY date")
    with db.begin() as connection:
        stored = np.frombuffer(b"".join(connection.scalars(query)), "<f4")
        connection.execute(text("ALTER TABLE day_profiles DROP means"))
        connection.execute(text("UPDATE alembic_version SET version_num = '0007'"))
        database.upgrade(connection, "0008")
        filled = np.frombuffer(b"".join(connection.scalars(query)), "<f4")
    np.testing.assert_allclose(filled, stored, rtol=1e-6)
