//! JWE, against npm's `jose` and RFC 7518.

use std::process::Command;

use alloy_primitives::{B256, b256};
use base64ct::{Base64UrlUnpadded as Base64, Encoding};
use serde_json::{Value, json};
use stile_client::remote::jwe::{DecryptionKey, EncryptionKey, JweError};

use crate::support::{Run, repository};

/// Bob's key in RFC 7518, appendix C.
const BOB: B256 = b256!("5449836690d75caf29f0dd029ddb31b3ddb8aba9d2d515c5012465e817d4a9dc");

/// Opens `jwe` with `key`, and encrypts the plaintext to it again: plainly, and with party names.
const JOSE: &str = r#"
import { readFileSync } from "node:fs";
import { CompactEncrypt, compactDecrypt } from "jose";
const { key, jwe } = JSON.parse(readFileSync(0, "utf8"));
const { d, ...publicKey } = key;
const { plaintext } = await compactDecrypt(jwe, key);
const encrypt = (parties) => new CompactEncrypt(plaintext)
  .setProtectedHeader({ alg: "ECDH-ES", enc: "A256GCM" }).setKeyManagementParameters(parties).encrypt(publicKey);
const jwes = [await encrypt({}), await encrypt({ apu: Buffer.from("Alice"), apv: Buffer.from("Bob") })];
console.log(JSON.stringify({ text: Buffer.from(plaintext).toString(), jwes }));
"#;

fn bob() -> DecryptionKey {
    DecryptionKey::from_scalar(BOB).unwrap()
}

/// Decrypts a sound JWE after `edit` has changed its five parts.
fn decrypt_edited(edit: impl FnOnce(&mut Vec<String>)) -> Result<Vec<u8>, JweError> {
    let mut parts = Vec::from_iter(bob().public().encrypt(b"abc").split('.').map(String::from));
    edit(&mut parts);
    bob().decrypt(&parts.join("."))
}

fn decrypt_with_header(edit: impl FnOnce(&mut Value)) -> Result<Vec<u8>, JweError> {
    decrypt_edited(|parts| {
        let mut header = serde_json::from_slice(&Base64::decode_vec(&parts[0]).unwrap()).unwrap();
        edit(&mut header);
        parts[0] = Base64::encode_string(header.to_string().as_bytes());
    })
}

#[test]
fn jwes_pass_both_ways_between_rust_and_jose() {
    let text = "pay 7 wei 😀";
    let mut key = bob().public().to_jwk();
    key["d"] = Base64::encode_string(BOB.as_slice()).into();
    let input = json!({ "key": key, "jwe": bob().public().encrypt(text.as_bytes()) });
    let mut node = Command::new("node");
    node.args(["--input-type=module", "-e", JOSE]).current_dir(repository().join("web/sdk"));

    let output = Run::answering(&mut node, &input.to_string()).succeeds().json();

    assert_eq!(output["text"], text);
    for index in [0, 1] {
        assert_eq!(bob().decrypt(output["jwes"][index].as_str().unwrap()), Ok(text.into()));
    }
}

#[test]
fn the_agreed_key_is_that_of_rfc_7518_appendix_c() {
    let alice = EncryptionKey::from_jwk(&json!({
        "kty": "EC",
        "crv": "P-256",
        "x": "gI0GAILBdu7T53akrFmMyGcsF3n5dO7MmwNBHKW5SV0",
        "y": "SLW_xSffzlPWrHEVI30DHM_4egVwt3NQqeUD7nMFpps",
    }));

    let key = bob().agree::<16>(&alice.unwrap(), "A128GCM", b"Alice", b"Bob");

    assert_eq!(Base64::encode_string(&key), "VqqN6vgjbSBcIijNcacQGg");
}

#[test]
fn another_algorithm_an_extension_or_compression_is_refused_by_name() {
    for (name, value) in [
        ("alg", json!("dir")),
        ("enc", json!("A128GCM")),
        ("crit", json!(["b64"])),
        ("zip", json!("DEF")),
    ] {
        assert_eq!(decrypt_with_header(|it| it[name] = value), Err(JweError::Unsupported(name)));
    }
}

#[test]
fn an_ephemeral_key_off_the_curve_is_refused() {
    for (name, value) in
        [("y", Base64::encode_string(&[1; 32])), ("x", "AQ".into()), ("crv", "P-384".into())]
    {
        assert_eq!(decrypt_with_header(|it| it["epk"][name] = value.into()), Err(JweError::BadKey));
    }
}

#[test]
fn a_change_to_any_part_is_noticed() {
    assert_eq!(decrypt_edited(|_| ()), Ok(b"abc".into()));
    assert_eq!(decrypt_with_header(|it| it["kid"] = json!("1")), Err(JweError::Undecryptable));
    for part in [2, 3, 4] {
        let flip = |parts: &mut Vec<String>| {
            let other = if parts[part].starts_with('A') { "B" } else { "A" };
            parts[part].replace_range(..1, other);
        };
        assert_eq!(decrypt_edited(flip), Err(JweError::Undecryptable));
    }
}

#[test]
fn a_wrapped_key_a_short_iv_or_tag_and_a_sixth_part_are_malformed() {
    for part in [0, 1, 2, 4] {
        assert_eq!(decrypt_edited(|parts| parts[part] = "AAAA".into()), Err(JweError::Malformed));
    }
    assert_eq!(decrypt_edited(|parts| parts.push(String::new())), Err(JweError::Malformed));
}
