"""Figures in the manual that no benchmark prints."""

import re

import pytest

from limnopulse import physics
from tests.docs.pages import ROOT
from tests.support.sparkling_gas import AREA_M2, ATTENUATION, from_the_buoy


def test_the_gas_models_means_on_sparkling_lake(reference_data):
    page = (ROOT / "docs" / "limnologists" / "validation.md").read_text(encoding="utf-8")
    table = page.partition("| By wind alone")[2].partition("\n\n")[0]
    printed = {name: float(mean) for name, mean in re.findall(r"`(\S+)` \| ([\d.]+)", table)}
    inputs = {"area_m2": AREA_M2, "attenuation": ATTENUATION, **from_the_buoy(reference_data)}
    assert len(printed) == 11
    means = {name: physics.k600(model=name, **inputs).mean() for name in printed}
    assert means == pytest.approx(printed, abs=0.005)
