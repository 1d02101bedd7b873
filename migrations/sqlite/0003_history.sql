-- A job's improvements, as the JSON that callers get. It is written with each result. A job from
-- before this table has no row, and so an empty history.
CREATE TABLE histories (
    seq  INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    body TEXT NOT NULL
) STRICT;
