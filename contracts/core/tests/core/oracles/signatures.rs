//! Every form of a signature: what is read has one spelling, and proves nothing by itself.

use alloy_primitives::{Address, B256, Bytes, U256, keccak256};
use alloy_sol_types::SolValue;
use stile_core::{
    Result,
    approval::{Message, Quorum, Verifier, approve},
    crypto::Crypto,
    erc7739,
    factor::{Kind, ProviderKey, Role},
    policy::Member,
    signature::{
        Evidence, Proof, ProviderProof, Signature, abi_form::IndexedAssertion, is_session,
        malformed,
    },
    typed_data::Domain,
};
use stile_interface::ProofErrors::InvalidSignature;

/// Panics unless each reader of signatures keeps its promises for `bytes`.
pub fn check(bytes: &[u8]) {
    let parsed = Signature::parse(bytes);
    match &parsed {
        _ if bytes.first() == Some(&0) => assert_eq!(parsed, abi_form(bytes), "{bytes:02x?}"),
        Ok(signature) => check_compact(signature, bytes),
        Err(error) => assert_eq!(*error, malformed(bytes)),
    }
    if let Ok(signature) = &parsed {
        assert!(!is_session(bytes));
        assert_unpaddable(bytes, |padded| Signature::parse(padded).is_ok());
        assert_proves_nothing(signature);
        if let [Proof { evidence: Evidence::Untyped(data), .. }] = signature.proofs[..] {
            check_assertion(data);
        }
    }
    check_assertion(bytes);
    check_session(bytes);
    check_wrapper(bytes);
}

fn assert_unpaddable(bytes: &[u8], is_read: impl Fn(&[u8]) -> bool) {
    for padding in [&[0][..], &[0; 32]] {
        assert!(!is_read(&[bytes, padding].concat()), "{bytes:02x?} can be padded");
    }
}

fn check_compact(signature: &Signature<'_>, bytes: &[u8]) {
    assert!(*signature != Signature::default());
    assert!(signature.proofs.is_sorted_by(|earlier, later| earlier.id < later.id));
    assert!(signature.hooks.is_sorted_by(|earlier, later| earlier.index < later.index));
    assert_eq!(signature.clone().encode().as_deref(), Some(bytes));
}

fn check_session(bytes: &[u8]) {
    match Proof::parse_session(bytes) {
        Ok(proof) => {
            assert!(is_session(bytes));
            assert!(matches!(proof.evidence, Evidence::Passkey(_) | Evidence::Ecdsa(_)));
            assert_eq!(proof.encode_session().as_deref(), Some(bytes));
            assert_unpaddable(bytes, |padded| Proof::parse_session(padded).is_ok());
        }
        Err(error) => assert_eq!(error, malformed(bytes)),
    }
}

/// The ABI form is what alloy decodes, and encodes again to the same bytes.
fn abi_form(bytes: &[u8]) -> Result<Signature<'_>> {
    match <(U256, Bytes)>::abi_decode_params(bytes) {
        Ok(values) if values.0 < 256 && values.abi_encode_params() == bytes => {
            let evidence = Evidence::Untyped(&bytes[96..][..values.1.len()]);
            Ok(Proof { id: values.0.to(), evidence }.into())
        }
        _ => Err(malformed(bytes)),
    }
}

/// So is a passkey's `signatureData`, as six values or as one struct.
fn check_assertion(data: &[u8]) {
    type Fields = (Bytes, Bytes, U256, U256, B256, B256);
    let as_values =
        Fields::abi_decode_params(data).ok().filter(|it| it.abi_encode_params() == data);
    let as_struct = Fields::abi_decode(data).ok().filter(|it| it.abi_encode() == data);
    let expected = as_values.or(as_struct).map(|(authenticator_data, json, _, _, r, s)| {
        (authenticator_data.to_vec(), json.to_vec(), [r.0, s.0])
    });

    let read = IndexedAssertion::parse(data).map(|IndexedAssertion { assertion: it, .. }| {
        (it.authenticator_data.to_vec(), it.client_data_json.to_vec(), *it.signature)
    });

    assert_eq!(read, expected.ok_or_else(|| malformed(data)), "{data:02x?}");
}

