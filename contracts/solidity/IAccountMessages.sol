// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IAccountMessages {
    struct Call {
        address target;
        uint256 value;
        bytes data;
    }

    error AccountFrozen(uint64 thawsAt);
    error AlreadyInitialized();
    error CountedTwice(address party);
    error DeadlinePassed(uint64 deadline);
    error ExecuteUserOpRequired();
    error HookIsInstalled(address hook);
    error HookRefused(address hook);
    error InvalidChallenge();
    error InvalidFlags();
    error InvalidKey(bytes key);
    error InvalidOrigin();
    error InvalidSignature();
    error InvalidSigner();
    error MalformedCalldata(bytes4 selector);
    error MalformedSignature(uint256 length);
    error MissingHookSignature(uint8 index);
    error NotInitialized();
    error OutsideWindow(uint64 validAfter, uint64 validUntil);
    error OwnerNotFound(uint256 id);
    error PaymasterNotNamed(address paymaster);
    error ProviderUnavailable(address provider);
    error SurplusHookSignature(uint8 index);
    error SurplusProof(uint8 role, uint256 proofs, uint256 needed);
    error ThresholdNotMet(uint8 role, uint256 proofs, uint256 needed);
    error Unauthorized(address caller);
    error UnexpectedValue(uint256 value);
    error UnknownFunction(bytes4 selector);
    error ValidatorInFlight(address provider, address validator);
    error ValidatorNotCached(address provider, address validator);
    error WrongNonce(uint256 nonce, uint256 expected);

    event BatchRelayed(uint256 indexed nonce, address relayer);

    function checkSignature(bytes32 hash, bytes memory signature) external view;
    function executeSigned(Call[] memory calls, uint256 nonce, uint64 deadline, bytes memory signature) external;
    function getRelayNonce() external view returns (uint256);
    function isValidSignature(bytes32 hash, bytes memory signature) external view returns (bytes4);
}
