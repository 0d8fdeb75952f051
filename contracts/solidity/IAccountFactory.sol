// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IAccountFactory {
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
    struct ProviderConfig {
        address admin;
        address defaultValidator;
        address[] validators;
        string metadata;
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

    error AlreadyAValidator(address validator);
    error AlreadyInitialized();
    error CreationFailed(address expected);
    error DefaultValidatorIsFixed(address validator);
    error DuplicateFactor(uint32 existingId);
    error DuplicateHook(address hook);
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
    error MetadataTooLarge(uint256 size, uint256 limit);
    error NoCode(address target);
    error NotAHook(address hook);
    error NotAValidator(address validator);
    error NotEnoughGas(uint64 needed);
    error NotInitialized();
    error NotReady(uint64 readyAt);
    error NotScheduled();
    error NothingToWaive(uint8 kind);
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
    error ZeroAddress();

    event AccountCreated(address indexed account);
    event AdminTransferStarted(address indexed admin, address indexed pendingAdmin);
    event AdminTransferred(address indexed previousAdmin, address indexed admin);
    event AuthProviderCreated(address indexed provider, address indexed admin);
    event DefaultValidatorSet(address indexed validator);
    event MetadataSet(string metadata);
    event ValidatorAdded(address indexed validator);
    event ValidatorRemoved(address indexed validator);

    function addStake(address entryPoint, uint32 unstakeDelaySec) external payable;
    function admin() external view returns (address);
    function createAccount(bytes[] memory owners, uint256 nonce) external returns (address);
    function createAuthProvider(ProviderConfig memory config, uint256 nonce) external returns (address);
    function createConfiguredAccount(Config memory config, uint256 nonce) external returns (address);
    function getAddress(bytes[] memory owners, uint256 nonce) external view returns (address);
    function getAuthProviderAddress(ProviderConfig memory config, uint256 nonce) external view returns (address);
    function getConfiguredAddress(Config memory config, uint256 nonce) external view returns (address);
    function implementation() external view returns (address);
    function unlockStake(address entryPoint) external;
    function withdrawStake(address entryPoint, address to) external;
}
