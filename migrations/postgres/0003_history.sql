-- The SQLite migration explains this table.
CREATE TABLE histories (
    seq  BIGINT PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    body TEXT NOT NULL
);
