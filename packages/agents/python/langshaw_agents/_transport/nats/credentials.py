"""A party's file from nats_setup.py, and its names on the server."""

from __future__ import annotations

import json
import re
import ssl
from dataclasses import dataclass, field
from pathlib import Path

from ..._errors import CertificateError, CredentialsError

FOLDER_NAME = "nats-config"


@dataclass(frozen=True)
class Credentials:
    host: str
    port: int
    # The first word of each subject.
    protocol: str
    user: str
    password: str = field(repr=False)
    tls: bool
    # The certificates to trust, as PEM. Without them, those of the system.
    ca: str | None = None
    # For a cluster, each of its servers as "host:port".
    servers: list[str] = field(default_factory=list)

    @classmethod
    def read(cls, path: Path) -> Credentials:
        """An error names no part of the file, because that could be the password."""
        try:
            return cls(**json.loads(path.read_bytes()))
        except OSError as error:
            advice = "Run nats_setup.py, or copy the role's file from where it was run."
            raise CredentialsError(f"Cannot read the NATS credentials {path}: {error.strerror}. {advice}") from None
        except (ValueError, TypeError):
            raise CredentialsError(f"{path} is not a file of NATS credentials, as nats_setup.py writes them.") from None

    @property
    def places(self) -> list[str]:
        return self.servers or [f"{self.host}:{self.port}"]


def client_context(authority: str | None) -> ssl.SSLContext:
    """It trusts these PEM certificates, or else those of the system. Raises CertificateError."""
    try:
        context = ssl.create_default_context(cadata=authority)
    except (ssl.SSLError, ValueError, TypeError) as error:
        raise CertificateError(f"The certificate to trust cannot be read: {error}.") from error
    if authority:
        # Python 3.13 would refuse an authority that states no key usage, as one from a plain `openssl req` does.
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    return context


def token_of(name: str) -> str:
    """A name as one word of a subject. Different names give different words."""
    return re.sub(r"[^A-Za-z0-9-]", lambda match: f"_{ord(match[0]):x}_", name)


def name_in(token: str) -> str:
    return re.sub(r"_(10[0-9a-f]{4}|[0-9a-f]{1,5})_", lambda match: chr(int(match[1], 16)), token)


def subject_of(protocol: str, receiver: str, sender: str | None) -> str:
    """`protocol` is a token already. With no sender, the subject matches all of them."""
    return f"{protocol}.{token_of(receiver)}.{'*' if sender is None else token_of(sender)}"
