"""`limnopulse footprint`."""

import json
from typing import Annotated, Literal

import typer


def footprint(
    *,
    height: Annotated[
        float | None, typer.Option(help="Of the measuring volume above the bed, in m.")
    ] = None,
    roughness: Annotated[float | None, typer.Option(help="The bed's z₀, in m.")] = None,
    water_depth: Annotated[float, typer.Option(help="In m.")],
    current: Annotated[
        float | None,
        typer.Option(help="In m/s, 0.15 m above the bed. With no roughness, the bed is smooth."),
    ] = None,
    anisotropy: Annotated[
        float, typer.Option(help="Eddy diffusivity across the current over the vertical one.")
    ] = 1.0,
    patch_length: Annotated[
        float | None,
        typer.Option(help="How far a patch reaches upstream, in m. Finds the height for it."),
    ] = None,
    patch_width: Annotated[
        float | None, typer.Option(help="The patch across the current, in m.")
    ] = None,
    method: Annotated[
        Literal["formulas", "tracer"],
        typer.Option(help="The fitted formulas, or the model that they were fitted to."),
    ] = "formulas",
    percent: Annotated[float, typer.Option(help="The share of the flux; tracer only.")] = 90.0,
    gas_transfer: Annotated[
        float | None, typer.Option(help="At the surface, in m/d; tracer only. Default: 1.")
    ] = None,
) -> None:
    """Print the size of an eddy-covariance footprint as JSON."""
    from limnopulse.science.benthic.footprint_plan import Question, plan
    from limnopulse.services.sediment.planner import figures

    planned = plan(
        Question(
            height_m=height,
            roughness_m=roughness,
            water_depth_m=water_depth,
            current_m_s=current,
            anisotropy=anisotropy,
            patch_length_m=patch_length,
            patch_width_m=patch_width,
            method=method,
            percent=percent,
            gas_transfer_m_d=gas_transfer,
        )
    )
    for warning in planned.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    given = {"height_m": height, "roughness_m": roughness}
    found = {
        name: value
        for name, value in figures(planned).items()
        if value is not None and given.get(name) is None
    }
    typer.echo(json.dumps(found, indent=2))
