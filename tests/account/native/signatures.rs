//! The compact form: what is written is read back, and nothing else reads as it.

use stile_client::account::{Assertion, NativeCrypto};
use stile_core::{
    Result,
    approval::{Message, Quorum, Verifier, approve},
    crypto::{Crypto, EcdsaSignature},
    factor::{Kind, ProviderKey},
    policy::Member,
    signature::{Evidence, HookProof, PasskeyProof, ProviderProof, Signature},
    time::NEVER,
    webauthn::{PasskeyKey, encode_challenge},
};
use stile_tests::prelude::{
    Address, B256, Factor, Proof as ClientProof, ProofErrors::*, Role, Seat, SoftwarePasskey,
    signature,
};

use crate::{dice::Dice, vectors::Recorded};

/// Does the cryptography, for a policy of passkeys alone.
struct PasskeysOnly;

impl Crypto for PasskeysOnly {
    fn sha256(&self, data: &[u8]) -> Option<B256> {
        NativeCrypto.sha256(data)
    }

    fn p256_verify(&self, input: &[[u8; 32]; 5]) -> bool {
        NativeCrypto.p256_verify(input)
    }

    fn ecrecover(&self, _: &[[u8; 32]; 4]) -> Option<Address> {
        unreachable!("the policy has no address")
    }
}

impl Verifier for PasskeysOnly {
    fn check_voucher(&self, _: &ProviderKey, _: B256, _: &ProviderProof) -> Result {
        unreachable!("the policy has no provider")
    }

    fn ask_validator(&self, _: Address, _: &[u8], _: B256, _: &[u8]) -> bool {
        unreachable!("the policy has no contract factor")
    }

    fn ask_hook(&self, _: u8, _: B256, _: &[u8]) -> Result {
        unreachable!("the policy has no hook")
    }
}

/// Packs `recorded` for its own challenge, and judges it as an owner's approval of `hash`.
fn judge(recorded: &Recorded, key: &[u8], hash: B256) -> Result {
    let proof = ClientProof::Passkey { key: key.to_vec().into(), assertion: recorded.assertion() };
    let signed = Message::typed(B256::from_slice(&recorded.challenge));
    let bytes = signature::compact(&signed, &[(Seat::Factor(0), proof)]).unwrap();
    let factor =
        Factor { waiveUserVerification: !recorded.user_verified, ..Kind::Passkey.factor(key) };
    let roster = vec![Member::new(0, Role::First, &factor)?];
    let (quorum, message) = (Quorum::of(Role::First, 1), Message::typed(hash));
    approve(&quorum, &message, &Signature::parse(&bytes)?, &roster, &PasskeysOnly)?.check(0)
}

#[test]
fn recorded_assertions_over_32_bytes_survive_the_compact_form() {
    let Some(recorded) = Recorded::all() else { return };
    let over_a_hash = Vec::from_iter(recorded.iter().filter(|it| it.challenge.len() == 32));
    assert_eq!(over_a_hash.len(), 28);
    for it in over_a_hash {
        let hash = B256::from_slice(&it.challenge);
        assert_eq!(judge(it, &it.point(), hash), Ok(()), "{}", it.id);
        // The usual layout leaves the challenge out, so there it is the signature that fails.
        let refusals = [Err(InvalidChallenge {}.into()), Err(InvalidSignature {}.into())];
        assert!(refusals.contains(&judge(it, &it.point(), !hash)), "{}", it.id);

        let Some(rp_id) = &it.rp_id else { continue };
        let key = it.key_at(rp_id, &["https://a.example", &it.origin, "https://b.example"]);
        let at_home = if it.is_cross_origin() { Err(InvalidOrigin {}.into()) } else { Ok(()) };
        assert_eq!(judge(it, &key, hash), at_home, "{}", it.id);
        let elsewhere = it.key_at(rp_id, &["https://a.example"]);
        assert_eq!(judge(it, &elsewhere, hash), Err(InvalidOrigin {}.into()), "{}", it.id);
    }
}

/// Keys with their assertions, in each layout and with origins on either side of the one in use.
fn passkey_samples() -> Vec<(Vec<u8>, Assertion)> {
    let origins = ["https://a.example", "http://example", "https://b.c.example", "android:app"];
    let pinned = SoftwarePasskey::from_seed("samples").pinned_to("example", &origins);
    let passkeys = origins.map(|origin| pinned.clone().used_at(origin));
    let unpinned = pinned.unpinned().with_extra_members(SoftwarePasskey::CHROME_MEMBER);
    passkeys.iter().chain([&unpinned]).map(|it| (it.key().to_vec(), it.assertion(b"any"))).collect()
}

fn any_signature<'a>(
    dice: &mut Dice,
    passkeys: &[PasskeyProof<'a>],
    filler: &'a [u8],
) -> Signature<'a> {
    let (mut id, mut index) = (0, 0);
    let proofs = dice.some(|dice| {
        let signature = EcdsaSignature::from_short(&dice.bytes(64)).unwrap();
        let expiry = 1 + dice.number() % NEVER;
        let kinds = [
            Evidence::Passkey(dice.pick(passkeys)),
            Evidence::Ecdsa(signature),
            Evidence::Provider(ProviderProof { signer: dice.address(), expiry, signature }),
            Evidence::Contract(&filler[..dice.below(filler.len())]),
        ];
        id += dice.pick(&[1, 126, 127, 16_384]);
        stile_core::signature::Proof { id: id - 1, evidence: dice.pick(&kinds) }
    });
    let hooks = dice.some(|dice| {
        index += dice.pick(&[1, 70]);
        HookProof { index: index - 1, data: &filler[..dice.below(filler.len())] }
    });
    Signature { proofs, hooks }
}

#[test]
fn a_signature_reads_back_as_it_was_written_and_has_no_second_spelling() {
    let mut dice = Dice::new("round trips");
    let (samples, filler, challenge) =
        (passkey_samples(), dice.bytes(200), encode_challenge(b"any"));
    let passkeys = Vec::from_iter(samples.iter().map(|(key, assertion)| {
        let key = PasskeyKey::parse(key).unwrap();
        PasskeyProof::new(&key, &assertion.borrowed(), &challenge, &NativeCrypto)
    }));

    for _ in 0..2_000 {
        let signature = any_signature(&mut dice, &passkeys, &filler);
        let bytes = signature.clone().encode().unwrap();
        if bytes.is_empty() {
            continue;
        }
        assert_eq!(Signature::parse(&bytes), Ok(signature));

        let cut = bytes[..dice.below(bytes.len())].to_vec();
        let padded = [&bytes[..], &dice.some_bytes()].concat();
        for damaged in
            [cut, padded, dice.flip(&bytes), [dice.flip(&bytes[..3]), bytes[3..].to_vec()].concat()]
        {
            if let Ok(other) = Signature::parse(&damaged) {
                assert_eq!(other.encode().as_ref(), Some(&damaged));
            }
        }
    }
}
