CREATE TABLE public.relay_mailboxes (
    id text NOT NULL,
    access_token_hash text,
    opened_by text NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.relay_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);
CREATE TABLE public.relay_requests (
    id text NOT NULL,
    mailbox text NOT NULL,
    expires_at bigint NOT NULL,
    size bigint NOT NULL,
    sender text,
    answer text,
    request text
);
CREATE TABLE public.relay_usage (
    id bigint NOT NULL,
    mailboxes bigint NOT NULL,
    bytes bigint NOT NULL
);
INSERT INTO public.relay_mailboxes VALUES ('2348f998744212575d85959674f9607ab26f67708a917157472832386337c904', NULL, '127.0.0.1', 1800435343);
INSERT INTO public.relay_mailboxes VALUES ('e7da2135b6d3a82d5242bbb5d7b8534e5841356c6973e1d479ce41e41dd6215b', 'd0c04f4b1951e4aeaaec8223ed2039e542f3aae805a6fa7f6d794e5afff5d272', '127.0.0.1', 1800435343);
INSERT INTO public.relay_migrations VALUES (1, 'relay', '2026-12-21 08:55:43.448456+00', true, '\xdc7a4ea22fa09b02360735429ac7216df39ba91db411411b535b1cfcbec01a2b0ccb056e89421427801c576d93b83441', 21748226);
INSERT INTO public.relay_requests VALUES ('0006632105dafd54afe63a3a4218020563e6215665bfba06', '2348f998744212575d85959674f9607ab26f67708a917157472832386337c904', 1797843943, 4096, '127.0.0.1', NULL, '{"chainId":"0xa4b1","encryptedData":"a request"}');
INSERT INTO public.relay_requests VALUES ('0006632105dbf3d4d7f737b5f87eb6aa679bee47cc65119b', 'e7da2135b6d3a82d5242bbb5d7b8534e5841356c6973e1d479ce41e41dd6215b', 1797843943, 4096, NULL, '{"encryptedData":"an answer"}', NULL);
INSERT INTO public.relay_usage VALUES (1, 2, 8192);
ALTER TABLE ONLY public.relay_mailboxes
    ADD CONSTRAINT relay_mailboxes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.relay_migrations
    ADD CONSTRAINT relay_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.relay_requests
    ADD CONSTRAINT relay_requests_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.relay_usage
    ADD CONSTRAINT relay_usage_pkey PRIMARY KEY (id);
CREATE INDEX relay_mailboxes_by_expiry ON public.relay_mailboxes USING btree (expires_at);
CREATE INDEX relay_mailboxes_by_opener ON public.relay_mailboxes USING btree (opened_by);
CREATE INDEX relay_requests_by_expiry ON public.relay_requests USING btree (expires_at);
CREATE INDEX relay_requests_waiting ON public.relay_requests USING btree (mailbox, id) WHERE (answer IS NULL);
