"""The manual's page on upgrading, run as it is written."""

import json
import os
import re
import sys
from pathlib import Path

from support import HOST, ROOT, Project, free_ports

PAGE = (ROOT / "docs" / "upgrading.md").read_text(encoding="utf-8")
FILES = re.findall(r"(?ms)^```langshaw[^\n]* file=(\S+)\n(.*?)^```", PAGE)
# Each command, with what it prints.
STEPS = re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ |```).*\n)*)", PAGE)
PRELUDE = """
exec 2>&1
langshaw() { "$NODE" "$CLI" "$@"; }
trap 'kill $(jobs -p) 2> /dev/null' EXIT
"""
END = "end of step"


def pattern_of(shown):
    """A line "…" stands for any lines, and "…" within a line for any text."""
    lines = ("(?:.*\n)*" if line == "…" else re.escape(line).replace("…", ".*") + "\n" for line in shown.splitlines())
    return "".join(lines)


def test_the_upgrade_with_open_orders(tmp_path, processes):
    home = Project(tmp_path, processes)
    (tmp_path / "shop").mkdir()
    addresses = {
        role: {"host": HOST, "port": port} for role, port in zip(["Buyer", "Seller"], free_ports(2), strict=True)
    }
    for name, text in [*FILES, ("shop/addresses.json", json.dumps(addresses))]:
        home.write(name, text)
    environment = {
        "NODE": os.environ.get("LANGSHAW_NODE", "node"),
        "CLI": str(ROOT / "dist" / "cli.js"),
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    }
    shell = home.spawn(
        "bash", "-c", PRELUDE + "".join(f"{command}\necho {END}\n" for command, _ in STEPS), env=environment
    )
    assert shell.wait() == 0
    for (command, shown), printed in zip(STEPS, shell.output.split(f"{END}\n")[:-1], strict=True):
        assert re.fullmatch(pattern_of(shown), printed), f"{command}\n{printed}"
    ends = [
        event["version"] for event in Project(tmp_path / "shop", processes).history("Buyer") if event["event"] == "ends"
    ]
    assert sorted(map(ends.count, set(ends))) == [2, 3]
