//! What a client needs of EntryPoint 0.7 and 0.8.

use alloy_primitives::{B256, U256, keccak256};
use alloy_sol_types::{SolStruct, SolValue, eip712_domain, sol};
use stile_core::entry_point::EntryPoint;
use stile_interface::PackedUserOperation;

sol! {
    /// Both versions answer it. The tuple is a `PackedUserOperation`.
    #[allow(missing_docs, reason = "ERC-4337 describes each item")]
    #[derive(Debug, PartialEq, Eq)]
    interface IEntryPoint {
        event BeforeExecution();
        event UserOperationEvent(bytes32 indexed userOpHash, address indexed sender, address indexed paymaster, uint256 nonce, bool success, uint256 actualGasCost, uint256 actualGasUsed);
        event UserOperationRevertReason(bytes32 indexed userOpHash, address indexed sender, uint256 nonce, bytes revertReason);
        event PostOpRevertReason(bytes32 indexed userOpHash, address indexed sender, uint256 nonce, bytes revertReason);

        error FailedOp(uint256 opIndex, string reason);
        error FailedOpWithRevert(uint256 opIndex, string reason, bytes inner);
        error DelegateAndRevert(bool success, bytes ret);

        function handleOps((address, uint256, bytes, bytes, bytes32, uint256, bytes32, bytes, bytes)[] ops, address beneficiary) external;
        function getUserOpHash((address, uint256, bytes, bytes, bytes32, uint256, bytes32, bytes, bytes) userOp) external view returns (bytes32);
        function getNonce(address sender, uint192 key) external view returns (uint256);
        function balanceOf(address account) external view returns (uint256);
        function depositTo(address account) external payable;
        function delegateAndRevert(address target, bytes data) external;
    }
}

/// An operation without its signature, under the name that 0.8 hashes.
mod signed {
    alloy_sol_types::sol! {
        struct PackedUserOperation {
            address sender;
            uint256 nonce;
            bytes initCode;
            bytes callData;
            bytes32 accountGasLimits;
            uint256 preVerificationGas;
            bytes32 gasFees;
            bytes paymasterAndData;
        }
    }
}

/// What `getUserOpHash` returns, for a sender that is no EIP-7702 delegate.
pub(super) fn user_op_hash(
    entry_point: EntryPoint,
    chain_id: u64,
    operation: &PackedUserOperation,
) -> B256 {
    let signed = signed::PackedUserOperation {
        sender: operation.sender,
        nonce: operation.nonce,
        initCode: operation.initCode.clone(),
        callData: operation.callData.clone(),
        accountGasLimits: operation.accountGasLimits,
        preVerificationGas: operation.preVerificationGas,
        gasFees: operation.gasFees,
        paymasterAndData: operation.paymasterAndData.clone(),
    };
    match entry_point {
        EntryPoint::V07 => {
            let fields = keccak256(signed.eip712_encode_data());
            keccak256((fields, entry_point.address(), U256::from(chain_id)).abi_encode())
        }
        EntryPoint::V08 => signed.eip712_signing_hash(&eip712_domain! {
            name: "ERC4337",
            version: "1",
            chain_id: chain_id,
            verifying_contract: entry_point.address(),
        }),
    }
}
