"""Long load tables, from cold caches, beside solving each row's buckling stress directly."""

import resource
import time

import numpy as np
from building import AUSTENITIC, BEAM, BOX, DUPLEX, HAT, load_from, project_of
from timing import show

from csmstudio import Angle, Channel, run_project
from csmstudio.buckling.critical import MOST_SOLVED
from csmstudio.buckling.search import search

SHAPES = {
    "an RHS": BOX,
    "an I-section": BEAM,
    "a channel": Channel(h=160, b=65, tw=6, tf=8, r=8),
    "a drawn hat": HAT,
    "an angle": Angle(h=80, b=60, t=8, r=10, r_toe=5),
}


def timed(shape, loads):
    project = project_of(shape, DUPLEX, loads)
    search.cache_clear()
    start = time.perf_counter()
    result = run_project(project)[0]
    return time.perf_counter() - start, np.array([load.values.get("sigma_cr", np.nan) for load in result.loads])


def table(shape, count, least_N=-1):
    """N, My and Mz at random up to their yield values."""
    shares = np.random.default_rng(1).uniform([least_N, -1, -1], 1, (count, 3))
    return [load_from(row, shape, AUSTENITIC) for row in shares.tolist()]


timed(BOX, table(BOX, 2))
for name, shape in SHAPES.items():
    loads = table(shape, 10_000)
    seconds, stresses = timed(shape, loads)
    direct = [timed(shape, loads[start : start + MOST_SOLVED]) for start in range(0, 1500, MOST_SOLVED)]
    error = np.nanmax(np.abs(stresses[:1500] / np.concatenate([each[1] for each in direct]) - 1))
    one_by_one = sum(each[0] for each in direct) / 0.15
    compressed = timed(shape, table(shape, 10_000, 0))[0]
    figures = f"{compressed:.1f} s; half in tension {seconds:.1f} s ({one_by_one:.0f} s row by row)"
    show(f"10,000 rows on {name}", f"{figures}; σcr within {100 * error:.2f} %", "2 s; 0.5 %")
seconds = timed(BOX, table(BOX, 100_000))[0]
show(
    "100,000 rows on an RHS",
    f"{seconds:.1f} s, {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB",
    "20 s, 1 GB",
)
