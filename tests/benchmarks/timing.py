import statistics
import time


def median_seconds(work, repeats=7):
    """`work` is told the repeat's number, so that it can vary its input and defeat any cache."""
    times = []
    for repeat in range(repeats):
        start = time.perf_counter()
        work(repeat)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def show(what, figure, target=""):
    print(f"| {what} | {figure} | {target} |", flush=True)
