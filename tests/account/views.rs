//! What an account says about itself, and where it keeps it.

use alloy_dyn_abi::Specifier;
use alloy_json_abi::Function;
use alloy_primitives::{FixedBytes, keccak256};
use alloy_sol_types::sol;
use stile_client::{Signer, arbitrum::ARB_WASM_CACHE, health::is_cached, release::Program};
use stile_core::header::Header;
use stile_entry_points::DEV_KEY;
use stile_tests::prelude::{IAccountViews::*, *};

use crate::{
    abi,
    support::{ICounterparty::detectCall, Signers, counterparty},
};

sol! {
    function reread(address account, bytes4 selector) external view returns (bytes);
    function evictCodehash(bytes32 codehash) external;
}

/// `keccak256(name) - 1`, from which ERC-1967 and ERC-7201 derive their slots.
fn below_hash(name: &str) -> U256 {
    U256::from_be_bytes(keccak256(name).0) - U256::ONE
}

fn answers_with_one_word(function: &Function) -> bool {
    let [output] = &function.outputs[..] else { return false };
    output.components.is_empty() && !output.resolve().unwrap().is_dynamic()
}

#[tokio::test]
async fn the_proxy_follows_erc_1967_and_keeps_its_state_in_its_erc_7201_namespace() {
    let world = World::new().await;
    let account = world.account(config([world.ecdsa().factor()])).await;
    let read =
        async |slot: U256| world.chain.storage(account.address(), slot.into()).await.unwrap();
    let namespace = U256::from_be_bytes(keccak256(B256::from(below_hash("stile.account"))).0);

    let implementation = read(below_hash("eip1967.proxy.implementation")).await;
    let header = read(namespace & !U256::from(0xff)).await;

    assert_eq!(implementation, world.deployment.account.into_word());
    assert_eq!(header[0], account.read(&storageVersionCall {}).await.unwrap());
    assert_eq!(Header::unpack(&header).map(|it| (it.first_threshold, it.next_id)), Some((1, 1)));
    assert_eq!(read(U256::ZERO).await, B256::ZERO);
}

#[tokio::test]
async fn it_names_its_interfaces_within_the_gas_that_erc_165_allows_even_uncached() {
    let Some(world) = World::on_devnet().await else { return };
    let (account, asker) =
        (world.account(config([world.ecdsa().factor()])).await, counterparty(&world).await);
    let chain_owner = Signer::from_bytes(&DEV_KEY).unwrap();
    for &program in Program::ALL {
        let evict = evictCodehashCall { codehash: program.code_hash() };
        world.chain.send(&chain_owner, Transaction::call(ARB_WASM_CACHE, &evict)).await.unwrap();
    }
    assert!(!is_cached(&world.chain, Program::Account).await.unwrap());
    let ids = [
        (0x01ff_c9a7_u32, true), // ERC-165
        (0x1982_2f7c, true),     // IAccount of ERC-4337
        (0x8dd7_712f, true),     // IAccountExecute
        (0x150b_7a02, true),     // ERC-721 receiver
        (0x4e23_12e0, true),     // ERC-1155 receiver
        (0x1626_ba7e, true),     // ERC-1271
        (0x84b0_196e, true),     // ERC-5267
        (0x3992_2547, true),     // ERC-7821
        (0x20ba_493c, true),     // ERC-6662
        (0x811e_2a56, false),    // IHook
        (0xffff_ffff, false),
        (0, false),
    ];

    for (id, expected) in ids {
        let id = FixedBytes::from(id);
        let answer =
            account.read(&IAccountCore::supportsInterfaceCall { interfaceId: id }).await.unwrap();
        let detected = world.view(asker, &detectCall { target: account.address(), id }).await;
        assert_eq!((answer, detected), (expected, expected), "{id}");
    }
}

#[tokio::test]
async fn it_names_its_entry_point_its_nonce_and_its_domain() {
    let world = World::new().await;
    for entry_point in EntryPoint::ALL {
        let owner = world.ecdsa();
        let settings = Config { entryPoint: entry_point.address(), ..config([owner.factor()]) };
        let account = world.undeployed_account(settings).await;
        Signers::new(&world, &account, &[&owner]).assert_can_pay().await;

        assert_eq!(account.read(&entryPointCall {}).await.unwrap(), entry_point.address());
        assert_eq!(account.read(&getNonceCall {}).await.unwrap(), U256::ONE);
        let domain = account.read(&eip712DomainCall {}).await.unwrap();
        assert_eq!((domain.fields[0], &*domain.name, &*domain.version), (0x0f, "Stile", "1"));
        assert_eq!(
            (domain.chainId.to(), domain.verifyingContract),
            (world.chain.id(), account.address())
        );
    }
}

