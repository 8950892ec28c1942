"""Runs one role. For its options: python run.py --help"""

import runpy
from pathlib import Path

if __name__ == "__main__":
    runpy.run_path(str(Path(__file__).parent / "plumbing" / "launch.py"))["launch"]("run")
