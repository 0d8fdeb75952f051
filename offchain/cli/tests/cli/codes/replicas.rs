//! Races between replicas on one PostgreSQL, and crashes.

use std::{collections::BTreeMap, sync::Barrier, thread};

use super::office::*;
use crate::support::{Response, Store};

fn two_replicas(flags: &str) -> (Office, Codes) {
    let office = Office::on(Store::postgres(), flags);
    let second = office.provider.serve(&office.store, flags);
    (office, second)
}

/// Makes `count` requests at once, half at each replica, and counts the responses by their codes.
fn race(
    replicas: [&Codes; 2],
    count: usize,
    request: impl Fn(&Codes, usize) -> Response + Sync,
) -> BTreeMap<String, usize> {
    let start = Barrier::new(count);
    let run = |index: usize| {
        start.wait();
        let body = request(replicas[index % 2], index).json();
        body["error"]["code"].as_str().unwrap_or("ok").to_owned()
    };
    let mut tally = BTreeMap::new();
    thread::scope(|scope| {
        for racer in Vec::from_iter((0..count).map(|index| scope.spawn(move || run(index)))) {
            *tally.entry(racer.join().unwrap()).or_default() += 1;
        }
    });
    tally
}

fn tally<const N: usize>(counts: [(&str, usize); N]) -> BTreeMap<String, usize> {
    counts.map(|(code, count)| (code.to_owned(), count)).into()
}

#[test]
fn a_hundred_parallel_guesses_get_five_tries_in_all() {
    let (office, second) = two_replicas("--first-lock 1h");
    let body = approval(&office.enrol(ALICE), "hello");
    let asked = [office.ask("approvals", &body), second.ask("approvals", &body)];

    let outcomes = race([&office, &second], 100, |codes, index| {
        let (challenge, code) = &asked[index / 50];
        codes.answer(
            challenge,
            &format!("{:06}", (code.parse::<usize>().unwrap() + 1 + index) % 1_000_000),
        )
    });

    assert_eq!(outcomes, tally([("wrong_credentials", 5), ("locked", 95)]));
    second.answer(&asked[0].0, &asked[0].1).is_refused(429, "locked");
}

#[test]
fn one_code_yields_one_signature() {
    let (office, second) = two_replicas("");
    let body = approval(&office.enrol(ALICE), "hello");
    let (challenge, code) = office.ask("approvals", &body);

    let mut outcomes = race([&office, &second], 100, |codes, _| codes.answer(&challenge, &code));

    // Those that come while five others are counted and not yet checked meet a lock, which the right one lifts.
    outcomes.retain(|code, _| code != "locked" && code != "unknown_request");
    assert_eq!(outcomes, tally([("ok", 1)]));
    second.complete("approvals", &body);
}

#[test]
fn one_code_of_an_app_serves_one_request_of_any_kind() {
    let (office, second) = two_replicas("");
    let (alice, uri) = office.enrol_app();
    let challenges = [0, 1, 2, 3].map(|index| match index < 2 {
        true => office.start("approvals", &approval(&alice, "hello")),
        false => office.start("sign-ins", &sign_in(&alice)),
    });
    let code = app_code(&uri, 1);

    let outcomes =
        race([&office, &second], 4, |codes, index| codes.answer(&challenges[index], &code));

    assert_eq!(outcomes, tally([("ok", 1), ("wrong_credentials", 3)]));
}

#[test]
fn budgets_hold_across_replicas() {
    let (office, second) = two_replicas("--per-caller 7");

    let outcomes = race([&office, &second], 30, |codes, index| {
        codes.post("/v1/enrolments", &email(&format!("user{index}@example.com")))
    });

    assert_eq!(outcomes, tally([("ok", 7), ("rate_limited", 23)]));
}

#[test]
fn after_kill_9_locks_counts_and_accepted_requests_are_still_there() {
    for store in Store::both() {
        let mut office = Office::on(store, "--first-lock 1h");
        let ask = |who| office.ask("approvals", &approval(&office.enrol(who), "hello"));
        let [locked, open, used] = [ALICE, "bob@example.com", "carol@example.com"].map(ask);
        office.lock(&locked.0);
        office.answer(&open.0, "wrong").is(401);
        office.answer(&used.0, &used.1).is(200);

        office.codes.0.restart();

        office.answer(&locked.0, &locked.1).is_refused(429, "locked");
        assert_eq!(office.answer(&open.0, "wrong").is(401).json()["error"]["triesLeft"], 3);
        office.answer(&open.0, &open.1).is(200);
        office.answer(&used.0, &used.1).is_refused(404, "unknown_request");
    }
}
