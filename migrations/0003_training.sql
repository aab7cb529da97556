-- A trainee's own line. Its journal goes by `id`, like any other.
CREATE TABLE line_copies (
    id text PRIMARY KEY,
    original text NOT NULL,
    trainee text NOT NULL REFERENCES accounts,
    UNIQUE (original, trainee)
);

-- A run lasts from the reset at `seq` to the next one. The exercise is kept as it was then.
CREATE TABLE exercise_runs (
    line text NOT NULL,
    seq bigint NOT NULL,
    started_at timestamptz NOT NULL,
    exercise jsonb NOT NULL,
    PRIMARY KEY (line, seq)
);

-- What a debrief needs and no entry tells. It happened after the entry `seq`.
CREATE TABLE exercise_incidents (
    line text NOT NULL,
    seq bigint NOT NULL,
    incident jsonb NOT NULL
);
CREATE INDEX exercise_incidents_by_line ON exercise_incidents (line, seq);
