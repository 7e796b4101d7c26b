"""Runs the benchmarks, each in a process of its own, and prints a table: python packaging/dev.py benchmark [NAME]"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
names = sys.argv[1:] or [path.stem.removeprefix("bench_") for path in sorted(HERE.glob("bench_*.py"))]
print("| Measurement | Result | Target |\n|---|---|---|", flush=True)
with tempfile.TemporaryDirectory() as scratch:
    environment = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "OPENBLAS_NUM_THREADS": "1"}
    environment |= {"PYTHONPATH": str(HERE.parent), "XDG_CONFIG_HOME": scratch, "XDG_DATA_HOME": scratch}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program starts from compiled files
    statuses = [
        subprocess.call([sys.executable, HERE / f"bench_{name}.py"], env=environment, cwd=scratch) for name in names
    ]
sys.exit(any(statuses))
