import pytest


def test_a_stranger_plans_for_a_patch_of_smooth_bed_with_the_tracer_model(server):
    asked = {"current_m_s": 0.1, "water_depth_m": 3, "patch_length_m": 40, "method": "tracer"}
    found = server.client_with().get("/api/v1/footprint", params=asked).json()
    assert found["roughness_m"] == pytest.approx(3.01e-5, rel=0.01)
    assert 39.4 < found["length_m"] <= 40
    assert found["height_m"] == found["greatest_height_m"] == pytest.approx(0.105, rel=0.05)
    assert found["warnings"] == []


@pytest.mark.parametrize(
    ("address", "reason"),
    [
        ("/api/v1/footprint?height_m=0.3&roughness_m=0.001&water_depth_m=1", "6.7 times"),
        ("/api/v1/footprint?height_m=0.3&roughness_m=0.001&water_depth_m=9&share=50", "share"),
        ("/footprint?height_m=0.3&roughness_m=0.001&water_depth_m=1&percent=", "6.7 times"),
        ("/footprint?height_m=<b>&roughness_m=0.001&water_depth_m=9", "&lt;b&gt;"),
    ],
)
def test_a_refusal_gives_its_reason(server, address, reason):
    reply = server.client_with().get(address)
    assert reply.status_code == 422
    assert reason in reply.text
    assert "<b>" not in reply.text
