//! What the relay forgets.

use serde_json::json;
use stile_services::now;

use super::{Mailbox, on_both, on_sqlite};
use crate::support::{Store, eventually};

const DAY: i64 = 24 * 60 * 60;

fn age(store: &Store, table: &str, seconds: i64) {
    store.execute(&format!("UPDATE relay_{table} SET expires_at = expires_at - {seconds}"));
}

#[test]
fn requests_and_answers_expire_and_free_their_places() {
    on_both(&["--max-waiting=1"], |relay, store| {
        let mailbox = Mailbox::opened(relay, "token");
        let answered = mailbox.ask();
        mailbox.answer(&answered, &json!({})).is(204);
        let waiting = mailbox.ask();

        age(store, "requests", 600);

        assert!(mailbox.waiting().is_empty());
        mailbox.fetch(&answered).is_refused(404, "unknown_request");
        mailbox.answer(&waiting, &json!({})).is_refused(404, "unknown_request");
        mailbox.ask();
    });
}

#[test]
fn the_operator_chooses_how_long_a_request_lives() {
    let (relay, _store) = on_sqlite(&["--request-lifetime=1s"]);
    let mailbox = Mailbox::opened(&relay, "token");

    let id = mailbox.ask();

    eventually("it expires", || mailbox.fetch(&id).status == 404);
}

#[test]
fn a_mailbox_lapses_thirty_days_after_its_authenticator_last_came() {
    on_both(&[], |relay, store| {
        let start = now();
        let [listed, reopened, left] = ["a", "b", "c"].map(|token| Mailbox::opened(relay, token));
        assert!(store.number("SELECT MIN(expires_at) FROM relay_mailboxes") >= start + 30 * DAY);
        age(store, "mailboxes", 29 * DAY);
        listed.list().is(200);
        reopened.open(&json!({})).is(204);
        left.ask();

        age(store, "mailboxes", DAY);

        listed.ask();
        reopened.ask();
        left.post(&json!({})).is_refused(404, "unknown_mailbox");
        left.list().is_refused(404, "unknown_mailbox");
        Mailbox::opened(relay, "c").ask();
    });
}

#[test]
fn the_sweep_deletes_all_that_has_expired_and_nothing_else() {
    on_both(&[], |relay, store| {
        let live = Mailbox::opened(relay, "token").ask();
        relay.kill();
        // More than one step of a sweep takes.
        let numbers =
            "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1200)";
        store.execute(&format!(
            "{numbers} INSERT INTO relay_requests (id, mailbox, expires_at, size) SELECT i, 'm', 1, 10 FROM n;
            {numbers} INSERT INTO relay_mailboxes (id, opened_by, expires_at) SELECT i, 'c', 1 FROM n;
            UPDATE relay_usage SET bytes = bytes + 12000, mailboxes = mailboxes + 1200"
        ));

        relay.restart();

        eventually("it has swept", || relay.metric("stile_relay_mailboxes") == Some(1));
        assert_eq!(store.texts("SELECT id FROM relay_requests"), [live]);
        assert_eq!(store.number("SELECT COUNT(*) FROM relay_mailboxes"), 1);
        assert_eq!(store.number("SELECT bytes FROM relay_usage"), 4096);
    });
}
