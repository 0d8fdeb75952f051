//! `stile authenticator listen`, fed through real relays.

use serde_json::{Value, json};
use stile_client::{
    remote::{Answer, jwe::DecryptionKey},
    untrusted::Web,
};
use stile_entry_points::DEV_CHAIN_ID;

use super::{
    fixture::{Listener, authenticator_of, relay, request_for, seal},
    servers::Gate,
};
use crate::support::{Desk, Service, Store, eventually};

/// Alice's authenticator, listening on one relay by two ways.
struct Scene {
    desk: Desk,
    relay: Service,
    gates: [Gate; 2],
    alice: Listener,
    _store: Store,
}

impl Scene {
    fn new() -> Self {
        let (desk, (relay, _store)) = (Desk::with_account("--first $ALICE"), relay());
        let gates = [Gate::to(&relay), Gate::to(&relay)];
        let relays = format!("--relay {} --relay {}", gates[0].url, gates[1].url);
        desk.ok(&format!("authenticator publish env:ALICE {relays} -s env:ALICE"));
        let alice = desk.listen("ALICE", "");
        alice.shows(2, "Listening on");
        Self { desk, relay, gates, alice, _store }
    }

    /// Encrypts and posts `request`, and returns the path of its answer.
    fn post(&self, gate: usize, request: &Value) -> String {
        let (alice, base) = (authenticator_of("ALICE"), &self.gates[gate].url);
        let inbox = alice.inbox(&Web::for_chain(DEV_CHAIN_ID), base).unwrap();
        let mailbox = inbox.uri().strip_prefix(base).unwrap();
        let receipt = self.relay.post(mailbox, &seal(&alice, request.clone())).is(202).json();
        format!("{mailbox}/requests/{}/answer?wait=1", receipt["id"].as_str().unwrap())
    }

    fn answer(&self, path: &str, key: Option<&DecryptionKey>) -> Answer {
        eventually("it answers", || self.relay.get(path).status == 200);
        Answer::parse(self.relay.get(path).text.as_bytes(), key).unwrap()
    }
}

fn with_reply_key(mut request: Value) -> (Value, DecryptionKey) {
    let key = DecryptionKey::random();
    request["replyKey"] = key.public().to_jwk();
    (request, key)
}

#[test]
fn only_yes_with_the_requests_own_number_approves() {
    let mut scene = Scene::new();
    let request = request_for(&scene.desk.payment());

    for (line, approves) in
        [("", false), ("y", false), ("yes", false), ("yes 3", false), ("yes 5", true)]
    {
        let (request, key) = with_reply_key(request.clone());
        scene.alice.types(line);

        let answer = scene.answer(&scene.post(0, &request), Some(&key));

        assert_eq!(answer != Answer::Declined("its owner said no".into()), approves, "{line}");
        assert_eq!(matches!(answer, Answer::Proofs(_)), approves, "{line}");
    }
}

#[test]
fn a_request_that_comes_by_two_relays_is_shown_once_and_answered_on_both() {
    let mut scene = Scene::new();
    let (request, key) = with_reply_key(request_for(&scene.desk.payment()));

    let paths = [scene.post(0, &request), scene.post(1, &request)];
    scene.alice.types("yes 1");

    for path in paths {
        assert!(matches!(scene.answer(&path, Some(&key)), Answer::Proofs(_)));
    }
    assert_eq!(scene.alice.screen().matches("To approve").count(), 1);
}

#[test]
fn an_answer_that_an_outage_lost_is_sent_afterwards_without_asking_again() {
    let mut scene = Scene::new();
    let path = scene.post(0, &request_for(&scene.desk.payment()));
    scene.alice.shows(1, "To approve");

    scene.gates[0].set_up(false);
    scene.alice.types("yes 1");
    scene.alice.shows(1, &format!("Still trying {}", scene.gates[0].url));
    scene.gates[0].set_up(true);

    assert!(matches!(scene.answer(&path, None), Answer::Proofs(_)));
    assert_eq!(scene.alice.screen().matches("To approve").count(), 1);
}

#[test]
fn a_request_that_fails_a_check_is_declined_unseen_with_the_reason() {
    let scene = Scene::new();
    let (mut request, key) = with_reply_key(request_for(&scene.desk.payment()));
    request["chainId"] = json!("0x1");

    let answer = scene.answer(&scene.post(0, &request), Some(&key));

    let reason = "the request is for chain 1, and the account is on a dev chain (412346)";
    assert_eq!(answer, Answer::Declined(reason.into()));
    scene.alice.shows(1, &format!("Declined a request unseen: {reason}."));
    assert!(!scene.alice.screen().contains("To approve"));
}

#[test]
fn a_key_that_the_account_has_dropped_declines_and_goes_on_listening() {
    let scene = Scene::new();
    scene.desk.ok("account change --remove 0 --add-first $BOB -s env:ALICE");

    let answer = scene.answer(&scene.post(0, &request_for(&scene.desk.payment())), None);

    assert_eq!(answer, Answer::Declined("the authenticator cannot sign now".into()));
    scene.alice.shows(1, &scene.desk.expand("$ALICE is not among those who can sign"));
}

#[test]
fn an_origin_cannot_steer_the_terminal_and_the_end_of_input_approves_nothing() {
    let mut scene = Scene::new();
    let mut request = request_for(&scene.desk.payment());
    request["origin"] = json!("a\u{1b}[2J\r\n\"\u{202e}\u{3164}");

    let path = scene.post(0, &request);

    scene.alice.shows(1, r#"from "a\u{1b}[2J\r\n\"\u{202e}\u{3164}", which is unverified"#);
    assert_eq!(scene.alice.hang_up(), Some(7));
    assert!(scene.alice.screen().chars().all(|c| c == '\n' || c == ' ' || c.is_ascii_graphic()));
    scene.relay.get(&path).is(204);
}
