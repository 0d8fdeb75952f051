//! Starting and stopping, and what the service says of itself.

use alloy_primitives::{Address, B256};
use serde_json::json;
use stile_entry_points::DEV_KEY;
use stile_services::codes::Webhook;

use super::office::*;
use crate::support::{Run, SEPOLIA, Service, Store, assert_describes_itself, wei};

#[test]
fn it_names_its_provider_describes_each_route_and_refusal_and_stops_cleanly() {
    let mut office = Office::new("");

    let expected = json!({
        "chainId": 412_346,
        "provider": office.provider.address,
        "defaultValidator": Address::ZERO,
        "validators": [validator().address()],
        "idTypes": ["email", "phone", "totp", "key"],
    });
    assert_eq!(office.get("/v1/provider").is(200).json(), expected);
    assert_describes_itself(&office, "codes");
    assert_eq!(office.codes.0.stop("TERM"), Some(0));
}

#[test]
fn a_bad_setting_is_named_and_no_secret_is_quoted() {
    let (provider, store) = (Provider::new(), Store::sqlite());
    let stranger = B256::repeat_byte(7).to_string();
    let (zero, too_big) = (B256::ZERO.to_string(), B256::repeat_byte(0xff).to_string());
    let (second_is_bad, nine) = (format!("{stranger},sesame"), [stranger.as_str(); 9].join(" "));
    let mail = "--mail-from codes@example.com";

    for (flags, (name, value), code, words) in [
        ("", ("VALIDATOR_KEYS", &*stranger), 5, "none of the validator keys is a validator"),
        ("", ("VALIDATOR_KEYS", &second_is_bad), 5, "validator key 2 is not a key"),
        ("", ("VALIDATOR_KEYS", &too_big), 5, "validator key 1 is not a key"),
        ("", ("SEALING_KEYS", &zero), 5, "sealing key 1 is not a key"),
        ("", ("SEALING_KEYS", &nine), 5, "there are 9 sealing keys"),
        ("", ("SEALING_KEYS_FILE", "sesame"), 5, "cannot read the file of sealing keys"),
        ("", ("PROVIDER", &ACCOUNT.to_string()), 1, "is the right contract there"),
        ("", ("SMTP_URL", "smtp://127.0.0.1"), 2, "both an SMTP URL and --mail-from"),
        (mail, ("SMTP_URL", "sesame"), 2, "the SMTP URL must be like"),
        (mail, ("SMTP_URL", "imap://a:sesame@127.0.0.1"), 2, "the SMTP URL must be like"),
        (
            mail,
            ("SMTP_URL", "smtp://127.0.0.1?tls=opportunistic"),
            2,
            "only option is tls=required",
        ),
        (mail, ("SMTP_URL_FILE", "smtp://a:sesame@127.0.0.1"), 2, "stands for STILE_SMTP_URL"),
        ("--mail-from codes", ("SMTP_URL", "smtp://127.0.0.1"), 2, "the sender must be like"),
        ("", ("SMS_URL", "ftp://127.0.0.1/sesame"), 2, "must use https"),
        ("", ("REGION", "Britain"), 2, "a country's two letters"),
        ("", ("CODE_LIFETIME", "2h"), 2, "at most 1h"),
        ("", ("FIRST_LOCK", "2days"), 2, "longer than --longest-lock"),
    ] {
        let run = Run::of(provider.command(&store, flags).env(format!("STILE_{name}"), value));
        assert!(!run.fails_in_one_line(code, words).stderr.contains("sesame"));
    }
    Run::of(provider.command(&store, "").env_remove("STILE_SEALING_KEYS"))
        .fails_in_one_line(5, "pass --sealing-keys-file, or set STILE_SEALING_KEYS");
}

#[test]
fn a_webhook_needs_https_off_loopback_and_a_token_that_fits_a_header() {
    let refusal =
        |url, token: &str| Webhook::new(url, Some(token.into())).err().unwrap().to_string();

    assert!(refusal("http://sms.example.com", "token").contains("must use https"));
    assert!(refusal("http://127.0.0.1", "two\nlines").contains("visible ASCII"));
}

#[test]
fn where_eth_counts_codes_are_not_printed_and_the_dev_key_does_not_sign() {
    let (provider, store) = (Provider::new(), Store::sqlite());
    let provider = Provider { node: provider.node.posing_as_sepolia(wei("1 wei")), ..provider };

    Run::of(&mut provider.command(&store, "--print")).fails_in_one_line(2, "only on a dev chain");
    Run::of(provider.command(&store, "").env("STILE_VALIDATOR_KEYS", DEV_KEY.to_string()))
        .fails_in_one_line(5, "the dev key is public knowledge");

    let codes = Codes(Service::of(provider.command(&store, "")));
    let (alice, uri) = codes.enrol_app();
    codes.post("/v1/approvals", &approval(&alice, "hello")).is_refused(400, "wrong_chain");
    let body = with(&approval(&alice, "hello"), json!({ "chainId": SEPOLIA }));
    provider.node.wait_days(30);
    let signed = codes.answer(&codes.start("approvals", &body), &app_code(&uri, 1)).is(200).json();
    assert!(signed["expiry"].as_i64().unwrap() <= stile_services::now() + 900);
}
