"""Our whole search, from the mid-line on, against the same choice of minimum made with cufsm-rs-py on the same mesh.

The peer scans the held and the free curve in steps of 6 %, the coarsest that find a minimum within 0.1 %.
It is also timed on only the half-wavelengths that our search went on to solve, which compares the bare solvers.
"""

import cufsm_rs
import numpy as np
from building import BOX, HAT, IPE300
from timing import median_seconds, show

from csmstudio.buckling import search, signature, strips
from csmstudio.sections.geometry import geometry_of

E = 200000


def peer_model(found, held):
    mesh = found.mesh
    stress = found.plane[0] + mesh.nodes @ found.plane[1:]
    free = [int(not (held and node in mesh.folds)) for node in range(len(mesh.nodes))]
    return cufsm_rs.Model(
        prop=[[1, E, E, 0.3, 0.3, E / 2.6]],
        node=[[i + 1, y, z, free[i], free[i], 1, 1, stress[i]] for i, (y, z) in enumerate(mesh.nodes)],
        elem=[[i + 1, a + 1, b + 1, mesh.t[i], 1] for i, (a, b) in enumerate(mesh.strips)],
    )


def lengths_solved(midline, plane):
    """For the held curve and then the free one."""
    solved, solve = {}, signature.Signature.at

    def recording(self, length, near=None):
        solved.setdefault(self, set()).add(length)
        return solve(self, length, near)

    signature.Signature.at = recording
    search.search.__wrapped__(midline, plane)
    signature.Signature.at = solve
    return [sorted(lengths) for lengths in solved.values()]


def peer_search(held, free, widest):
    def scan(model, start, end):
        return cufsm_rs.signature(model, np.geomspace(start, end, round(np.log(end / start) / 0.06) + 1))

    guide = scan(held, widest / 20, 20 * widest)
    centre = guide.lengths[guide.curve.argmin()]
    return min(stress for length, stress in scan(free, centre / 2, 30 * centre).minima if length <= 2 * centre)


def compare(name, shape, forces):
    geometry = geometry_of(shape)
    plane = search.plane_of(geometry, np.array(forces, dtype=float))

    def ours(_):
        strips.matrices_of.cache_clear()
        return search.search.__wrapped__(geometry.midline, plane)

    found = ours(0)
    models, lengths = [peer_model(found, held) for held in (True, False)], lengths_solved(geometry.midline, plane)
    own = median_seconds(ours, 21)
    peer = median_seconds(lambda _: peer_search(*models, found.mesh.widest))
    bare = median_seconds(lambda _: [cufsm_rs.strip(*pair, neigs=1) for pair in zip(models, lengths, strict=True)])
    difference = 100 * abs(E * found.local.strain / peer_search(*models, found.mesh.widest) - 1)
    figure = f"{1e3 * own:.1f} ms against {1e3 * peer:.0f} ms: {peer / own:.0f} times, σcr within {difference:.3f} %"
    figure += f" ({bare / own:.1f} times on our half-wavelengths alone)"
    show(f"Buckling search, {name}", figure, "10 times; 0.1 %")


compare("RHS 150 × 100 × 6 under N", BOX, (1, 0, 0))
compare("IPE 300 under My", IPE300, (0, 1, 0))
compare("hat under N, My and Mz", HAT, (1, 20, 10))
