"""Planning a footprint for a command, a route or a page. Nothing is stored."""

from limnopulse.science.benthic.footprint_plan import Plan, Question, plan


def plan_in_turn(asked: Question) -> Plan:
    """On the server, where the tracer model waits with the other long calculations."""
    if asked.method == "formulas":
        return plan(asked)
    # Imported here, as it brings the database's libraries, which the command does without.
    from limnopulse.services.fitting.on_the_spot import taking_turns

    with taking_turns():
        return plan(asked)


def figures(planned: Plan) -> dict[str, float | None]:
    """To six digits, which hides the arithmetic's rounding."""
    found = planned.footprint
    exact = {
        "length_m": found.length_m,
        "width_m": found.width_m,
        "peak_distance_m": found.peak_distance_m,
        "height_m": planned.height_m,
        "roughness_m": planned.roughness_m,
        "friction_velocity_m_s": planned.friction_velocity_m_s,
        "greatest_height_m": planned.greatest_height_m,
    }
    return {name: value and float(f"{value:.6g}") for name, value in exact.items()}
