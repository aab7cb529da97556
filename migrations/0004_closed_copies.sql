-- A closed copy is not served. Its journal and debriefs stay, for when its trainee is given that line again.
ALTER TABLE line_copies ADD COLUMN is_open boolean NOT NULL DEFAULT true;
