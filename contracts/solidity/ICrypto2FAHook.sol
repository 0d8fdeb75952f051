// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface ICrypto2FAHook {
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

    error AlreadyInitialized();
    error InitDataTooShort(uint256 length);
    error MalformedCalldata(bytes4 selector);
    error NotEnoughGas(uint64 needed);
    error NotInitialized();
    error Unauthorized(address caller);
    error UnexpectedValue(uint256 value);
    error UnknownFunction(bytes4 selector);
    error ZeroAddress();

    event Change2FAApplied(address indexed account, address indexed key);
    event Change2FACancelled(address indexed account);
    event Change2FAInitiated(address indexed account, address indexed key, uint256 effectiveTime);
    event Initialized2FA(address indexed account, address indexed key);
    event Removed2FA(address indexed account);

    function DeInit() external;
    function Init(bytes memory data) external;
    function TIME_LOCK_DURATION() external view returns (uint256);
    function applyChange2FA() external;
    function cancelChange2FA() external;
    function initiateChange2FA(address new2FA) external;
    function preIsValidSignatureHook(bytes32 hash, bytes memory hookSignature) external view;
    function preUserOpValidationHook(PackedUserOperation memory userOp, bytes32 userOpHash, uint256 missingAccountFunds, bytes memory hookSignature) external view;
    function supportsInterface(bytes4 interfaceId) external pure returns (bool);
    function user2FA(address account) external view returns (bool initialized, address wallet2FAAddr, address pending2FAAddr, uint256 effectiveTime);
}
