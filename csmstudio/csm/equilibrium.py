"""Sets out a plane of strain and its equilibrium, so that strain integration can be checked by hand."""

from itertools import pairwise

import numpy as np

from csmstudio.materials.laws import Law
from csmstudio.sections.geometry import Geometry
from csmstudio.working.numbers import figures
from csmstudio.working.references import paper
from csmstudio.working.steps import Table, Working
from csmstudio.working.terms import Array, Term, total

SOURCE = paper("GYW", "3.5")
NAMES = (("N", "kN"), ("M_{y}", "kNm"), ("M_{z}", "kNm"))


def stress_at(law: Law, strain: Array) -> Array:
    return np.sign(strain) * np.interp(np.abs(strain), *law.knots())


def zone_bounds(geometry: Geometry, law: Law, plane: Array) -> Array:
    """The strains, rising, that part the section into zones where the stress is linear."""
    strains = plane[0] + geometry.region.starts @ plane[1:]
    knots = law.knots()[0]
    inner = [knot for knot in (*-knots[:0:-1], *knots) if strains.min() + 1e-9 < knot < strains.max() - 1e-9]
    return np.array([strains.min(), *inner, strains.max()])


def zones_of(geometry: Geometry, law: Law, plane: Array) -> list[tuple[float, float, float, Array]]:
    """From the compressed side: each zone's two strains, its area, and its N, My, Mz."""
    bounds, gradient = zone_bounds(geometry, law, plane), np.hypot(*plane[1:])
    if bounds[-1] - bounds[0] < 1e-12:
        area = geometry.properties["A"]
        return [(bounds[0], bounds[0], area, np.array([area * stress_at(law, bounds)[0], 0, 0]))]
    beyond = geometry.region.moments_beyond(plane[None, 1:] / gradient, (bounds[None] - plane[0]) / gradient)[0]
    zones = []
    for (low, high), moments in zip(pairwise(bounds), -np.diff(beyond, axis=0), strict=True):
        first, last = stress_at(law, np.array([low, high]))
        slope = (last - first) / (high - low)
        stress_plane = slope * plane + [first - slope * low, 0, 0]
        zones.append((high, low, moments[0, 0], (moments @ stress_plane)[[0, 2, 1]]))
    return zones[::-1]


def set_out(w: Working, geometry: Geometry, law: Law, plane: Array, component: int) -> Term:
    """Records the plane, its extreme fibres and its zones, and returns the sum of one of N, My, Mz."""
    points = geometry.region.starts
    reach = np.array([1, *np.abs(points).max(axis=0)])
    plane = np.where(np.abs(plane * reach) < 1e-6 * np.abs(plane * reach).max(), 0, plane)
    w.say("The plane of strain ε = ε_{0} + κ_{y} z + κ_{z} y, found by iteration, compression positive:", SOURCE)
    eps_0 = w.let("ε_{0}", plane[0], "Strain at the centroid")
    kappa_y = w.let("κ_{y}", plane[2], "Curvature about y", unit="mm^{−1}")
    kappa_z = w.let("κ_{z}", plane[1], "Curvature about z", unit="mm^{−1}")
    order = np.argsort(points @ plane[1:])
    for symbol, text, (y, z) in (("r_{top}", "most", points[order[-1]]), ("r_{bottom}", "least", points[order[0]])):
        strain = eps_0 + kappa_y * Term(round(z, 9), "z", "mm") + kappa_z * Term(round(y, 9), "y", "mm")
        w.let(symbol, strain / law.eps_y, f"Strain ratio of the {text} compressed fibre")

    zones = zones_of(geometry, law, plane)
    unit_force = geometry.properties["A"] * float(law.fy) * reach[[0, 2, 1]]

    def cells(forces: Array) -> list[str]:
        return [figures(each) for each in np.where(np.abs(forces) < 1e-6 * unit_force, 0, forces) / [1e3, 1e6, 1e6]]

    rows = []
    for number, (high, low, area, forces) in enumerate(zones, 1):
        strains = np.array([high, low])
        ratios, stresses = (
            " to ".join(map(figures, pair)) for pair in (strains / float(law.eps_y), stress_at(law, strains))
        )
        rows.append((str(number), ratios, stresses, figures(area), *cells(forces)))
    rows.append(("Sum", "", "", figures(geometry.properties["A"]), *cells(np.sum([zone[3] for zone in zones], axis=0))))
    header = ("Zone", "ε/ε_{y}", "σ (MPa)", "Area (mm^{2})", *(f"{name} ({unit})" for name, unit in NAMES))
    w.add(Table(header, tuple(rows), "lllrrrr"))
    name, unit = NAMES[component]
    parts = [Term(zone[3][component], f"{name[0]}_{{{number}}}", unit) for number, zone in enumerate(zones, 1)]
    return w.let(f"{name[0]}_{{Rk}}", total(parts), f"Resultant {name} of the zones", SOURCE, unit)
