"""The folders that the tests read."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
SAMPLES = ROOT / "tests" / "samples"
DATA = ROOT.parent / "shared" / "data"
