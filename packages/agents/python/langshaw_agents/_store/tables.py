"""The format of a store. Each released format must stay readable, so a change needs a new number and a migration."""

FORMAT = 3
# "LSHW", in the file's header.
APPLICATION_ID = 0x4C534857

# JSON is stored as UTF-8 in a BLOB. Times are seconds since 1970. An `enactment` column holds that enactment's id.
TABLES = {
    "settings": "(name TEXT PRIMARY KEY, value BLOB NOT NULL)",
    # The protocol.json of each version that the store has been used with.
    "contracts": "(version TEXT PRIMARY KEY, contract BLOB NOT NULL)",
    # `keys` are spelt as on the wire. The version is empty for a schema from format 1 that no contract has.
    "schemas": "(id INTEGER PRIMARY KEY, version TEXT NOT NULL, name TEXT NOT NULL, keys BLOB NOT NULL)",
    # The last five columns are a `Status`. `may_go_on` marks a dormant enactment. `awaits` is NULL if the status
    # must be worked out again.
    "enactments": """(id INTEGER PRIMARY KEY, keys BLOB NOT NULL, parties BLOB NOT NULL, version TEXT NOT NULL,
        opened REAL NOT NULL, changed REAL NOT NULL,
        is_open INTEGER NOT NULL, has_offers INTEGER NOT NULL, may_go_on INTEGER NOT NULL, awaits BLOB,
        is_suspended INTEGER NOT NULL DEFAULT 0, UNIQUE (keys, parties))""",
    "messages": "(enactment INTEGER NOT NULL, schema INTEGER NOT NULL, payload BLOB NOT NULL, time REAL NOT NULL)",
    "notes": """(enactment INTEGER NOT NULL, subject BLOB NOT NULL, value BLOB NOT NULL, time REAL NOT NULL, due REAL,
        UNIQUE (enactment, subject))""",
    # A violation may have no enactment.
    "events": "(id INTEGER PRIMARY KEY, event BLOB NOT NULL, enactment INTEGER, time REAL NOT NULL)",
    "unannounced": "(event INTEGER PRIMARY KEY)",
    # An item's id on the wire is its `run` and its `id`. Only a message has a `schema`. An abandonment can
    # outlive its enactment, and then has none.
    "outbox": """(id INTEGER PRIMARY KEY, receiver TEXT NOT NULL, stage INTEGER NOT NULL,
        kind TEXT NOT NULL, enactment INTEGER, schema TEXT, payload BLOB NOT NULL, run TEXT NOT NULL,
        version TEXT NOT NULL DEFAULT '', parties BLOB NOT NULL DEFAULT '')""",
    # `version` is set where that is what the project lacks.
    "held": """(id INTEGER PRIMARY KEY, sender TEXT NOT NULL, digest BLOB NOT NULL UNIQUE,
        reason TEXT NOT NULL, version TEXT, time REAL NOT NULL, item BLOB NOT NULL)""",
    # A hash of the keys and parties of each enactment that has been pruned.
    "pruned": "(digest BLOB PRIMARY KEY) WITHOUT ROWID",
}
INDEXES = {
    "open_enactments": "enactments (id) WHERE is_open",
    "deciding_enactments": "enactments (id) WHERE has_offers",
    "dormant_enactments": "enactments (id) WHERE may_go_on",
    "suspended_enactments": "enactments (id) WHERE is_suspended",
    "stale_enactments": "enactments (id) WHERE awaits IS NULL",
    "events_by_enactment": "events (enactment)",
    "messages_by_enactment": "messages (enactment)",
    "timers": "notes (due) WHERE due IS NOT NULL",
    "outbox_by_receiver": "outbox (receiver, stage, id)",
    "held_by_sender": "held (sender, version)",
}

# These make what is missing, and mark the file.
STATEMENTS = [
    *(f"CREATE TABLE IF NOT EXISTS {name} {columns}" for name, columns in TABLES.items()),
    *(f"CREATE INDEX IF NOT EXISTS {name} ON {columns}" for name, columns in INDEXES.items()),
    f"PRAGMA application_id = {APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT}",
]
