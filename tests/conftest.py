import os

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, Phase, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.explicit, Phase.generate],
    max_examples=int(os.environ.get("CSM_EXAMPLES", "30")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def scratch_data_folder(tmp_path, monkeypatch):
    """For recovery copies and the log."""
    monkeypatch.setattr("csmstudio.faults.data_folder", lambda: tmp_path / "data")


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process, and returns its status, output and error text."""
    from csmstudio.cli import main

    def run(*arguments):
        with pytest.raises(SystemExit) as leaving:
            main([str(each) for each in arguments])
        return leaving.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def driver(qtbot, tmp_path, monkeypatch):
    """The real window on the first example, with its settings and recovery copies in a scratch folder."""
    from driving import Driver

    driver = Driver(qtbot, tmp_path, monkeypatch)
    yield driver
    driver.close()
