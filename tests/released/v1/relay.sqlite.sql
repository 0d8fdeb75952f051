CREATE TABLE relay_migrations (
    version BIGINT PRIMARY KEY,
    description TEXT NOT NULL,
    installed_on TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP,
    success BOOLEAN NOT NULL,
    checksum BLOB NOT NULL,
    execution_time BIGINT NOT NULL
);
CREATE TABLE relay_mailboxes (
    id TEXT NOT NULL PRIMARY KEY,
    access_token_hash TEXT,
    opened_by TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX relay_mailboxes_by_opener ON relay_mailboxes (opened_by);
CREATE INDEX relay_mailboxes_by_expiry ON relay_mailboxes (expires_at);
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
CREATE TABLE relay_usage (
    id BIGINT NOT NULL PRIMARY KEY,
    mailboxes BIGINT NOT NULL,
    bytes BIGINT NOT NULL
);
INSERT INTO relay_migrations VALUES (1, 'relay', '2026-12-21 08:55:43', 1, X'DC7A4EA22FA09B02360735429AC7216DF39BA91DB411411B535B1CFCBEC01A2B0CCB056E89421427801C576D93B83441', 1523169);
INSERT INTO relay_mailboxes VALUES ('2348f998744212575d85959674f9607ab26f67708a917157472832386337c904', NULL, '127.0.0.1', 1800435343);
INSERT INTO relay_mailboxes VALUES ('e7da2135b6d3a82d5242bbb5d7b8534e5841356c6973e1d479ce41e41dd6215b', 'd0c04f4b1951e4aeaaec8223ed2039e542f3aae805a6fa7f6d794e5afff5d272', '127.0.0.1', 1800435343);
INSERT INTO relay_requests VALUES ('0006632105d6d7dd87abc800dcf102ad28dc13b92b455afc', '2348f998744212575d85959674f9607ab26f67708a917157472832386337c904', 1797843943, 4096, '127.0.0.1', NULL, '{"chainId":"0xa4b1","encryptedData":"a request"}');
INSERT INTO relay_requests VALUES ('0006632105d71b3d613927f2b89173b2fbb059a32fa8049b', 'e7da2135b6d3a82d5242bbb5d7b8534e5841356c6973e1d479ce41e41dd6215b', 1797843943, 4096, NULL, '{"encryptedData":"an answer"}', NULL);
INSERT INTO relay_usage VALUES (1, 2, 8192);
