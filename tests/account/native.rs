//! Recorded assertions in the compact form, judged natively with real cryptography.

use stile_client::account::NativeCrypto;
use stile_core::{
    Result,
    approval::{Message, Quorum, Verifier, approve},
    crypto::Crypto,
    factor::{Kind, ProviderKey},
    policy::Member,
    signature::{ProviderProof, Signature},
};
use stile_tests::prelude::{Address, B256, Factor, Proof, ProofErrors::*, Role, Seat, signature};

use crate::vectors::Recorded;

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
    let proof = Proof::Passkey { key: key.to_vec().into(), assertion: recorded.assertion() };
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
