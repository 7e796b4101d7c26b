"""Figures of the section at its strain limit, by strain integration."""

import math
from itertools import pairwise

import numpy as np
import shapely

from csmstudio.csm.equilibrium import stress_at, zone_bounds
from csmstudio.csm.section import CsmSection
from csmstudio.sections.region import rings_of
from csmstudio.working.figures import Area, Curve, Element, Figure, Label, Marks, axis_over, pen_up, points
from csmstudio.working.numbers import figures, quantity
from csmstudio.working.terms import Array


def _zones(section: CsmSection, plane: Array, whose: str) -> Figure:
    geometry, eps_y = section.geometry, float(section.law.eps_y)
    corners, gradient = geometry.region.starts, float(np.hypot(*plane[1:]))
    bounds = zone_bounds(geometry, section.law, plane)
    is_uniform = bounds[-1] - bounds[0] < 1e-9
    along = np.array([0.0, 1.0]) if is_uniform else plane[1:] / gradient
    across = np.array([-along[1], along[0]])
    reach = (corners @ across).min(), (corners @ across).max()
    margin = 0.12 * np.ptp(corners, axis=0).max()

    def line(strain: float) -> Array:
        return np.asarray(
            (strain - plane[0]) / gradient * along + np.outer([reach[0] - margin, reach[1] + margin], across)
        )

    pieces: dict[tuple[bool, bool], list[Array]] = {}
    for low, high in pairwise(bounds):
        zone = geometry.outline if is_uniform else geometry.outline & shapely.Polygon([*line(low), *line(high)[::-1]])
        polygons = [part for part in shapely.get_parts(zone) if isinstance(part, shapely.Polygon) and not part.is_empty]
        middle = (low + high) / 2
        rings = [geometry.to_drawn(ring) for polygon in polygons for ring in rings_of(polygon)]
        pieces.setdefault((middle > 0, abs(middle) > eps_y), []).extend(rings)
    elements: list[Element] = [
        Area(
            tuple(rings),
            f"{'Compression' if is_compressed else 'Tension'}, {'yielded' if is_yielded else 'elastic'}",
            "main" if is_compressed else "second",
            (0.9 if is_compressed else 0.65) if is_yielded else 0.25,
            outlined=False,
        )
        for (is_compressed, is_yielded), rings in sorted(pieces.items(), reverse=True)
    ]
    elements.append(Curve(pen_up(*rings_of(geometry.drawn)), ink="text", weight=0.5))
    if bounds[0] < 0 < bounds[-1]:
        elements.append(Curve(geometry.to_drawn(line(0)), "Neutral axis", "text", "dash-dot"))
    stresses = stress_at(section.law, bounds)
    for index, pick in ((-1, np.argmax), (0, np.argmin))[: 1 if is_uniform else 2]:
        y, z = geometry.to_drawn(corners[pick(corners @ along)])
        side = (0, 1 if z >= geometry.centroid[1] else -1)
        elements.append(
            Label(y, z, f"{figures(bounds[index] / eps_y, 3)} ε_{{y}}, {quantity(stresses[index], 'MPa', 3)}", side)
        )
    return Figure(f"At the limit, {whose}", tuple(elements), caption="By strain integration; compression is positive.")


def _profile(section: CsmSection, plane: Array) -> Figure:
    law, corners = section.law, section.geometry.region.starts
    strains = zone_bounds(section.geometry, law, plane)
    if strains[-1] - strains[0] < 1e-9:
        depths = np.array([corners[:, 1].min(), corners[:, 1].max()])
    else:
        depths = (strains - plane[0]) / np.hypot(*plane[1:])
    stress, strain = stress_at(law, strains) / float(law.fy), strains / float(law.eps_y)
    # The strain is scaled down to share the stress's axis.
    divisor = max(math.ceil(np.abs(strain).max() - 1e-9), 1)
    block = points([0, *stress, 0], [depths[0], *depths, depths[-1]])
    elements = (
        Area((block,), ink="main", opacity=0.12, outlined=False),
        Curve(block, "Stress σ/f_{y}", weight=1.4),
        Curve(
            points(strain / divisor, depths), "Strain ε/ε_{y}" + f" ÷ {divisor:g}" * (divisor > 1), "second", "dashed"
        ),
    )
    axes = axis_over("Ratio to yield", stress, strain / divisor), axis_over("Distance from the centroid (mm)", depths)
    return Figure("Strain and stress", elements, axes, "Measured at right angles to the neutral axis.")


def limit_figures(section: CsmSection, forces: Array, r: float, whose: str) -> dict[str, Figure]:
    plane = section.integrator.limit_state(forces[None], np.array([r])).strain[0]
    return {"zones": _zones(section, plane, whose), "profile": _profile(section, plane)}


def moment_curvature(section: CsmSection, forces: Array, r: float) -> Figure | None:
    """In design values: the section carries γM0 N, and its moments are divided by γM0."""
    gamma = float(section.gamma)
    bending = forces[1:] if forces[1:].any() else np.array([1.0, 0.0])
    found = section.integrator.under_axial_force(gamma * forces[0], bending, r)
    if found is None:
        return None
    curve = points(1e3 * found[0], found[1] / gamma / 1e6)
    elements: list[Element] = [
        Curve(curve, weight=1.4),
        Marks(curve[-1:], f"Strain limit: {figures(curve[-1, 1])} kNm"),
    ]
    applied = float(np.hypot(*forces[1:])) / 1e6
    if applied > 1e-5:
        elements.append(
            Curve(points(curve[[0, -1], 0], applied), f"M_{{Ed}} = {figures(applied)} kNm", "second", "dashed")
        )
    axes = axis_over("Curvature κ (1/m)", curve[:, 0]), axis_over("M (kNm)", curve[:, 1], applied)
    title = f"Moment–curvature at N = {quantity(forces[0], 'kN')}"
    return Figure(title, tuple(elements), axes, "By strain integration, divided by γ_{M0}.")
