//! The command as a dApp, with real relays and authenticators.

use alloy_primitives::hex;

use super::{
    fixture::{Listener, TWO_OF_THREE, relay},
    servers::Gate,
};
use crate::support::{Desk, PAYEE, Run};

const PAY: &str = "account send $PAYEE 7wei --ask-authenticators";

#[test]
fn two_of_three_authenticators_pay_while_the_first_relay_is_down_and_no_relay_can_read_it() {
    let desk = Desk::with_account(TWO_OF_THREE);
    let ((first, _first_store), (second, store)) = (relay(), relay());
    let first = Gate::to(&first);
    for person in ["ALICE", "BOB", "CAROL"] {
        let relays = format!("--relay {} --relay {}", first.url, second.url);
        desk.ok(&format!("authenticator publish env:{person} {relays} -s env:ALICE -s env:BOB"));
    }
    let mut listeners = ["ALICE", "CAROL"].map(|person| desk.listen(person, ""));
    listeners.iter().for_each(|listener| listener.shows(2, "Listening on"));
    first.set_up(false);
    listeners.iter_mut().for_each(|listener| listener.types("yes 1"));

    let told = desk.run(PAY).succeeds().stderr;

    assert_eq!(desk.paid(), 7);
    for (number, listener) in [0, 2].into_iter().zip(&listeners) {
        let failure = format!("authenticator {number} cannot be asked through {}", first.url);
        assert!(told.contains(&failure), "{told}");
        assert!(told.contains(&format!("authenticator {number} approved")), "{told}");
        listener.shows(1, &desk.expand("send 0.000000000000000007 ETH to $PAYEE"));
        listener.shows(1, &format!("first factor {number}"));
    }
    // Blobs are dumped in hex, so each word is looked for in both forms.
    let dump = store.dump().to_lowercase();
    let holds =
        |word: &str| dump.contains(&word.to_lowercase()) || dump.contains(&hex::encode(word));
    assert!(holds("encryptedData"), "{dump}");
    let (account, payee) = (hex::encode(desk.account), hex::encode(PAYEE));
    for secret in [&account, &payee, "callData", "replyKey", "stile command", "proofs\""] {
        assert!(!holds(secret), "{secret}: {dump}");
    }
}

#[test]
fn keys_at_hand_join_a_remote_passkey_and_hook_under_entry_point_0_8() {
    let (desk, (relay, _store)) = (Desk::new(), relay());
    let phone = desk.passkey("phone.json");
    let desk =
        desk.create(&format!("--first $ALICE --second {phone} --hook 2fa:$BOB --entry-point 0.8"));
    let remote = "-s phone.json -s env:BOB";
    desk.ok(&format!(
        "authenticator publish inbox.json --relay {} -s env:ALICE {remote}",
        relay.url
    ));
    let listener =
        Listener::start(desk.command(&format!("authenticator listen inbox.json --yes {remote}")));
    listener.shows(1, "Listening on");

    desk.run(&format!("{PAY} -s env:ALICE")).succeeds();
    let without_alice = desk.run(PAY).exits(5);

    assert_eq!(desk.paid(), 7);
    assert!(without_alice.stderr.contains("too few approved: authenticator 0 approved"));
}

#[test]
fn with_an_access_token_only_a_dapp_that_has_it_is_heard() {
    let (desk, (relay, store)) = (Desk::with_account("--first $ALICE"), relay());
    let with_token = |line: &str, token: &str| {
        let mut command = desk.command(line);
        command.env("STILE_ACCESS_TOKEN", token);
        command
    };
    let listen = "authenticator listen env:ALICE -s env:ALICE --yes";
    let publish = format!("authenticator publish env:ALICE --relay {} -s env:ALICE", relay.url);
    Run::of(&mut with_token(&publish, "sesame")).succeeds();
    desk.refuses(listen, 2, "set STILE_ACCESS_TOKEN if and only if it was set for `publish`");
    let listener = Listener::start(with_token(listen, "sesame"));
    listener.shows(1, "Listening on");

    let without = desk.run(PAY).exits(5).stderr;
    let wrong = Run::of(&mut with_token(PAY, "barley")).exits(5).stderr;
    Run::of(&mut with_token(PAY, "sesame")).succeeds();

    assert!(
        without.contains("`request.accessToken` does not meet the schema's `required`"),
        "{without}"
    );
    assert!(wrong.contains("it answered 403"), "{wrong}");
    assert_eq!(desk.paid(), 7);
    assert!(!listener.screen().contains("Request 2"));
    let dump = store.dump().to_lowercase();
    assert!(!dump.contains("sesame") && !dump.contains(&hex::encode("sesame")));
}

#[test]
fn an_account_without_authenticators_cannot_be_asked() {
    let desk = Desk::with_account("--first $ALICE");

    let told = desk.run(PAY).exits(1).stderr;

    assert!(
        told.contains(&desk.expand("error: account $ACCOUNT lists no authenticator")),
        "{told}"
    );
}
