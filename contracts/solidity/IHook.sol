// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IHook {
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

    function DeInit() external;
    function Init(bytes memory data) external;
    function preIsValidSignatureHook(bytes32 hash, bytes memory hookSignature) external view;
    function preUserOpValidationHook(PackedUserOperation memory userOp, bytes32 userOpHash, uint256 missingAccountFunds, bytes memory hookSignature) external view;
    function supportsInterface(bytes4 interfaceId) external pure returns (bool);
}
