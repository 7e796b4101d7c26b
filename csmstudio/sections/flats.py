"""The flat widths that plate-by-plate rules use."""

from typing import NamedTuple

import numpy as np

from csmstudio.sections.geometry import Geometry
from csmstudio.sections.shapes import RHS, Angle, Channel, Flanged, Plates, Tee
from csmstudio.working.terms import Array, Term


class Flat(NamedTuple):
    name: str
    ends: Array  # on the mid-line, in the principal axes; an outstand runs from its root to its tip
    t: float
    is_outstand: bool

    @property
    def c(self) -> float:
        return float(np.hypot(*(self.ends[1] - self.ends[0])))


def flats_of(geometry: Geometry) -> list[Flat]:
    """RHS: h − 3t and b − 3t. Open sections: between fillet or weld toes. Angles: the whole leg."""
    shape = geometry.shape

    def flat(name: str, start: tuple[float, float], end: tuple[float, float], t: float, is_outstand: bool) -> Flat:
        return Flat(name, geometry.to_principal(np.array([start, end])), t, is_outstand)

    match shape:
        case RHS(h=h, b=b, t=t):
            y, z, half_b, half_h = (b - t) / 2, (h - t) / 2, (b - 3 * t) / 2, (h - 3 * t) / 2
            return [
                flat("top flange", (-half_b, z), (half_b, z), t, False),
                flat("bottom flange", (-half_b, -z), (half_b, -z), t, False),
                flat("right web", (y, half_h), (y, -half_h), t, False),
                flat("left web", (-y, half_h), (-y, -half_h), t, False),
            ]
        case Angle(h=h, b=b, t=t):
            return [
                flat("upright leg", (t / 2, 0), (t / 2, h), t, True),
                flat("horizontal leg", (0, t / 2), (b, t / 2), t, True),
            ]
        case Flanged(h=h, b=b, tw=tw, tf=tf):
            toe = max(shape.r, shape.weld)
            if isinstance(shape, Tee):
                web = flat("stem", (0, h - tf - toe), (0, 0), tw, True)
                levels = {"": h - tf / 2}
            else:
                y = tw / 2 if isinstance(shape, Channel) else 0
                web = flat("web", (y, h / 2 - tf - toe), (y, tf + toe - h / 2), tw, False)
                levels = {"top ": (h - tf) / 2, "bottom ": (tf - h) / 2}
            root = tw / 2 + toe
            spans = (
                {"": (tw + toe, b)}
                if isinstance(shape, Channel)
                else {", right": (root, b / 2), ", left": (-root, -b / 2)}
            )
            return [
                *(
                    flat(f"{level}flange{side}", (start, z), (tip, z), tf, True)
                    for level, z in levels.items()
                    for side, (start, tip) in spans.items()
                ),
                web,
            ]
        case Plates():
            midline = geometry.midline
            assert midline is not None
            walls = [wall[::-1] if midline.is_free(wall[0]) else wall for wall in midline.walls]
            return [
                Flat(
                    f"wall {number}",
                    midline.nodes[[wall[0], wall[-1]]],
                    midline.thickness(wall),
                    midline.is_free(wall[-1]),
                )
                for number, wall in enumerate(walls, 1)
            ]
    return []


def flat_to_midline_ratios(geometry: Geometry) -> list[Term]:
    """True flat width over mid-line width, for each kind of plate (AG Eq. 2). Drawn plates have sharp corners."""
    shape, size = geometry.shape, geometry.dimension
    match shape:
        case RHS():
            return [(size(side) - 2 * size("r_outer")) / (size(side) - size("t")) for side in "hb"]
        case Angle():
            return [(size(leg) - size("t") - size("r")) / (size(leg) - size("t") / 2) for leg in "hb"]
        case Flanged():
            h, b, tw, tf, toe = map(size, ("h", "b", "tw", "tf", "r" if shape.r > shape.weld else "weld"))
            web = (h - tf - toe) / (h - tf / 2) if shape.flanges == 1 else (h - 2 * tf - 2 * toe) / (h - tf)
            return [web, (b - tw - toe) / (b - tw / 2) if shape.outstands == 1 else (b - tw - 2 * toe) / b]
    return []
