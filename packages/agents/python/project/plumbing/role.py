"""Role files may import these names from here, as well as from `plumbing`."""

from . import Act, Key, Role, View

__all__ = ["Act", "Key", "Role", "View"]