#[tokio::test]
async fn get_owner_at_index_knows_only_first_factors() {
    let world = World::new().await;
    let second = vec![world.ecdsa().factor()];
    let account =
        world.account(Config { secondFactors: second, ..config([world.ecdsa().factor()]) }).await;

    for id in [U256::ONE, U256::from(2), U256::ONE << 32, U256::MAX] {
        let result = account.read(&getOwnerAtIndexCall { index: id }).await;
        assert_fails(result, ApprovalErrors::OwnerNotFound { id });
    }
}

#[tokio::test]
async fn it_lists_every_other_program_that_it_can_come_to_run() {
    use Program::{Account, AccountFactory, AuthProvider, Crypto2faHook, PasskeyValidator};
    let world = World::new().await;
    let apart = [Account, AccountFactory, AuthProvider, Crypto2faHook, PasskeyValidator];
    let others = Program::ALL.iter().copied().filter(|program| !apart.contains(program));
    let mut expected = Vec::from_iter(others.map(address_of));

    let mut listed = world.view(world.deployment.account, &IRelease::programsCall {}).await;

    listed.sort();
    expected.sort();
    assert_eq!(listed, expected);
}

#[tokio::test]
async fn solidity_reads_every_view_as_it_is_answered_with_no_word_to_spare() {
    let world = World::new().await;
    let (owner, second, hook) = (world.passkey(), world.contract_key(), world.hook_key());
    let settings = Config {
        secondFactors: vec![second.factor()],
        hooks: vec![hook.installation()],
        ..config([owner.factor()])
    };
    let account = world.account(settings).await;
    let relays = vec!["https://a.example".to_owned(), "https://b.example".to_owned()];
    let info = vec![AuthenticationInfo { relayURI: relays, schema: "{}".to_owned() }; 2];
    let session = Session {
        key: Factor { validUntil: world.deadline().await, ..world.passkey().factor() },
        permissions: vec![Permission { target: world.address(), selector: FixedBytes::ZERO }],
        limits: vec![Limit { token: Address::ZERO, amount: 5, period: 0 }],
        feeBudget: 7,
    };
    let fill = [
        account.self_call(&IAccountMetadataSetter::setAuthenticationInfoCall { info }),
        account.self_call(&IAccountSessions::grantSessionCall { session }),
    ];
    world.execute(&account, &fill, &[&owner, &second, &hook]).await;
    let reader = world.deploy_solidity("ViewReader.sol", "ViewReader", ()).await;

    let validators = vec![world.address(), world.address()];
    let (admin, metadata) = (world.address(), "m".repeat(33));
    let registry = ProviderConfig { admin, validators, metadata, ..ProviderConfig::default() };
    let contracts = [
        (Program::Account, account.address()),
        (Program::AuthProvider, world.provider_with(registry).await),
        (Program::Crypto2faHook, hook.hook),
    ];

    for (program, address) in contracts {
        let interface = abi::of(program);
        let is_view = |it: &&Function| !abi::changes_state(it) && !it.outputs.is_empty();
        for view in interface.functions().filter(is_view) {
            assert_reads_back(&world, reader, address, view).await;
        }
    }
}

async fn assert_reads_back(world: &World, reader: Address, account: Address, view: &Function) {
    let (is_simple, selector) = (answers_with_one_word(view), view.selector());
    let zeros = [selector.as_slice(), &vec![0; 32 * view.inputs.len()]].concat();
    let call = Transaction::new(account, if is_simple { abi::sample(view) } else { zeros });
    let answer = world.chain.simulate(Address::ZERO, &call, None).await.expect(&view.name);

    if is_simple {
        assert_eq!(answer.len(), 32, "{}", view.name);
    } else {
        assert_eq!(
            world.view(reader, &rereadCall { account, selector }).await,
            answer,
            "{}",
            view.name
        );
    }
}
