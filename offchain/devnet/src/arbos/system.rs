//! ArbSys, by which tools recognise an Arbitrum chain.

use alloy_sol_types::{SolValue, sol};

use super::call::{Call, Failure, Method, Mutability};

const ARBOS_VERSION: u64 = 51;
/// Nitro reports its versions after those of the chain that it replaced.
const CLASSIC_VERSIONS: u64 = 55;

sol! {
    interface ArbSys {
        function arbBlockNumber() external view returns (uint256);
        function arbChainID() external view returns (uint256);
        function arbOSVersion() external view returns (uint256);
    }
}

impl Method for ArbSys::ArbSysCalls {
    fn mutability(&self) -> Mutability {
        Mutability::View
    }

    fn run(self, call: &mut Call) -> Result<Vec<u8>, Failure> {
        Ok(match self {
            Self::arbBlockNumber(_) => call.context.block.number.abi_encode(),
            Self::arbChainID(_) => call.context.cfg.chain_id.abi_encode(),
            Self::arbOSVersion(_) => (CLASSIC_VERSIONS + ARBOS_VERSION).abi_encode(),
        })
    }
}
