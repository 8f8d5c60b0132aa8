-- Schema 1. JSON columns hold the types of core/spec.rs and core/record.rs; BLOB columns hold messages of mombo.v1.

CREATE TABLE submissions (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    request_key TEXT UNIQUE,
    ended_at    REAL,
    record      TEXT NOT NULL
) STRICT;
CREATE INDEX submissions_by_end ON submissions (ended_at);

-- Apart from the record, which is rewritten at every report, because a plan can be megabytes long.
CREATE TABLE plans (
    submission INTEGER PRIMARY KEY REFERENCES submissions ON DELETE CASCADE,
    plan       TEXT NOT NULL
) STRICT;

CREATE TABLE fronts (
    submission INTEGER PRIMARY KEY REFERENCES submissions ON DELETE CASCADE,
    front      BLOB NOT NULL -- Front
) STRICT;

CREATE TABLE history (
    submission INTEGER NOT NULL REFERENCES submissions ON DELETE CASCADE,
    seconds    REAL NOT NULL,
    snapshot   BLOB NOT NULL, -- Snapshot
    PRIMARY KEY (submission, seconds)
) STRICT;

CREATE TABLE runs (
    submission INTEGER NOT NULL REFERENCES submissions ON DELETE CASCADE,
    number     INTEGER NOT NULL,
    position   INTEGER NOT NULL, -- in the order of ending
    trial      INTEGER NOT NULL,
    run        BLOB NOT NULL, -- Run
    PRIMARY KEY (submission, number),
    UNIQUE (submission, position)
) STRICT;

CREATE TABLE leases (
    id         INTEGER PRIMARY KEY,
    submission INTEGER NOT NULL REFERENCES submissions ON DELETE CASCADE,
    lease      TEXT NOT NULL
) STRICT;

-- An encoded Instance, in parts of a mebibyte. It is kept for as long as a submission uses it.
CREATE TABLE instances (
    hash  TEXT NOT NULL,
    part  INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (hash, part)
) STRICT;

CREATE TABLE uses (
    submission INTEGER NOT NULL REFERENCES submissions ON DELETE CASCADE,
    hash       TEXT NOT NULL,
    PRIMARY KEY (submission, hash)
) STRICT;
CREATE INDEX uses_by_hash ON uses (hash);
