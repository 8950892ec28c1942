"""An error for each cause of failure. Its message is a sentence for the user."""


class AgentError(Exception):
    """The base of all errors of an agent."""


class SetupError(AgentError):
    """The agent cannot start. Each cause has a subclass."""


class ContractError(SetupError):
    """A protocol.json or a python.json cannot be read."""


class RoleError(SetupError):
    """The protocol has no such role, the role cannot do what it is asked to, or its file cannot be loaded."""


class AddressError(SetupError):
    """addresses.json is wrong, or the agent cannot listen where it says."""


class PartyError(SetupError, ValueError):
    """A party is unknown, plays another role, or must still be chosen."""


class VersionError(SetupError):
    """The project lacks a version of the protocol that is needed."""


class CredentialsError(SetupError):
    """The NATS credentials cannot be read or written, or the server does not accept them."""


class CertificateError(SetupError):
    """A certificate is missing, cannot be read, or is not trusted."""


class ServerRefusalError(SetupError):
    """The NATS server can be reached, and refuses what the agent needs."""


class PartyTakenError(SetupError):
    """An agent with another store plays this party on the NATS server."""


class MissingPackageError(SetupError):
    """A package that is needed is not installed."""


class StoreError(AgentError):
    """The store cannot be used. The agent stops, and has sent nothing that is not stored. Each cause has a subclass."""


class StoreAccessError(StoreError, SetupError):
    """The disk is full or fails, a right is missing, or a file is not where it should be."""


class StoreLockedError(StoreError, SetupError):
    """Another program is using the store."""


class StoreDamagedError(StoreError, SetupError):
    """The file is no store, or is corrupt."""


class StoreFormatError(StoreError, SetupError):
    """A newer release has written the store."""


class StoppedError(AgentError):
    """The agent is not running."""


class NotOpenError(AgentError):
    """The action that was to start a binding is not open, or the enactment that was to be abandoned is over."""


class UnknownKeyError(AgentError, LookupError):
    """No enactment has this key."""


class UnknownActionError(AgentError, LookupError):
    """The role has no action of this name."""


class AmbiguousKeyError(AgentError, ValueError):
    """Several enactments have this key, with different parties."""


class PrunedError(AgentError):
    """The enactment with this key has been pruned, and is never opened anew. Or events that were asked for are gone."""


class AbandonedError(AgentError):
    """What was awaited will not come, because the enactment is abandoned."""
