-- The columns are those of the SQLite schema, which explains them, and `message`.
CREATE TABLE jobs (
    seq              BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    id               TEXT   NOT NULL UNIQUE,
    owner            TEXT   NOT NULL DEFAULT '',
    kind             TEXT   NOT NULL,
    status           TEXT   NOT NULL DEFAULT 'queued',
    attempt          BIGINT NOT NULL DEFAULT 0,
    claim            BIGINT NOT NULL DEFAULT 0,
    version          BIGINT NOT NULL DEFAULT 1,
    cancel_requested BIGINT NOT NULL DEFAULT 0,
    created_at       BIGINT NOT NULL,
    started_at       BIGINT,
    finished_at      BIGINT,
    progress         DOUBLE PRECISION NOT NULL DEFAULT 0,
    summary          TEXT,
    error            TEXT,
    idempotency_key  TEXT,
    label            TEXT,
    metadata         TEXT,
    -- Its message in the PGMQ queue `tilewright`, once it has been claimed.
    message          BIGINT
);

CREATE UNIQUE INDEX jobs_by_idempotency_key ON jobs (owner, idempotency_key) WHERE idempotency_key IS NOT NULL;
CREATE INDEX jobs_by_owner ON jobs (owner, seq);
CREATE INDEX jobs_by_status ON jobs (status, owner, seq);
CREATE INDEX jobs_by_kind ON jobs (owner, kind, seq);
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;
-- A label may be too long for a B-tree.
CREATE INDEX jobs_by_label ON jobs USING hash (label) WHERE label IS NOT NULL;

CREATE TABLE requests (
    seq  BIGINT PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    body TEXT NOT NULL
);

CREATE TABLE results (
    seq  BIGINT PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    body TEXT NOT NULL
);

CREATE TABLE callbacks (
    seq    BIGINT PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    url    TEXT   NOT NULL,
    tries  BIGINT NOT NULL DEFAULT 0,
    due_at BIGINT NOT NULL DEFAULT 0
);

-- Tells every process the id of a job that has changed, after a `+` if it waits for a worker.
CREATE FUNCTION announce_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'DELETE' THEN
        PERFORM pg_notify('tilewright', OLD.id);
    ELSE
        PERFORM pg_notify('tilewright', CASE WHEN NEW.status = 'queued' THEN '+' ELSE '' END || NEW.id);
    END IF;
    RETURN NULL;
END
$$;

CREATE TRIGGER announce_change AFTER INSERT OR UPDATE OR DELETE ON jobs
    FOR EACH ROW EXECUTE FUNCTION announce_change();
