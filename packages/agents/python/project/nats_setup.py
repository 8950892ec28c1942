"""Writes the files for a NATS server. For its options: python nats_setup.py --help"""

import runpy
from pathlib import Path

if __name__ == "__main__":
    runpy.run_path(str(Path(__file__).parent / "plumbing" / "launch.py"))["launch"]("nats_setup")
