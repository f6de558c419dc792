import os
import subprocess
import sys
from pathlib import Path

import pytest

os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parents[2] / "examples"


@pytest.fixture(scope="session")
def python():
    """Runs our interpreter, or Python Pacti's, and returns what it printed."""

    def run(*args, peer=False, status=0, cwd=None):
        program, environment = sys.executable, dict(os.environ)
        if peer:
            program = environment.get("PACTI_PEER_PYTHON") or pytest.skip("PACTI_PEER_PYTHON is not set")
            environment.pop("PYTHONPATH", None)
        done = subprocess.run([program, *args], env=environment, cwd=cwd, capture_output=True, text=True, timeout=300)
        assert done.returncode == status, done.stderr
        return done.stdout

    return run
