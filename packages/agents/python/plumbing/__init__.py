"""What a role's file may use. The rest of this package turns its decisions into BSPL messages."""

from .knowledge import Value
from .role import Act, Role, View

__all__ = ["Act", "Role", "Value", "View"]
