"""Names on a NATS server."""

from __future__ import annotations

import re


def token_of(name: str) -> str:
    """A name as one word of a subject. Different names give different words."""
    return re.sub(r"[^A-Za-z0-9-]", lambda match: f"_{ord(match[0]):x}_", name)


def subject_of(protocol: str, receiver: str, sender: str | None) -> str:
    """`protocol` is a token already. With no sender, the subject matches all of them."""
    return f"{protocol}.{token_of(receiver)}.{'*' if sender is None else token_of(sender)}"
