//! The database that the first release wrote, in tests/released/v1.

use serde_json::json;
use stile_services::now;

use super::Mailbox;
use crate::support::{Service, Store};

#[test]
fn the_first_releases_database_is_served_whole() {
    for store in Store::both() {
        store.restore_release("relay");
        let [waiting, answered] = ["answer IS NULL", "answer IS NOT NULL"].map(|state| {
            store.texts(&format!("SELECT id FROM relay_requests WHERE {state}")).remove(0)
        });
        // As if it had been written just now.
        let expires_at = now() + 600;
        for table in ["relay_mailboxes", "relay_requests"] {
            store.execute(&format!("UPDATE {table} SET expires_at = {expires_at}"));
        }

        let relay =
            Service::start("relay", &store, &["--max-waiting=4", "--max-mailboxes-per-caller=2"]);

        let [open, guarded, new] =
            ["open", "guarded", "new"].map(|token| Mailbox::new(&relay, token));
        let request = json!({ "chainId": "0xa4b1", "encryptedData": "a request" });
        let listed = json!({ "id": waiting, "expiresAt": expires_at, "request": request });
        assert_eq!(open.list().is(200).json(), json!({ "requests": [listed] }));
        open.post(&json!({})).is_refused(429, "mailbox_full");
        open.answer(&waiting, &json!({})).is(204);
        assert_eq!(
            guarded.fetch(&answered).is(200).json(),
            json!({ "encryptedData": "an answer" })
        );
        guarded.answer(&answered, &json!({})).is_refused(409, "already_answered");
        guarded.post(&json!({})).is_refused(403, "access_denied");
        guarded.post(&json!({ "accessToken": "sesame" })).is(202);
        new.open(&json!({})).is_refused(429, "too_many_mailboxes");
        assert_eq!(relay.metric("stile_relay_mailboxes"), Some(2));
        assert_eq!(relay.metric("stile_relay_bytes"), Some(3 * 4096));
    }
}
