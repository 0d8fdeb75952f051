CREATE TABLE relay_mailboxes (
    id TEXT NOT NULL PRIMARY KEY,
    access_token_hash TEXT,
    opened_by TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX relay_mailboxes_by_opener ON relay_mailboxes (opened_by);
CREATE INDEX relay_mailboxes_by_expiry ON relay_mailboxes (expires_at);

-- An answer takes the place of its request and the request's sender.
CREATE TABLE relay_requests (
    id TEXT NOT NULL PRIMARY KEY,
    mailbox TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    size BIGINT NOT NULL,
    sender TEXT,
    answer TEXT,
    request TEXT
);
CREATE INDEX relay_requests_waiting ON relay_requests (mailbox, id) WHERE answer IS NULL;
CREATE INDEX relay_requests_by_expiry ON relay_requests (expires_at);

-- One row: the number of mailboxes, and the sum of the requests' sizes.
CREATE TABLE relay_usage (
    id BIGINT NOT NULL PRIMARY KEY,
    mailboxes BIGINT NOT NULL,
    bytes BIGINT NOT NULL
);
INSERT INTO relay_usage VALUES (1, 0, 0);
