// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IStileAccount {
    struct AuthFactorInfo {
        uint32 id;
        uint8 role;
        Factor factor;
    }
    struct AuthenticationInfo {
        string[] relayURI;
        string schema;
    }
    struct CachedValidator {
        address provider;
        address validator;
    }
    struct Call {
        address target;
        uint256 value;
        bytes data;
    }
    struct Change {
        Removal[] remove;
        Factor[] addFirst;
        Factor[] addSecond;
        Factor[] addGuardians;
        Thresholds thresholds;
        address[] removeHooks;
        Hook[] addHooks;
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
    struct Freeze {
        uint32 nonce;
        uint64 deadline;
    }
    struct Hook {
        address hook;
        bytes initData;
    }
    struct HookInfo {
        address hook;
        uint64 removableAt;
    }
    struct Limit {
        address token;
        uint128 amount;
        uint32 period;
    }
    struct NamedPaymaster {
        address paymaster;
        uint8 trust;
    }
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
    struct Permission {
        address target;
        bytes4 selector;
    }
    struct Proposal {
        uint8 role;
        Change change;
        uint32 nonce;
        uint64 deadline;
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
    struct Removal {
        uint32 id;
        bytes key;
    }
    struct Session {
        Factor key;
        Permission[] permissions;
        Limit[] limits;
        uint128 feeBudget;
    }
    struct Thresholds {
        uint8 first;
        uint8 second;
        uint8 guardians;
    }
    struct Unfreeze {
        Change change;
        bool rearm;
        uint32 nonce;
        uint64 deadline;
    }
    struct Veto {
        bytes32 proposal;
        uint64 deadline;
    }

    error AccountFrozen(uint64 thawsAt);
    error AlreadyInitialized();
    error BalanceUnreadable(address token);
    error CallForbidden(address target, bytes4 selector);
    error CallNotPermitted(address target, bytes4 selector);
    error CountedTwice(address party);
    error DeadlinePassed(uint64 deadline);
    error DuplicateFactor(uint32 existingId);
    error DuplicateHook(address hook);
    error DuplicateLimit(address token);
    error ExecuteUserOpRequired();
    error FeeAboveCap(uint256 fee, uint256 feeCap);
    error FeeBudgetExceeded(uint256 fee, uint256 available);
    error FreezeAlreadyUsed();
    error GuardianProposalPending(bytes32 hash);
    error HookAsksForNoKey();
    error HookFailed(address hook, bytes reason);
    error HookIsInstalled(address hook);
    error HookNotFound(address hook);
    error HookRefused(address hook);
    error IdsExhausted();
    error InvalidAddress(address value);
    error InvalidChallenge();
    error InvalidDelay(uint32 delay);
    error InvalidFlags();
    error InvalidKey(bytes key);
    error InvalidOrigin();
    error InvalidSignature();
    error InvalidSigner();
    error InvalidWindow(uint64 validAfter, uint64 validUntil);
    error KeyMismatch(uint32 id, bytes key);
    error Lapsed(uint64 readyAt);
    error LimitExceeded(address token, uint256 amount, uint256 available);
    error MalformedCalldata(bytes4 selector);
    error MalformedSignature(uint256 length);
    error MetadataTooLarge(uint256 size, uint256 limit);
    error MissingCosignature(uint256 index);
    error MissingHookSignature(uint8 index);
    error NoCode(address target);
    error NotAHook(address hook);
    error NotAProviderFactor(uint256 id);
    error NotARelease(address implementation);
    error NotASessionKey(uint8 kind);
    error NotEnoughGas(uint64 needed);
    error NotFrozen();
    error NotInitialized();
    error NotReady(uint64 readyAt);
    error NotScheduled();
    error NothingToWaive(uint8 kind);
    error OutsideRecoverableRole(uint8 role);
    error OutsideWindow(uint64 validAfter, uint64 validUntil);
    error OwnerNotFound(uint256 id);
    error PaymasterNotNamed(address paymaster);
    error ProgramInactive(address program);
    error ProposalNotPending(bytes32 hash);
    error ProviderUnavailable(address provider);
    error RecoveryIsOff(uint8 role);
    error SessionNotFound(uint32 id);
    error StorageVersionRefused(address implementation, uint8 version);
    error SurplusHookSignature(uint8 index);
    error SurplusProof(uint8 role, uint256 proofs, uint256 needed);
    error ThresholdNotMet(uint8 role, uint256 proofs, uint256 needed);
    error ThresholdUnreachable(uint8 role, uint8 threshold);
    error TooManyEntries(uint256 count, uint256 limit);
    error TooManyFactors(uint256 count, uint256 limit);
    error TooManyHooks(uint256 count, uint256 limit);
    error TransferWithoutLimit(address token);
    error Unauthorized(address caller);
    error UnexpectedValue(uint256 value);
    error UnknownEntryPoint(address entryPoint);
    error UnknownFunction(bytes4 selector);
    error UnknownKind(uint8 kind);
    error UnknownTrust(uint8 trust);
    error UnsupportedExecutionMode(bytes32 mode);
    error ValidatorInFlight(address provider, address validator);
    error ValidatorNotCached(address provider, address validator);
    error WrongNonce(uint256 nonce, uint256 expected);
    error WrongRole(uint32 id, uint8 role);

    event AuthenticationInfoSet(AuthenticationInfo[] info);
    event BatchRelayed(uint256 indexed nonce, address relayer);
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
    event SessionFeeDebited(uint32 indexed id, uint128 fee);
    event SessionGranted(uint32 indexed id, Session session);
    event SessionRevoked(uint32 indexed id);
    event SessionSpent(uint32 indexed id, address indexed token, uint128 amount);
    event SessionsEnded(uint32 nextId);
    event ThresholdsSet(Thresholds thresholds);
    event Unfrozen();
    event UpgradeCancelled();
    event UpgradeScheduled(address indexed implementation, bytes data, uint64 readyAt);
    event Upgraded(address indexed implementation);
    event ValidatorCached(address indexed provider, address indexed validator);
    event ValidatorEvicted(address indexed provider, address indexed validator);
    event ValidatorMarked(address indexed provider, address indexed validator, bool inFlight);

    function acceptsStorageVersion(uint8 version) external view returns (bool);
    function addFirstFactor(Factor memory factor) external;
    function addOwnerAddress(address owner) external;
    function addOwnerPublicKey(bytes memory key) external;
    function addSecondFactor(Factor memory factor) external;
    function cancelHookRemoval(address hook) external;
    function cancelUpgrade() external;
    function changePolicy(Change memory change) external;
    function checkSignature(bytes32 hash, bytes memory signature) external view;
    function countCachedValidators(address provider) external view returns (uint256);
    function eip712Domain() external view returns (bytes1 fields, string memory name, string memory version, uint256 chainId, address verifyingContract, bytes32 salt, uint256[] memory extensions);
    function entryPoint() external view returns (address);
    function execute(address target, uint256 value, bytes memory data) external payable;
    function execute(bytes32 mode, bytes memory executionData) external payable;
    function executeBatch(Call[] memory calls) external payable;
    function executeSigned(Call[] memory calls, uint256 nonce, uint64 deadline, bytes memory signature) external;
    function executeUserOp(PackedUserOperation memory userOp, bytes32 userOpHash) external;
    function finishRecovery(Proposal memory proposal) external;
    function freeze(Freeze memory message, bytes memory signature) external;
    function getAuthFactors() external view returns (AuthFactorInfo[] memory);
    function getAuthenticationInfo() external view returns (AuthenticationInfo[] memory);
    function getFeeCap() external view returns (uint128);
    function getHooks() external view returns (HookInfo[] memory);
    function getNonce() external view returns (uint256);
    function getOwnerAtIndex(uint256 index) external view returns (bytes memory);
    function getPaymasterTrust(address paymaster) external view returns (uint8);
    function getRecoveryStatus() external view returns (RecoveryStatus memory);
    function getRelayNonce() external view returns (uint256);
    function getScheduledUpgrade() external view returns (address newImplementation, bytes32 dataHash, uint64 readyAt);
    function getSession(uint32 id) external view returns (Session memory session, uint128[] memory available);
    function getSessionRange() external view returns (uint32 first, uint32 next);
    function getThresholds() external view returns (Thresholds memory);
    function grantSession(Session memory session) external returns (uint32 id);
    function implementation() external view returns (address);
    function initialize(Config memory config) external;
    function installHook(address hook, bytes memory initData) external;
    function isCachedValidator(address provider, address validator) external view returns (bool);
    function isValidSignature(bytes32 hash, bytes memory signature) external view returns (bytes4);
    function isValidatorInFlight(address provider, address validator) external view returns (bool);
    function nextFactorId() external view returns (uint32);
    function onERC1155BatchReceived(address operator, address from, uint256[] memory ids, uint256[] memory values, bytes memory data) external view returns (bytes4);
    function onERC1155Received(address operator, address from, uint256 id, uint256 value, bytes memory data) external view returns (bytes4);
    function onERC721Received(address operator, address from, uint256 tokenId, bytes memory data) external view returns (bytes4);
    function programs() external view returns (address[] memory);
    function proposeRecovery(Proposal memory proposal, bytes memory signature, bytes memory cosignatures) external;
    function rearmFreeze() external;
    function removeFirstFactor(uint32 id, bytes memory key) external;
    function removeSecondFactor(uint32 id, bytes memory key) external;
    function revokeAllSessions() external;
    function revokeSession(uint32 id) external;
    function scheduleHookRemoval(address hook) external;
    function scheduleUpgrade(address newImplementation, bytes memory data) external;
    function setAuthenticationInfo(AuthenticationInfo[] memory info) external;
    function setFeeCap(uint128 feeCap) external;
    function setPaymaster(address paymaster, uint8 trust) external;
    function setRecoveryDelays(RecoveryDelays memory delays) external;
    function setThresholds(Thresholds memory thresholds) external;
    function setValidator(address signer, uint96 factorId) external returns (uint256);
    function storageVersion() external view returns (uint8);
    function supportsExecutionMode(bytes32 mode) external view returns (bool);
    function supportsInterface(bytes4 interfaceId) external view returns (bool);
    function unfreeze(Unfreeze memory message, bytes memory signature) external;
    function uninstallHook(address hook) external;
    function updateFirstFactor(uint32 id, bytes memory key, Factor memory factor) external;
    function updateSecondFactor(uint32 id, bytes memory key, Factor memory factor) external;
    function upgradeToAndCall(address newImplementation, bytes memory data) external;
    function validateUserOp(PackedUserOperation memory userOp, bytes32 userOpHash, uint256 missingAccountFunds) external returns (uint256 validationData);
    function vetoRecovery(Veto memory veto, bytes memory signature) external;
}
