-- Times are milliseconds since 1970, UTC.
CREATE TABLE jobs (
    -- The order of submission. Never reused, so cursors and stale workers stay safe.
    seq              INTEGER PRIMARY KEY AUTOINCREMENT,
    id               TEXT    NOT NULL,
    -- From the caller's key; empty if the service has no keys.
    owner            TEXT    NOT NULL DEFAULT '',
    kind             TEXT    NOT NULL,
    status           TEXT    NOT NULL DEFAULT 'queued',
    attempt          INTEGER NOT NULL DEFAULT 0,
    -- Rises with every claim and never falls; a worker's writes must name it.
    claim            INTEGER NOT NULL DEFAULT 0,
    -- Rises with every change that a caller can see.
    version          INTEGER NOT NULL DEFAULT 1,
    cancel_requested INTEGER NOT NULL DEFAULT 0,
    created_at       INTEGER NOT NULL,
    started_at       INTEGER,
    finished_at      INTEGER,
    progress         REAL    NOT NULL DEFAULT 0,
    summary          TEXT,
    error            TEXT,
    idempotency_key  TEXT,
    label            TEXT,
    metadata         TEXT
) STRICT;

CREATE UNIQUE INDEX jobs_by_id ON jobs (id);
CREATE UNIQUE INDEX jobs_by_idempotency_key ON jobs (owner, idempotency_key) WHERE idempotency_key IS NOT NULL;

-- Each index ends in seq, so a filtered page is read in order.
CREATE INDEX jobs_by_status ON jobs (status);
CREATE INDEX jobs_by_owner ON jobs (owner);
CREATE INDEX jobs_by_owner_and_status ON jobs (owner, status);
CREATE INDEX jobs_by_kind ON jobs (owner, kind);
CREATE INDEX jobs_by_kind_and_status ON jobs (owner, kind, status);
CREATE INDEX jobs_by_label ON jobs (owner, label) WHERE label IS NOT NULL;
CREATE INDEX jobs_by_label_and_status ON jobs (owner, label, status) WHERE label IS NOT NULL;
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;

-- Bodies are large, and stay out of the rows that polls and lists read.
CREATE TABLE requests (
    seq  INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    body TEXT NOT NULL
) STRICT;

CREATE TABLE results (
    seq  INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    body TEXT NOT NULL
) STRICT;

-- The outbox. A row is written with its job, is due once that has ended, and goes when it is delivered.
CREATE TABLE callbacks (
    seq    INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    url    TEXT    NOT NULL,
    tries  INTEGER NOT NULL DEFAULT 0,
    due_at INTEGER NOT NULL DEFAULT 0
) STRICT;
