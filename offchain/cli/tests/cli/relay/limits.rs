//! What strangers can make the relay hold.

use serde_json::json;

use super::{BEHIND_A_PROXY, Mailbox, id_of, of_size, on_both, on_sqlite};

const KIB: usize = 1024;

#[test]
fn a_full_mailbox_refuses_until_a_request_is_answered() {
    on_both(&[BEHIND_A_PROXY, "--max-waiting=2"], |relay, _| {
        let mailbox = Mailbox::opened(relay, "token");
        let [first, _] = [1, 2].map(|caller| mailbox.by(caller).ask());

        let refusal = mailbox.by(3).post(&json!({})).is_refused(429, "mailbox_full");

        let retry_after = refusal.json()["error"]["retryAfter"].as_u64().unwrap();
        assert!((500..=600).contains(&retry_after), "{retry_after}");
        Mailbox::opened(relay, "another").ask();
        mailbox.answer(&first, &json!({})).is(204);
        mailbox.by(3).ask();
    });
}

#[test]
fn one_caller_fills_only_a_quarter_of_a_mailbox() {
    let (relay, _store) = on_sqlite(&[BEHIND_A_PROXY]);
    let mailbox = Mailbox::opened(&relay, "token");
    for _ in 0..8 {
        mailbox.by(1).ask();
    }

    mailbox.by(1).post(&json!({})).is_refused(429, "mailbox_full");

    mailbox.by(2).ask();
}

#[test]
fn a_mailbox_holds_a_mebibyte_and_a_quarter_of_that_from_one_caller() {
    let (relay, _store) = on_sqlite(&[BEHIND_A_PROXY]);
    let mailbox = Mailbox::opened(&relay, "token");

    for caller in (1..=4).map(|caller| mailbox.by(caller)) {
        for _ in 0..2 {
            caller.post(&of_size(128 * KIB)).is(202);
        }
        caller.post(&json!({})).is_refused(429, "mailbox_full");
    }

    mailbox.by(5).post(&json!({})).is_refused(429, "mailbox_full");
}

#[test]
fn a_full_relay_refuses_requests_but_still_takes_answers_that_fit() {
    on_both(&["--max-mib=1"], |relay, _| {
        let mailboxes: Vec<_> = (0..9).map(|n| Mailbox::opened(relay, &n.to_string())).collect();
        let small = mailboxes[8].ask();
        let large = id_of(mailboxes[0].post(&of_size(124 * KIB)));
        for mailbox in &mailboxes[1..8] {
            mailbox.post(&of_size(128 * KIB)).is(202);
        }
        assert_eq!(relay.metric("stile_relay_bytes"), Some(1 << 20));

        mailboxes[8].post(&json!({})).is_refused(507, "relay_full");
        mailboxes[8].answer(&small, &of_size(4 * KIB + 1)).is_refused(507, "relay_full");

        mailboxes[8].answer(&small, &of_size(4 * KIB)).is(204);
        mailboxes[0].answer(&large, &json!({})).is(204);
        mailboxes[8].post(&of_size(120 * KIB)).is(202);
        assert_eq!(relay.metric("stile_relay_bytes"), Some(1 << 20));
    });
}

#[test]
fn mailboxes_are_limited_by_caller_and_in_all_but_can_always_be_renewed() {
    on_both(&[BEHIND_A_PROXY, "--max-mailboxes=3", "--max-mailboxes-per-caller=2"], |relay, _| {
        let open = |token, caller| Mailbox::new(relay, token).by(caller).open(&json!({}));
        open("a", 1).is(204);
        open("b", 1).is(204);

        open("c", 1).is_refused(429, "too_many_mailboxes");
        open("c", 2).is(204);
        open("d", 3).is_refused(507, "relay_full");

        open("a", 1).is(204);
        assert_eq!(relay.metric("stile_relay_mailboxes"), Some(3));
    });
}

#[test]
fn a_caller_that_has_sent_its_allowance_must_wait_even_if_it_was_refused() {
    let (relay, _store) = on_sqlite(&[BEHIND_A_PROXY, "--max-mib-per-minute=1"]);
    let mailbox = Mailbox::opened(&relay, "token");
    let id = mailbox.ask();
    for _ in 0..8 {
        Mailbox::new(&relay, "unopened").by(1).post(&of_size(128 * KIB)).is(404);
    }

    let refusal = mailbox.by(1).post(&json!({})).is_refused(429, "rate_limited");

    assert!(refusal.json()["error"]["retryAfter"].as_u64() <= Some(60));
    mailbox.by(1).open(&json!({})).is_refused(429, "rate_limited");
    mailbox.by(1).answer(&id, &json!({})).is_refused(429, "rate_limited");
    mailbox.by(2).ask();
}
