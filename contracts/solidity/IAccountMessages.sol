// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IAccountMessages {
    struct Call {
        address target;
        uint256 value;
        bytes data;
    }
    struct Factor {
        uint8 kind;
        bool waiveUserVerification;
        uint64 validAfter;
        uint64 validUntil;
        bytes key;
    }
    struct RecoveryDelays {
        uint32 byFirst;
        uint32 bySecond;
        uint32 byGuardians;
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
    error FreezeAlreadyUsed();
    error GuardianProposalPending(bytes32 hash);
    error HookAsksForNoKey();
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
    error MissingCosignature(uint256 index);
    error MissingHookSignature(uint8 index);
    error NotARelease(address implementation);
    error NotEnoughGas(uint64 needed);
    error NotFrozen();
    error NotInitialized();
    error OutsideRecoverableRole(uint8 role);
    error OutsideWindow(uint64 validAfter, uint64 validUntil);
    error OwnerNotFound(uint256 id);
    error PaymasterNotNamed(address paymaster);
    error ProgramInactive(address program);
    error ProposalNotPending(bytes32 hash);
    error ProviderUnavailable(address provider);
    error RecoveryIsOff(uint8 role);
    error StorageVersionRefused(address implementation, uint8 version);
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
    event FactorAdded(uint32 indexed id, bytes32 indexed keyHash, uint8 role, Factor factor);
    event FactorRemoved(uint32 indexed id, bytes32 indexed keyHash);
    event FreezeRearmed();
    event Frozen(uint64 thawsAt);
    event HookInstalled(address indexed hook);
    event HookRemovalScheduled(address indexed hook, uint64 removableAt);
    event HookUninstalled(address indexed hook);
    event RecoveryCancelled(bytes32 indexed hash);
    event RecoveryDelaysSet(RecoveryDelays delays);
    event RecoveryFinished(bytes32 indexed hash);
    event RecoveryProposed(bytes32 indexed hash, uint8 role, uint64 readyAt, bytes proposal);
    event ThresholdsSet(Thresholds thresholds);
    event Unfrozen();
    event UpgradeCancelled();
    event UpgradeScheduled(address indexed implementation, bytes data, uint64 readyAt);
    event Upgraded(address indexed implementation);

    function checkSignature(bytes32 hash, bytes memory signature) external view;
    function executeSigned(Call[] memory calls, uint256 nonce, uint64 deadline, bytes memory signature) external;
    function getRelayNonce() external view returns (uint256);
    function isValidSignature(bytes32 hash, bytes memory signature) external view returns (bytes4);
}
