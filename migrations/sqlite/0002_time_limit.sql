-- The time limit that the job was accepted with. The request may leave it to the accepting service's
-- settings, which its worker does not know. NULL leaves it to the request.
ALTER TABLE requests ADD COLUMN time_limit_s REAL;
