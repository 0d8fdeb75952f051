// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IAccountSetup {
    struct CachedValidator {
        address provider;
        address validator;
    }
    struct Config {
        address entryPoint;
        Factor[] firstFactors;
        Factor[] secondFactors;
        Factor[] guardians;
        Thresholds thresholds;
        Hook[] hooks;
        RecoveryDelays recovery;
        CachedValidator[] validators;
        NamedPaymaster[] paymasters;
        uint128 feeCap;
    }
    struct Factor {
        uint8 kind;
        bool waiveUserVerification;
        uint64 validAfter;
        uint64 validUntil;
        bytes key;
    }
    struct Hook {
        address hook;
        bytes initData;
    }
    struct NamedPaymaster {
        address paymaster;
        uint8 trust;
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

    error AlreadyInitialized();
    error DuplicateFactor(uint32 existingId);
    error DuplicateHook(address hook);
    error FeeAboveCap(uint256 fee, uint256 feeCap);
    error FreezeAlreadyUsed();
    error GuardianProposalPending(bytes32 hash);
    error HookAsksForNoKey();
    error HookFailed(address hook, bytes reason);
    error HookNotFound(address hook);
    error IdsExhausted();
    error InvalidAddress(address value);
    error InvalidChallenge();
    error InvalidDelay(uint32 delay);
    error InvalidFlags();
    error InvalidKey(bytes key);
    error InvalidOrigin();
    error InvalidSignature();
    error InvalidWindow(uint64 validAfter, uint64 validUntil);
    error KeyMismatch(uint32 id, bytes key);
    error Lapsed(uint64 readyAt);
    error MalformedCalldata(bytes4 selector);
    error MalformedSignature(uint256 length);
    error MissingCosignature(uint256 index);
    error NoCode(address target);
    error NotAHook(address hook);
    error NotAProviderFactor(uint256 id);
    error NotARelease(address implementation);
    error NotEnoughGas(uint64 needed);
    error NotFrozen();
    error NotInitialized();
    error NotReady(uint64 readyAt);
    error NotScheduled();
    error NothingToWaive(uint8 kind);
    error OutsideRecoverableRole(uint8 role);
    error ProgramInactive(address program);
    error ProposalNotPending(bytes32 hash);
    error RecoveryIsOff(uint8 role);
    error StorageVersionRefused(address implementation, uint8 version);
    error ThresholdUnreachable(uint8 role, uint8 threshold);
    error TooManyFactors(uint256 count, uint256 limit);
    error TooManyHooks(uint256 count, uint256 limit);
    error Unauthorized(address caller);
    error UnexpectedValue(uint256 value);
    error UnknownEntryPoint(address entryPoint);
    error UnknownFunction(bytes4 selector);
    error UnknownKind(uint8 kind);
    error UnknownTrust(uint8 trust);
    error WrongRole(uint32 id, uint8 role);

    event FactorAdded(uint32 indexed id, bytes32 indexed keyHash, uint8 role, Factor factor);
    event FactorRemoved(uint32 indexed id, bytes32 indexed keyHash);
    event FeeCapSet(uint128 feeCap);
    event FreezeRearmed();
    event Frozen(uint64 thawsAt);
    event HookInstalled(address indexed hook);
    event HookRemovalScheduled(address indexed hook, uint64 removableAt);
    event HookUninstalled(address indexed hook);
    event Initialized(address indexed entryPoint, uint8 storageVersion);
    event OperationStopped(bytes32 indexed userOpHash);
    event PaymasterSet(address indexed paymaster, uint8 trust);
    event RecoveryCancelled(bytes32 indexed hash);
    event RecoveryDelaysSet(RecoveryDelays delays);
    event RecoveryFinished(bytes32 indexed hash);
    event RecoveryProposed(bytes32 indexed hash, uint8 role, uint64 readyAt, bytes proposal);
    event ThresholdsSet(Thresholds thresholds);
    event Unfrozen();
    event UpgradeCancelled();
    event UpgradeScheduled(address indexed implementation, bytes data, uint64 readyAt);
    event Upgraded(address indexed implementation);
    event ValidatorCached(address indexed provider, address indexed validator);
    event ValidatorEvicted(address indexed provider, address indexed validator);
    event ValidatorMarked(address indexed provider, address indexed validator, bool inFlight);

    function initialize(Config memory config) external;
}
