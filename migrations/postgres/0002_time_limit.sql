-- The SQLite migration explains this column.
ALTER TABLE requests ADD COLUMN time_limit_s DOUBLE PRECISION;
