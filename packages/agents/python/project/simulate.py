"""Runs every role in one process. For its options: python simulate.py --help"""

import runpy
from pathlib import Path

if __name__ == "__main__":
    runpy.run_path(str(Path(__file__).parent / "plumbing" / "launch.py"))["launch"]("simulate")