/// ERC-7739's wrapper comes off only for the hash that it spells out, and only with a sound name.
fn check_wrapper(bytes: &[u8]) {
    let domain = Domain { chain_id: 1, account: Address::repeat_byte(1) };
    let as_personal = |hash| (erc7739::personal_digest(&domain, hash), bytes);
    assert_eq!(erc7739::unwrap(&domain, B256::ZERO, bytes), as_personal(B256::ZERO));

    let [ref rest @ .., high, low] = *bytes else { return };
    let length = usize::from(high) << 8 | usize::from(low);
    let Some(start) = rest.len().checked_sub(64 + length) else { return };
    let (inner, hashes, description) = (&rest[..start], &rest[start..][..64], &rest[start + 64..]);
    let digest = |two_hashes: &[u8]| keccak256([b"\x19\x01", two_hashes].concat());
    let hash = digest(hashes);
    let expected = nested_type(description).map_or(as_personal(hash), |ty| {
        let contents = B256::from_slice(&hashes[32..]);
        let (name, version) = (keccak256("Stile"), keccak256("1"));
        let fields = (keccak256(ty), contents, name, version, 1, domain.account, B256::ZERO);
        (digest(&[&hashes[..32], &keccak256(fields.abi_encode())[..]].concat()), inner)
    });

    assert_eq!(erc7739::unwrap(&domain, hash, bytes), expected, "{bytes:02x?}");
}

fn nested_type(description: &[u8]) -> Option<Vec<u8>> {
    let explicit = description.rsplit(|&byte| byte == b')').next()?;
    let types = description.strip_suffix(explicit).filter(|types| !types.is_empty())?;
    let name =
        if explicit.is_empty() { types.split(|&byte| byte == b'(').next()? } else { explicit };
    let breaks_out = name.iter().any(|byte| matches!(byte, b',' | b' ' | b'(' | b')' | 0));
    let fields: &[u8] =
        b" contents,string name,string version,uint256 chainId,address verifyingContract,bytes32 salt)";
    let is_sound = !breaks_out && !matches!(name, [] | [b'a'..=b'z', ..]);
    is_sound.then(|| [b"TypedDataSign(", name, fields, types].concat())
}

/// Even a policy that asks for exactly these proofs refuses them when no signature verifies.
fn assert_proves_nothing(signature: &Signature<'_>) {
    let hooks = signature.hooks.last().map_or(0..0, |last| 0..last.index.saturating_add(1));
    let quorum = Quorum { hooks, ..Quorum::of(Role::First, signature.proofs.len() as u8) };
    for (kind, key_length) in
        [(Kind::Passkey, 128), (Kind::Ecdsa, 20), (Kind::Provider, 72), (Kind::Contract, 21)]
    {
        let owner = Member::new(0, Role::First, &kind.factor(&vec![0; key_length])).unwrap();
        let owners = signature.proofs.iter().map(|proof| Member { id: proof.id, ..owner.clone() });
        let message = Message::typed(B256::ZERO);

        let approval = approve(&quorum, &message, signature, &Vec::from_iter(owners), &Sceptic);

        assert!(!approval.is_ok_and(|approval| approval.is_granted()), "{signature:?}");
    }
}

/// Accepts no signature.
struct Sceptic;

impl Crypto for Sceptic {
    fn sha256(&self, _: &[u8]) -> Option<B256> {
        Some(B256::ZERO)
    }

    fn p256_verify(&self, _: &[[u8; 32]; 5]) -> bool {
        false
    }

    fn ecrecover(&self, _: &[[u8; 32]; 4]) -> Option<Address> {
        None
    }
}

impl Verifier for Sceptic {
    fn check_voucher(&self, _: &ProviderKey, _: B256, _: &ProviderProof) -> Result {
        Err(InvalidSignature {}.into())
    }

    fn ask_validator(&self, _: Address, _: &[u8], _: B256, _: &[u8]) -> bool {
        false
    }

    fn ask_hook(&self, _: u8, _: B256, _: &[u8]) -> Result {
        Err(InvalidSignature {}.into())
    }
}
