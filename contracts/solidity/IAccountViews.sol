// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IAccountViews {
    struct AuthFactorInfo {
        uint32 id;
        uint8 role;
        Factor factor;
    }
    struct AuthenticationInfo {
        string[] relayURI;
        string schema;
    }
    struct Factor {
        uint8 kind;
        bool waiveUserVerification;
        uint64 validAfter;
        uint64 validUntil;
        bytes key;
    }
    struct HookInfo {
        address hook;
        uint64 removableAt;
    }
    struct RecoveryDelays {
        uint32 byFirst;
        uint32 bySecond;
        uint32 byGuardians;
    }
    struct RecoveryStatus {
        RecoveryDelays delays;
        uint32[3] nonces;
        bytes32 proposal;
        uint8 proposedBy;
        uint64 readyAt;
        uint32 freezeNonce;
        bool canFreeze;
        uint64 thawsAt;
    }
    struct Thresholds {
        uint8 first;
        uint8 second;
        uint8 guardians;
    }

    error AccountFrozen(uint64 thawsAt);
    error AlreadyInitialized();
    error CountedTwice(address party);
    error DeadlinePassed(uint64 deadline);
    error ExecuteUserOpRequired();
    error HookIsInstalled(address hook);
    error HookRefused(address hook);
    error InvalidSigner();
    error MalformedCalldata(bytes4 selector);
    error MetadataTooLarge(uint256 size, uint256 limit);
    error MissingHookSignature(uint8 index);
    error NotEnoughGas(uint64 needed);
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

    event AuthenticationInfoSet(AuthenticationInfo[] info);

    function eip712Domain() external view returns (bytes1 fields, string memory name, string memory version, uint256 chainId, address verifyingContract, bytes32 salt, uint256[] memory extensions);
    function entryPoint() external view returns (address);
    function getAuthFactors() external view returns (AuthFactorInfo[] memory);
    function getAuthenticationInfo() external view returns (AuthenticationInfo[] memory);
    function getHooks() external view returns (HookInfo[] memory);
    function getNonce() external view returns (uint256);
    function getOwnerAtIndex(uint256 index) external view returns (bytes memory);
    function getRecoveryStatus() external view returns (RecoveryStatus memory);
    function getThresholds() external view returns (Thresholds memory);
    function nextFactorId() external view returns (uint32);
    function setAuthenticationInfo(AuthenticationInfo[] memory info) external;
    function storageVersion() external view returns (uint8);
    function supportsExecutionMode(bytes32 mode) external view returns (bool);
}
