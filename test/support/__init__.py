import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("RTLC_TEST_DATA", ROOT.parent / "shared" / "data"))
CONFIG = ROOT / "config"
