//! ERC-1271 with ERC-7739, and ERC-5267, held against OpenZeppelin's code for them.

use alloy_primitives::{FixedBytes, eip191_hash_message, fixed_bytes, keccak256};
use alloy_sol_types::{Eip712Domain, SolStruct, eip712_domain, sol};
use stile_core::approval::Message;
use stile_interface::{IAccountMessages::isValidSignatureCall, IAccountViews::eip712DomainCall};
use stile_tests::prelude::*;

use crate::{
    mocks::{IApp, app},
    support::*,
};

const VALID: FixedBytes<4> = fixed_bytes!("1626ba7e");
const INVALID: FixedBytes<4> = fixed_bytes!("ffffffff");

sol! {
    struct Permit { address spender; uint256 value; }
    struct Transfer { Permit permit; string memo; }
}

const PERMIT: &str = "Permit(address spender,uint256 value)";
/// Its own type does not sort first, so its name follows.
const TRANSFER: &str =
    "Permit(address spender,uint256 value)Transfer(Permit permit,string memo)Transfer";

fn market(world: &World, app: Address) -> Eip712Domain {
    eip712_domain! { name: "Market", chain_id: world.chain.id(), verifying_contract: app, }
}

fn permit(world: &World) -> Permit {
    Permit { spender: world.address(), value: ETHER }
}

async fn answer(account: &Account, hash: B256, signature: &[u8]) -> FixedBytes<4> {
    account
        .read(&isValidSignatureCall { hash, signature: signature.to_vec().into() })
        .await
        .unwrap()
}

#[tokio::test]
async fn signature_checker_accepts_what_any_kind_of_factor_signs_and_only_for_that_hash() {
    let world = World::new().await;
    let (app, owners) = (app(&world).await, one_of_each_kind(&world).await);
    let (domain, permit) = (market(&world, app), permit(&world));
    for entry_point in EntryPoint::ALL {
        let account = world.account(config(factors(&owners)).under(entry_point)).await;
        let accepts = async |hash, signature: &Bytes| {
            let (account, signature) = (account.address(), signature.clone());
            world.view(app, &IApp::acceptsCall { account, hash, signature }).await
        };
        for owner in &owners {
            let personal = account.sign_message(b"hello", &[owner]).await.unwrap();
            let typed = account.sign_typed_data(&domain, &permit, &[owner]).await.unwrap();
            let (hello, hash) = (eip191_hash_message("hello"), permit.eip712_signing_hash(&domain));

            assert!(
                accepts(hello, &personal).await && accepts(hash, &typed).await,
                "{}",
                owner.kind
            );
            assert!(!accepts(hash, &personal).await && !accepts(hello, &typed).await);
        }
    }
}

#[tokio::test]
async fn a_personal_message_is_nested_as_openzeppelin_nests_it() {
    let world = World::new().await;
    let (app, owner, hash) = (app(&world).await, world.ecdsa(), eip191_hash_message("hello"));
    let account = world.account(config([owner.factor()])).await;

    let digest =
        world.view(app, &IApp::personalDigestCall { account: account.address(), hash }).await;

    let signed = owner.sign(digest).unwrap();
    let compact = [&[2, 0], &signed.as_erc2098()[..]].concat();
    assert_eq!(answer(&account, hash, &compact).await, VALID);
    assert_eq!(answer(&account, hash, &signature::abi_form(0, &signed.as_bytes())).await, VALID);
    assert_eq!(account.sign_message(b"hello", &[&owner]).await.unwrap(), compact);
}

#[tokio::test]
async fn typed_data_is_nested_as_openzeppelin_nests_it_with_an_implicit_or_an_explicit_name() {
    async fn check(world: &World, data: impl SolStruct, description: &str) {
        let (app, owner) = (app(world).await, world.ecdsa());
        let (account, domain) = (world.account(config([owner.factor()])).await, market(world, app));
        let (separator, contents) = (domain.separator(), data.eip712_hash_struct());
        let description = description.to_owned();
        let nest =
            IApp::typedDigestCall { account: account.address(), separator, contents, description };
        let digest = world.view(app, &nest).await;
        let signature = account.approve(&Message::typed(digest), &[&owner]).await.unwrap();
        let wrap = IApp::wrapCall { signature, separator, contents, description: nest.description };

        let wrapped = world.view(app, &wrap).await;

        assert_eq!(answer(&account, data.eip712_signing_hash(&domain), &wrapped).await, VALID);
        assert_eq!(account.sign_typed_data(&domain, &data, &[&owner]).await.unwrap(), wrapped);
    }
    let world = World::new().await;

    check(&world, permit(&world), PERMIT).await;
    check(&world, Transfer { permit: permit(&world), memo: "rent".into() }, TRANSFER).await;
}

