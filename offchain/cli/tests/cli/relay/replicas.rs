//! Two replicas on one PostgreSQL.

use serde_json::json;

use super::{BEHIND_A_PROXY, Mailbox, assert_polls_wake, id_of, in_parallel, of_size};
use crate::support::{Response, Service, Store};

/// They start at the same moment, on an empty database.
fn replicas(flags: &[&str]) -> Vec<Service> {
    let store = Store::postgres();
    in_parallel(2, |_| Service::start("relay", &store, flags))
}

fn on_each<'a>(replicas: &'a [Service], token: &str) -> [Mailbox<'a>; 2] {
    [Mailbox::opened(&replicas[0], token), Mailbox::new(&replicas[1], token)]
}

/// Those with status `accepted`, having checked that all others are this refusal.
fn winners(
    responses: Vec<Response>,
    accepted: u16,
    status: u16,
    code: &str,
) -> Vec<(usize, Response)> {
    let (won, lost): (Vec<_>, _) =
        responses.into_iter().enumerate().partition(|(_, it)| it.status == accepted);
    for (_, response) in lost {
        response.is_refused(status, code);
    }
    won
}

#[test]
fn a_long_poll_wakes_for_what_the_other_replica_took() {
    let replicas = replicas(&[]);
    let [one, other] = on_each(&replicas, "token");

    assert_polls_wake(&one, &other);
}

#[test]
fn of_parallel_answers_one_wins() {
    let replicas = replicas(&[]);
    let mailbox = on_each(&replicas, "token");

    for _ in 0..5 {
        let id = mailbox[0].ask();
        let responses = in_parallel(20, |n| mailbox[n % 2].answer(&id, &json!({ "n": n })));

        let won = winners(responses, 204, 409, "already_answered");
        assert_eq!(won.len(), 1);
        assert_eq!(mailbox[1].fetch(&id).json(), json!({ "n": won[0].0 }));
    }
}

#[test]
fn parallel_requests_fill_a_mailbox_exactly() {
    let replicas = replicas(&[BEHIND_A_PROXY]);
    let mailbox = on_each(&replicas, "token");

    let responses = in_parallel(100, |n| mailbox[n % 2].by(n).post(&json!({})));

    let won = winners(responses, 202, 429, "mailbox_full");
    let mut ids: Vec<_> = won.into_iter().map(|(_, receipt)| id_of(receipt)).collect();
    ids.sort();
    assert_eq!(ids.len(), 32);
    assert_eq!(mailbox[1].waiting(), ids);
}

#[test]
fn parallel_requests_fill_the_relay_exactly() {
    let replicas = replicas(&["--max-mib=1"]);
    let mailboxes: Vec<_> = (0..24).map(|n| on_each(&replicas, &n.to_string())).collect();

    let responses = in_parallel(24, |n| mailboxes[n][n % 2].post(&of_size(64 * 1024)));

    assert_eq!(winners(responses, 202, 507, "relay_full").len(), 16);
}

#[test]
fn a_replica_serves_what_a_killed_one_accepted() {
    let mut replicas = replicas(&[]);
    let id = Mailbox::opened(&replicas[0], "token").ask();

    replicas[0].kill();

    assert_eq!(Mailbox::new(&replicas[1], "token").waiting(), [id]);
}
