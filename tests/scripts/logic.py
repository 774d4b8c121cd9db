#!/usr/bin/env python3
"""The cases of tests/logic pass as they are, with the occurs check, and with forced collections."""
import subprocess
import sys
from pathlib import Path

RUNNER = Path(__file__).resolve().parents[1] / "logic" / "run"
# With the check, this case cannot make its cyclic term.
CHECKED = ["--occurs-check", "--skip", "tabling/error_cyclic_call"]
WAYS: list[list[str]] = [[], CHECKED, ["--collect"]]

sys.exit(max(subprocess.call([sys.executable, RUNNER, "--exe", sys.argv[1], *way]) for way in WAYS))