#[tokio::test]
async fn a_type_name_that_could_break_out_of_its_place_is_refused_though_it_was_signed() {
    let world = World::new().await;
    let owner = world.ecdsa();
    let account = world.account(config([owner.factor()])).await;
    let (separator, contents) = (world.seed(), world.seed());
    let digest = |hash: B256| keccak256([b"\x19\x01", &separator[..], &hash[..]].concat());
    let judge = async |name: &str| {
        let ty = format!(
            "TypedDataSign({name} contents,string name,string version,uint256 chainId,\
             address verifyingContract,bytes32 salt){PERMIT}"
        );
        let (app, version, chain) = (keccak256("Stile"), keccak256("1"), world.chain.id());
        let fields = (keccak256(ty), contents, app, version, chain, account.address(), B256::ZERO);
        let message = Message::typed(digest(keccak256(fields.abi_encode())));
        let signature = account.approve(&message, &[&owner]).await.unwrap();
        let description = format!("{PERMIT}{name}");
        let length = u16::try_from(description.len()).unwrap().to_be_bytes();
        let parts =
            [&signature[..], &separator[..], &contents[..], description.as_bytes(), &length];
        answer(&account, digest(contents), &parts.concat()).await
    };

    assert_eq!(judge("Permit").await, VALID);
    for name in ["bytes32", "Permit a", "Permit,", "Permit(", "Permit\0", "Permit)", ""] {
        assert_eq!(judge(name).await, INVALID, "{name:?}");
    }
}

#[tokio::test]
async fn a_hash_that_was_signed_without_nesting_is_refused() {
    let world = World::new().await;
    let (owners, hash) = (one_of_each_kind(&world).await, world.seed());
    let account = world.account(config(factors(&owners))).await;

    for owner in &owners {
        for is_typed_data in [true, false] {
            let bare = account.approve(&Message { hash, is_typed_data }, &[owner]).await.unwrap();

            assert_eq!(answer(&account, hash, &bare).await, INVALID, "{}", owner.kind);
        }
    }
}

#[tokio::test]
async fn a_signature_that_is_cut_padded_or_changed_anywhere_is_invalid_and_never_reverts() {
    let world = World::new().await;
    let (owner, domain, permit) = (world.ecdsa(), market(&world, world.address()), permit(&world));
    let account = world.account(config([owner.factor()])).await;
    let hash = permit.eip712_signing_hash(&domain);
    let signature = account.sign_typed_data(&domain, &permit, &[&owner]).await.unwrap();
    assert_eq!(answer(&account, hash, &signature).await, VALID);

    for place in (0..signature.len()).rev().step_by(4) {
        let mut changed = signature.to_vec();
        changed[place] ^= 0x01;
        let padded = [&signature[..=place], &[0xff], &signature[place + 1..]].concat();

        for wrong in [&changed[..], &signature[..place], &padded] {
            assert_eq!(answer(&account, hash, wrong).await, INVALID, "at {place}");
        }
    }
}

#[tokio::test]
async fn the_account_says_that_it_follows_erc_7739_only_when_asked_as_the_erc_says() {
    let world = World::new().await;
    let account = world.account(config([world.ecdsa().factor()])).await;
    let probe = B256::from_slice(&[0x77, 0x39].repeat(16));

    assert_eq!(answer(&account, probe, &[]).await, fixed_bytes!("77390001"));
    assert_eq!(answer(&account, probe, &[0]).await, INVALID);
    assert_eq!(answer(&account, world.seed(), &[]).await, INVALID);
}

#[tokio::test]
async fn the_domain_names_stile_the_chain_and_the_account() {
    let world = World::new().await;
    let account = world.account(config([world.ecdsa().factor()])).await;

    let domain = account.read(&eip712DomainCall {}).await.unwrap();

    assert_eq!((domain.fields, &*domain.name, &*domain.version), ([0x0f].into(), "Stile", "1"));
    assert_eq!(domain.chainId, U256::from(world.chain.id()));
    assert_eq!((domain.verifyingContract, domain.salt), (account.address(), B256::ZERO));
    assert!(domain.extensions.is_empty());
}
