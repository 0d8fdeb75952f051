-- Apart from that of codes_keys, every id is a keyed hash. sealed_by names the key that opens sealed.

CREATE TABLE codes_keys (
    id TEXT PRIMARY KEY,
    sealed_by TEXT NOT NULL,
    sealed BYTEA NOT NULL
);

CREATE TABLE codes_enrolments (
    id TEXT PRIMARY KEY,
    sealed_by TEXT NOT NULL,
    sealed BYTEA NOT NULL,
    -- The last TOTP step that was accepted.
    last_step BIGINT NOT NULL
);
CREATE INDEX codes_enrolments_sealed_by ON codes_enrolments (sealed_by);

CREATE TABLE codes_requests (
    id TEXT PRIMARY KEY,
    sealed_by TEXT NOT NULL,
    sealed BYTEA NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX codes_requests_sealed_by ON codes_requests (sealed_by);
CREATE INDEX codes_requests_expires_at ON codes_requests (expires_at);

CREATE TABLE codes_locks (
    id TEXT PRIMARY KEY,
    -- Since the last right answer.
    tries BIGINT NOT NULL,
    locked_until BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX codes_locks_expires_at ON codes_locks (expires_at);

CREATE TABLE codes_budgets (
    id TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    spent BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX codes_budgets_expires_at ON codes_budgets (expires_at);
