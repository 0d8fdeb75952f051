//! Proofs from authenticators that lie, decline or say nothing.

use std::{sync::Arc, time::Duration};

use alloy_primitives::{B256, Bytes};
use axum::{
    Json, Router,
    extract::Path,
    http::StatusCode,
    routing::{get, post},
};
use serde_json::{Value, json};
use stile_client::{
    Error,
    account::{Approver, HookKey, Operation, Proof, Seat, ValidatorKey, signature::abi_form},
    release::two_factor_hook,
    remote::{Answer, Asking, Progress, RemoteError, Report, SeatedProof, jwe::DecryptionKey},
};
use stile_core::{factor::ProviderKey, typed_data::Domain};
use tokio::sync::watch;

use super::{
    fixture::{TWO_OF_THREE, key_of},
    servers::serve,
};
use crate::support::{Desk, Reply, address_of, dev};

const ALICE_AND_BOB: &str = "-s env:ALICE -s env:BOB";

/// The answers, and how many of them may be given so far.
type Script = (Vec<Answer>, usize);

/// Authenticators that answer in the order of their list, each when the one before has been heard.
struct Cast(Arc<watch::Sender<Script>>);

impl Cast {
    fn of(desk: &Desk, count: usize, signers: &str) -> Self {
        let script = Arc::new(watch::Sender::new(Script::default()));
        let shared = script.clone();
        let answer = async move |Path(index): Path<usize>| {
            let mut script = shared.subscribe();
            let script =
                script.wait_for(|(answers, turn)| index <= *turn && index < answers.len()).await;
            Json(script.unwrap().0[index].to_json(None))
        };
        let routes = Router::new()
            .route("/{index}", post(async || (StatusCode::ACCEPTED, r#"{"id":"a"}"#)))
            .route("/{index}/requests/a/answer", get(answer));
        let url = serve(routes);
        let entry = |index| json!({ "relayURI": [format!("{url}/{index}")], "schema": {} });
        desk.list((0..count).map(entry).collect(), signers);
        Self(script)
    }

    /// Sends the operation if it is approved, and returns why any proofs were refused.
    fn play(
        &self,
        desk: &Desk,
        operation: &Operation,
        answers: Vec<Answer>,
    ) -> Result<Vec<String>, Error> {
        self.0.send_replace((answers, 0));
        let (signature, heard) = desk.ask(operation, &Asking::default(), |report| {
            if matches!(report.progress, Progress::Approved | Progress::Declined(_)) {
                self.0.send_modify(|(_, turn)| *turn += 1);
            }
        });
        let signed = Operation { signature: signature?, ..operation.clone() };
        desk.node.client(async |chain| signed.send(chain, &dev()).await?.executed())?;
        let refusal = |report: Report| match report.progress {
            Progress::Failed(RemoteError::BadProof(why)) => {
                Some(format!("{}: {}", report.authenticator, why.split('(').next().unwrap()))
            }
            _ => None,
        };
        Ok(heard.into_iter().filter_map(refusal).collect())
    }
}

fn proof(operation: &Operation, approver: &dyn Approver, seat: Seat) -> SeatedProof {
    let domain = Domain { chain_id: operation.chain_id, account: operation.sender };
    let message = operation.message();
    SeatedProof::new(&message, seat, approver.prove(&domain, &message).unwrap()).unwrap()
}

fn signs(operation: &Operation, person: &str, id: u32) -> Answer {
    Answer::Proofs(vec![proof(operation, &key_of(person), Seat::Factor(id))])
}

#[test]
fn liars_and_a_decliner_who_answer_first_do_not_stop_the_rest() {
    let desk = Desk::with_account(TWO_OF_THREE);
    let cast = Cast::of(&desk, 7, ALICE_AND_BOB);
    let it = &desk.payment();
    let answers = vec![
        signs(it, "ERIN", 0),
        signs(it, "ERIN", 9),
        Answer::Declined("no".into()),
        signs(it, "ALICE", 0),
        signs(it, "ALICE", 0),
        signs(it, "CAROL", 2),
    ];

    let refused = cast.play(&desk, it, answers).unwrap();

    assert_eq!(refused, ["0: InvalidSignature", "1: OwnerNotFound"]);
    assert_eq!(desk.paid(), 7);
}

#[test]
fn a_proof_that_the_node_will_not_check_stops_nobody() {
    let desk = Desk::with_account("--first $ALICE");
    let cast = Cast::of(&desk, 2, "-s env:ALICE");
    let it = &desk.payment();
    const GREEDY: [u8; 8] = [0xab; 8];
    desk.node.intercept(|request, inner| {
        match request.calldata().windows(8).any(|it| it == GREEDY) {
            true => Reply::Error(json!({ "code": -32000, "message": "out of gas" })),
            false => inner(request),
        }
    });
    let greedy = SeatedProof::new(&it.message(), Seat::Factor(0), Proof::Opaque(GREEDY.into()));

    let answers = vec![Answer::Proofs(vec![greedy.unwrap()]), signs(it, "ALICE", 0)];

    assert_eq!(cast.play(&desk, it, answers).unwrap(), ["0: Error"]);
    assert_eq!(desk.paid(), 7);
}

#[test]
fn surplus_proofs_are_left_out_and_a_wrong_one_for_a_hook_gives_way() {
    let desk = Desk::with_account("--first $ALICE --first $CAROL --hook 2fa:$BOB");
    let cast = Cast::of(&desk, 4, ALICE_AND_BOB);
    let it = &desk.payment();
    let as_hook = |person, index| {
        proof(it, &HookKey { hook: two_factor_hook(), key: key_of(person) }, Seat::Hook(index))
    };
    let answers = vec![
        Answer::Proofs(vec![as_hook("ERIN", 0), as_hook("ERIN", 3)]),
        signs(it, "ALICE", 0),
        signs(it, "CAROL", 1),
        Answer::Proofs(vec![as_hook("BOB", 0)]),
    ];

    assert_eq!(cast.play(&desk, it, answers).unwrap(), ["0: HookRefused"]);
    assert_eq!(desk.paid(), 7);
}

#[test]
fn a_factor_or_a_voucher_outside_its_time_does_not_take_a_seat() {
    let desk = Desk::new();
    let provider =
        desk.ok("provider create --validator $ERIN --default-validator $DAVE")["provider"].clone();
    let identity = ProviderKey {
        provider: serde_json::from_value(provider).unwrap(),
        default_validator: address_of("DAVE"),
        name: B256::repeat_byte(1),
    };
    let vouched = format!("provider:{}:{}", identity.provider, identity.name);
    let desk = desk.create(&format!("--first $ALICE --first $BOB~from=2100-01-01 --first {vouched} --first $CAROL --first-threshold 2"));
    let cast = Cast::of(&desk, 4, "-s env:ALICE -s env:CAROL");
    let it = &desk.payment_vouched_by(&[(2, address_of("DAVE"))]);
    let vouches = |expiry| {
        let validator = ValidatorKey { identity, key: key_of("DAVE"), expiry };
        Answer::Proofs(vec![proof(it, &validator, Seat::Factor(2))])
    };
    let answers =
        vec![signs(it, "BOB", 1), vouches(1), vouches(u32::MAX.into()), signs(it, "ALICE", 0)];

    assert_eq!(cast.play(&desk, it, answers).unwrap(), ["0: OutsideWindow", "1: OutsideWindow"]);
    assert_eq!(desk.paid(), 7);
}

#[test]
fn when_too_few_approve_the_error_says_what_each_did() {
    let desk = Desk::with_account(TWO_OF_THREE);
    let cast = Cast::of(&desk, 3, ALICE_AND_BOB);
    let it = &desk.payment();
    let answers =
        vec![signs(it, "ALICE", 0), Answer::Declined("no\u{1b}[H".into()), signs(it, "ERIN", 2)];

    let error = cast.play(&desk, it, answers).unwrap_err();

    let expected = "too few approved: authenticator 0 approved; authenticator 1 declined: \"no [H\"; \
        authenticator 2 failed: the account refuses its proof: InvalidSignature()";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn a_wrong_proof_of_the_callers_own_is_an_error_at_once() {
    let desk = Desk::with_account(TWO_OF_THREE);
    let _silent = Cast::of(&desk, 1, ALICE_AND_BOB);
    let it = &desk.payment();
    let at_hand = vec![proof(it, &key_of("ERIN"), Seat::Factor(0))];

    let error =
        desk.ask(it, &Asking { at_hand, timeout: Duration::MAX, ..Asking::default() }, |_| ()).0;

    assert_eq!(error.unwrap_err().to_string(), "the operation was refused: InvalidSignature()");
}

#[test]
fn an_answer_is_one_entry_for_each_seat_and_is_encrypted_if_that_was_asked() {
    let it = &Operation::default();
    let entry = |id| -> Bytes {
        serde_json::from_value(signs(it, "ALICE", id).to_json(None)["proofs"][0]["proof"].clone())
            .unwrap()
    };
    let parse = |answer: Value| Answer::parse(answer.to_string().as_bytes(), None);
    let in_seat_1 = |proof: Bytes| json!({ "seat": "factor", "id": 1, "proof": proof });

    assert_eq!(parse(json!({ "proofs": [in_seat_1(entry(1))] })), Ok(signs(it, "ALICE", 1)));
    for proof in
        [entry(0), [entry(1), entry(2)].concat().into(), abi_form(1, &[1; 65]), Bytes::new()]
    {
        let expected =
            RemoteError::BadAnswer("the proof is not one compact entry for factor 1".into());
        assert_eq!(parse(json!({ "proofs": [in_seat_1(proof)] })), Err(expected));
    }
    for count in [0, 37] {
        let expected = RemoteError::BadAnswer("it must have from 1 to 36 proofs".into());
        assert_eq!(parse(json!({ "proofs": vec![in_seat_1(entry(1)); count] })), Err(expected));
    }
    let plain = br#"{"declined":"no"}"#;
    assert_eq!(Answer::parse(plain, Some(&DecryptionKey::random())), Err(RemoteError::PlainAnswer));
}
