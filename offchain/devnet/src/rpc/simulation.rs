//! Calls that change nothing: `eth_call`, gas estimates, traces and profiles.

use alloy_eips::{BlockId, BlockNumberOrTag};
use alloy_primitives::{Address, Bytes, TxKind, U64, U256};
use alloy_rpc_types_eth::{
    TransactionRequest,
    state::{AccountOverride, StateOverride},
};
use alloy_sol_types::{SolInterface, SolValue, sol};
use revm::{context::TxEnv, precompile::u64_to_address};
use serde::Deserialize;

use self::NodeInterface::NodeInterfaceCalls;
use super::{Params, Result, RpcError, blocks, request::tx_env};
use crate::{
    chain::{BASE_FEE, Chain, MAX_TRANSACTION_GAS},
    reports::{Profile, ValidationReport},
    state::State,
    vm::{Environment, Mode, Outcome},
};

/// No contract is there: Nitro's RPC answers for it.
const NODE_INTERFACE: Address = u64_to_address(0xC8);
const TRANSFER_GAS: u64 = 21_000;

sol! {
    interface NodeInterface {
        function gasEstimateComponents(address to, bool contractCreation, bytes data) external payable
            returns (uint64 gasEstimate, uint64 gasEstimateForL1, uint256 baseFee, uint256 l1BaseFeeEstimate);
        function gasEstimateL1Component(address to, bool contractCreation, bytes data) external payable
            returns (uint64 gasEstimateForL1, uint256 baseFee, uint256 l1BaseFeeEstimate);
    }
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct BlockOverrides {
    number: Option<U64>,
    time: Option<U64>,
}

/// A call, and where it runs.
pub struct Simulation {
    environment: Environment,
    tx: TxEnv,
}

impl Simulation {
    pub fn new(environment: Environment, tx: TxEnv) -> Self {
        Self { environment, tx }
    }

    pub fn of_call(chain: &Chain, from: Address, to: Address, data: Bytes) -> Result<Self> {
        let request = TransactionRequest::default().from(from).to(to).input(data.into());
        Ok(Self::new(chain.next(), tx_env(request)?))
    }

    /// Reads the parameters of `eth_call`: a request, then maybe a block, state overrides and block overrides.
    pub fn of_params(chain: &Chain, params: &Params) -> Result<Self> {
        let mut environment = match params.get_or_default(1)? {
            // These see what the next transaction will see, however long ago the last block was.
            BlockId::Number(BlockNumberOrTag::Latest | BlockNumberOrTag::Pending) => chain.next(),
            id => chain.after(blocks::require(chain, id)?),
        };
        for (address, account) in params.get_or_default::<StateOverride>(2)? {
            override_account(&mut environment.state, address, account)?;
        }
        let BlockOverrides { number, time } = params.get_or_default(3)?;
        let block = &mut environment.block;
        block.number = number.map_or(block.number, U256::from);
        block.timestamp = time.map_or(block.timestamp, U256::from);
        Ok(Self::new(environment, tx_env(params.get(0)?)?))
    }

    pub fn call(self) -> Result<Bytes> {
        if self.tx.kind == TxKind::Call(NODE_INTERFACE) {
            return self.call_node_interface();
        }
        RpcError::check(&self.run(Mode::Call)?.result)
    }

    /// The least gas with which the call succeeds, or up to 1.5% more.
    pub fn estimate_gas(mut self) -> Result<u64> {
        let mut enough = self.tx.gas_limit.min(MAX_TRANSACTION_GAS).min(self.affordable_gas());
        self.tx.gas_limit = enough;
        let result = self.run(Mode::Call)?.result;
        RpcError::check(&result)?;
        let spent = result.gas().total_gas_spent();
        if spent == TRANSFER_GAS && self.succeeds_with(spent) {
            return Ok(spent);
        }

        // Most calls need only a stipend and the 64th that a caller keeps, so that is tried first.
        let mut too_little = spent - 1;
        let mut guess = (spent + 2_300) * 64 / 63;
        while (enough - too_little) * 1_000 > enough * 15 {
            if guess < enough {
                *(if self.succeeds_with(guess) { &mut enough } else { &mut too_little }) = guess;
            }
            guess = too_little.midpoint(enough).min(2 * too_little);
        }
        Ok(enough)
    }

    pub fn trace_validation(self) -> Result<ValidationReport> {
        ValidationReport::of(&self.environment, &self.tx)
    }

    pub fn profile(self) -> Result<Profile> {
        self.run(Mode::Profile).map(Profile::of)
    }

    fn run(&self, mode: Mode) -> Result<Outcome> {
        Ok(self.environment.execute(self.tx.clone(), mode)?)
    }

    fn succeeds_with(&mut self, gas: u64) -> bool {
        self.tx.gas_limit = gas;
        self.run(Mode::Call).is_ok_and(|outcome| outcome.result.is_success())
    }

    /// At least the gas of a transfer, so that a sender who cannot pay is told just that.
    fn affordable_gas(&self) -> u64 {
        let balance = self.environment.state.account(self.tx.caller).info.balance;
        let gas = balance.saturating_sub(self.tx.value).checked_div(U256::from(self.tx.gas_price));
        gas.map_or(u64::MAX, |gas| gas.saturating_to()).max(TRANSFER_GAS)
    }

    /// With no L1 price, the L1 parts of every estimate are zero.
    fn call_node_interface(mut self) -> Result<Bytes> {
        let method = NodeInterfaceCalls::abi_decode(&self.tx.data)
            .map_err(|error| RpcError::refused(format!("NodeInterface: {error}")))?;
        let output = match method {
            NodeInterfaceCalls::gasEstimateL1Component(_) => (0, BASE_FEE, 0).abi_encode(),
            NodeInterfaceCalls::gasEstimateComponents(call) => {
                self.tx.kind = if call.contractCreation { TxKind::Create } else { call.to.into() };
                self.tx.data = call.data;
                (self.estimate_gas()?, 0, BASE_FEE, 0).abi_encode()
            }
        };
        Ok(output.into())
    }
}

fn override_account(state: &mut State, address: Address, with: AccountOverride) -> Result<()> {
    if with.state.is_some() && with.state_diff.is_some() {
        return Err(RpcError::invalid_params(format!(
            "account {address} has both 'state' and 'stateDiff'"
        )));
    }
    if with.move_precompile_to.is_some() {
        return Err(RpcError::invalid_params("movePrecompileToAddress is not supported"));
    }
    state.update(address, |account| {
        account.info.balance = with.balance.unwrap_or(account.info.balance);
        account.info.nonce = with.nonce.unwrap_or(account.info.nonce);
        if let Some(code) = with.code {
            account.set_code(code);
        }
        if with.state.is_some() {
            account.clear_storage();
        }
        for (slot, value) in with.state.or(with.state_diff).unwrap_or_default() {
            account.set_slot(slot.into(), value.into());
        }
    });
    Ok(())
}
