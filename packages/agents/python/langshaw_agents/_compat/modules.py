"""Earlier projects had the runtime's modules in `plumbing`, and role files may import from those."""

import sys

FORMER_MODULES = ("act", "agent", "errors", "events", "futures", "values", "view", "waiting")


def add_former_modules(package: str) -> None:
    """Lets `from plumbing.view import View` mean `from plumbing import View`."""
    for name in FORMER_MODULES:
        sys.modules[f"{package}.{name}"] = sys.modules[package]
