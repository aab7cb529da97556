-- One row: what this database is for, and the key that signs its confirmation and CSRF tokens.
CREATE TABLE installation (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    mode text NOT NULL CHECK (mode IN ('live', 'training', 'demo')),
    secret bytea NOT NULL
);

-- `entry` is the record; the other columns repeat parts of it for searching.
CREATE TABLE journal (
    line text NOT NULL,
    seq bigint NOT NULL CHECK (seq > 0),
    time timestamptz NOT NULL,
    type text NOT NULL,
    entry jsonb NOT NULL,
    PRIMARY KEY (line, seq)
);
CREATE INDEX journal_by_time ON journal (line, time);
CREATE INDEX journal_by_order ON journal (line, ((entry ->> 'order')::bigint))
    WHERE type IN ('order_issued', 'order_read_back', 'order_cancelled');
-- Entries that bear on days other than their own.
CREATE INDEX journal_far_reaching ON journal (line, type, seq)
    WHERE type IN ('revision_applied', 'closure_started', 'closure_ended', 'exercise_reset', 'entry_corrected', 'arrival_revoked');

CREATE INDEX journal_faults ON journal (line, seq)
    WHERE type IN ('alarm_raised', 'alarm_ended', 'alarm_acknowledged') AND entry #>> '{cause,element}' IS NOT NULL;

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;
END
$$;
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON journal
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

-- Every line file that a journal has been worked on, by its SHA-256.
CREATE TABLE line_files (
    hash text PRIMARY KEY,
    source text NOT NULL
);

-- Only a shortcut: the journal alone gives the same state. Old ones are kept for the replay.
CREATE TABLE snapshots (
    line text NOT NULL,
    format integer NOT NULL,
    seq bigint NOT NULL,
    recorded_at timestamptz NOT NULL,
    state jsonb NOT NULL,
    PRIMARY KEY (line, format, seq)
);

CREATE TABLE accounts (
    name text PRIMARY KEY,
    role text NOT NULL CHECK (role IN ('admin', 'dispatcher', 'supervisor', 'integration')),
    password_hash text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);

-- Browser sign-ins and API tokens alike, by the token's SHA-256.
CREATE TABLE sessions (
    token_hash bytea PRIMARY KEY,
    account text NOT NULL REFERENCES accounts,
    expires_at timestamptz NOT NULL
);

-- The first answer to each Idempotency-Key.
CREATE TABLE answers (
    line text NOT NULL,
    account text NOT NULL,
    key text NOT NULL,
    command jsonb NOT NULL,
    answer jsonb NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (line, account, key)
);
