//! No input makes a program trap, or revert without a word.

use alloy_json_abi::{JsonAbi, StateMutability};
use stile_client::{Result, release::Program};
use stile_tests::{
    dice::{Dice, with_word},
    prelude::{CallErrors::*, *},
};

use crate::abi;

/// An address to call, and the caller who gets furthest there.
struct Target {
    program: Program,
    abi: JsonAbi,
    address: Address,
    caller: Address,
}

impl Target {
    /// Each program where it is deployed. The verifier has no ABI, and tests of its own.
    fn programs(world: &World) -> Vec<Self> {
        let with_abi = Program::ALL.iter().filter(|&&program| program != Program::P256Verifier);
        let caller = world.sender.address();
        let target = |&program| Self {
            program,
            abi: abi::of(program),
            address: address_of(program),
            caller,
        };
        with_abi.map(target).collect()
    }

    /// What users call: the programs that stand alone, an account and a provider.
    async fn in_use(world: &World) -> Vec<Self> {
        let mut targets = Vec::new();
        for mut target in Self::programs(world) {
            match target.program {
                Program::Account => {
                    let account = world.account(config([world.passkey().factor()])).await;
                    target.address = account.address();
                    target.caller = account.entry_point().address();
                }
                Program::AuthProvider => target.address = world.provider(&[]).await,
                Program::AccountFactory | Program::Crypto2faHook | Program::PasskeyValidator => {}
                _ => continue,
            }
            targets.push(target);
        }
        targets
    }

    async fn call(&self, world: &World, data: &[u8]) -> Result<Bytes> {
        world
            .chain
            .simulate(self.caller, &Transaction::new(self.address, data.to_vec()), None)
            .await
    }

    /// Describes the call if it failed with anything but a declared error.
    async fn untyped_failure(&self, world: &World, data: &[u8]) -> Option<String> {
        let error = self.call(world, data).await.err()?;
        let is_typed = error.revert_data().is_some_and(|data| abi::is_typed_error(&self.abi, data));
        (!is_typed)
            .then(|| format!("{}: {error}, for {}", self.program, Bytes::from(data.to_vec())))
    }
}

/// The functions that pass on how somebody else's contract failed.
fn bubbles(name: &str) -> bool {
    matches!(name, "execute" | "executeBatch")
}

#[tokio::test]
async fn truncated_calldata_of_every_function_is_malformed() {
    let world = World::new().await;
    for target in Target::in_use(&world).await {
        for function in target.abi.functions().filter(|function| !function.inputs.is_empty()) {
            let (whole, selector) = (abi::sample(function), function.selector());
            let anywhere = 4 + Dice::new(selector).below(whole.len() - 4);

            for length in [4, anywhere, whole.len() - 32, whole.len() - 1] {
                let result = target.call(&world, &whole[..length]).await;
                assert_fails(result, MalformedCalldata { selector });
            }
        }
    }
}

#[tokio::test]
async fn less_than_a_selector_is_malformed_and_an_unknown_one_is_named() {
    let world = World::new().await;
    for target in Target::in_use(&world).await {
        let (short, unknown) = ([1, 2, 3], [1, 2, 3, 4]);

        let selector = [0; 4].into();
        assert_fails(target.call(&world, &short).await, MalformedCalldata { selector });
        let selector = unknown.into();
        assert_fails(target.call(&world, &unknown).await, UnknownFunction { selector });
    }
}

#[tokio::test]
async fn garbled_calldata_of_every_function_gives_a_declared_error_or_runs() {
    const ROUNDS: usize = 8;
    let (world, mut failures) = (World::new().await, Vec::new());
    for target in Target::in_use(&world).await {
        for function in target.abi.functions().filter(|function| !function.inputs.is_empty()) {
            let (whole, mut dice) = (abi::sample(function), Dice::new(function.selector()));
            // A stranger's call is read all the same, but goes no further.
            let caller = if bubbles(&function.name) { world.address() } else { target.caller };
            let target = Target { caller, abi: target.abi.clone(), ..target };

            for _ in 0..ROUNDS {
                let garbled = [&whole[..4], &dice.garble(&whole[4..])].concat();
                failures.extend(target.untyped_failure(&world, &garbled).await);
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

/// A decoder that believes a length before it has seen the items asks for more memory than there is.
#[tokio::test]
async fn a_list_that_claims_more_items_than_it_has_is_malformed() {
    let (world, mut failures) = (World::new().await, Vec::new());
    for target in Target::in_use(&world).await {
        for function in target.abi.functions().filter(|it| it.signature().contains("[]")) {
            let whole = abi::sample(function);
            let words = whole[4..].as_chunks::<32>().0.iter().enumerate();
            let caller = if bubbles(&function.name) { world.address() } else { target.caller };
            let target = Target { caller, abi: target.abi.clone(), ..target };

            // Each list of the sample has one item, so its length is among these words.
            for (index, _) in words.filter(|(_, word)| **word == B256::with_last_byte(1)) {
                let claim = with_word(&whole[4..], index, U256::from(1 << 20));
                let data = [&whole[..4], &claim].concat();
                failures.extend(target.untyped_failure(&world, &data).await);
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[tokio::test]
async fn a_program_called_directly_with_bad_calldata_gives_a_declared_error_or_runs() {
    let (world, mut failures) = (World::new().await, Vec::new());
    for target in Target::programs(&world) {
        failures.extend(target.untyped_failure(&world, &[]).await);
        for function in target.abi.functions().filter(|function| !function.inputs.is_empty()) {
            let (whole, mut dice) = (abi::sample(function), Dice::new(function.selector()));
            let cut = &whole[..4 + dice.below(whole.len() - 4)];
            let garbled = [&whole[..4], &dice.garble(&whole[4..])].concat();

            for data in [cut, &garbled] {
                failures.extend(target.untyped_failure(&world, data).await);
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[tokio::test]
async fn every_function_that_is_not_payable_refuses_eth() {
    let world = World::new().await;
    for target in Target::in_use(&world).await {
        let functions = target.abi.functions();
        for function in functions.filter(|it| it.state_mutability != StateMutability::Payable) {
            let value = U256::from(7);
            let paid = Transaction::new(target.address, abi::sample(function)).value(value);

            let result = world.chain.simulate(target.caller, &paid, None).await;

            assert_fails(result, UnexpectedValue { value });
        }
    }
}
