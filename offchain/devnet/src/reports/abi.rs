//! The calls of ERC-4337 that a trace of validation is searched for.

use alloy_sol_types::sol;

sol! {
    struct PackedUserOperation {
        address sender;
        uint256 nonce;
        bytes initCode;
        bytes callData;
        bytes32 accountGasLimits;
        uint256 preVerificationGas;
        bytes32 gasFees;
        bytes paymasterAndData;
        bytes signature;
    }

    function handleOps(PackedUserOperation[] operations, address beneficiary);
    function getDepositInfo(address account)
        returns (uint256 deposit, bool staked, uint112 stake, uint32 unstakeDelaySec, uint48 withdrawTime);
    function depositTo(address account);
    function incrementNonce(uint192 key);

    function createSender(bytes initCode);
    function initEip7702Sender(address sender, bytes initCallData);
    function validateUserOp(PackedUserOperation operation, bytes32 hash, uint256 missingFunds);
    function validatePaymasterUserOp(PackedUserOperation operation, bytes32 hash, uint256 maxCost)
        returns (bytes context, uint256 validationData);
}
