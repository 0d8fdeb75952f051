//! Opening a database, and losing it.

use std::{fs, net::TcpListener, os::unix::fs::PermissionsExt};

use serde_json::json;
use stile_services::database::{Database, Schema};

use crate::{
    relay::{Mailbox, in_parallel, on_both},
    support::{Run, Service, Store, stile},
};

fn start_on(location: &str) -> Run {
    Run::of(&mut stile(&["serve", "relay", "--port=0", "--database", location]))
}

#[test]
fn by_default_it_makes_a_private_sqlite_file_in_wal_mode() {
    let folder = tempfile::Builder::new().prefix("a ?#%41 ").tempdir().unwrap();
    let mut command = stile(&["serve", "relay", "--json"]);
    command.env("STILE_PORT", "0").current_dir(&folder);

    let relay = Service::of(command);

    assert!(relay.url.starts_with("http://127.0.0.1:"), "{}", relay.url);
    Mailbox::opened(&relay, "token");
    for name in ["stile-relay.db", "stile-relay.db-wal"] {
        let mode = fs::metadata(folder.path().join(name)).unwrap().permissions().mode();
        assert_eq!(mode & 0o777, 0o600, "{name}");
    }
}

#[test]
fn services_that_start_together_migrate_once() {
    for store in Store::both() {
        let relays = in_parallel(4, |_| Service::start("relay", &store, &[]));

        Mailbox::opened(&relays[0], "token");
        Mailbox::new(&relays[3], "token").ask();
        assert_eq!(store.number("SELECT COUNT(*) FROM relay_usage"), 1);
    }
}

#[test]
fn another_service_migrates_the_same_database_step_by_step_or_not_at_all() {
    const FIRST: &str = "CREATE TABLE other_keys (key BYTEA)";
    const SECOND: &str = "INSERT INTO other_keys VALUES (NULL)";
    on_both(&[], |relay, store| {
        let open = |migrations| {
            let schema = Schema { service: "other", migrations };
            let opened = tokio::runtime::Runtime::new()
                .unwrap()
                .block_on(async { Database::open(&store.location, &schema).await.map(drop) });
            opened.map_err(|error| error.to_string())
        };
        let rows = || store.number("SELECT COUNT(*) FROM other_keys");
        open(&[FIRST]).unwrap();

        let failure = open(&[FIRST, SECOND, "nonsense"]).unwrap_err();
        assert!(
            failure.starts_with("cannot migrate the database: while executing migration 3"),
            "{failure}"
        );
        assert_eq!(rows(), 0);
        for _ in 0..2 {
            open(&[FIRST, SECOND]).unwrap();
            assert_eq!(rows(), 1);
        }

        relay.restart();
        Mailbox::opened(relay, "token");
    });
}

#[test]
fn the_database_of_a_later_release_is_refused() {
    on_both(&[], |relay, store| {
        relay.kill();
        store.execute(
            "INSERT INTO relay_migrations (version, description, success, checksum, execution_time)
            SELECT 99, description, success, checksum, 0 FROM relay_migrations WHERE version = 1",
        );

        start_on(&store.location)
            .fails_in_one_line(1, "a later release wrote this database (migration 99)");
    });
}

#[test]
fn a_database_that_cannot_be_opened_is_explained_without_its_password() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name| folder.path().join(name).display().to_string();
    fs::write(file("notes.txt"), "These are not the pages of a database.").unwrap();
    let wrong_password = Store::postgres().location.replace('@', "hunter2@");
    let kinds = "a database is the path of a SQLite file, or a postgres:// URL";

    for (location, code, words) in [
        (&*file("missing/stile.db"), 1, "cannot open the database file: No such file"),
        (&file("notes.txt"), 1, "file is not a database"),
        (&wrong_password, 1, "password authentication failed"),
        ("postgres://stile:hunter2@127.0.0.1:port/stile", 2, kinds),
        ("mysql://stile:hunter2@127.0.0.1/stile", 2, kinds),
        ("sqlite:stile.db", 2, kinds),
    ] {
        let run = start_on(location).fails_in_one_line(code, words);
        assert!(!run.stderr.contains("hunter2"), "{}", run.stderr);
    }
}

#[test]
fn a_port_in_use_and_a_zero_limit_are_named() {
    let (store, taken) = (Store::sqlite(), TcpListener::bind("127.0.0.1:0").unwrap());
    let port = taken.local_addr().unwrap().port().to_string();
    let start = |flags: &[&str]| {
        Run::of(
            stile(&["serve", "relay", "--database", &store.location, "--port", &port]).args(flags),
        )
    };

    start(&[]).fails_in_one_line(1, &format!("cannot listen on 127.0.0.1:{port}"));
    start(&["--client-timeout=0s"]).fails_in_one_line(2, "the duration is at least 1s");
    start(&["--max-connections=0"]).fails_in_one_line(2, "--max-connections");
}

#[test]
fn without_its_database_it_is_unhealthy_and_then_recovers() {
    let store = Store::postgres();
    // sqlx would log the value of a parameter that it does not know.
    let location = format!("{}?pasword=hunter2", store.location);
    let relay = Service::start("relay", &store, &["--database", &location]);
    let mailbox = Mailbox::opened(&relay, "token");
    assert_eq!(relay.get("/health").is(200).json(), json!({ "status": "ok" }));

    store.set_reachable(false);

    relay.get("/health").is_refused(503, "unavailable");
    mailbox.post(&json!({})).is_refused(503, "unavailable");
    store.set_reachable(true);
    relay.get("/health").is(200);
    let id = mailbox.ask();
    assert_eq!(mailbox.waiting(), [id]);
    let (logs, password) = (relay.logs(), location.split([':', '@']).nth(2).unwrap());
    assert!(
        logs.contains("a request failed") && !logs.contains(password) && !logs.contains("hunter2"),
        "{logs}"
    );
}
