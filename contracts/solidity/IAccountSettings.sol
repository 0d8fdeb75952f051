// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IAccountSettings {
    struct Change {
        Removal[] remove;
        Factor[] addFirst;
        Factor[] addSecond;
        Factor[] addGuardians;
        Thresholds thresholds;
        address[] removeHooks;
        Hook[] addHooks;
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
    struct Removal {
        uint32 id;
        bytes key;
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
    error DuplicateFactor(uint32 existingId);
    error DuplicateHook(address hook);
    error ExecuteUserOpRequired();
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
    error MalformedCalldata(bytes4 selector);
    error MalformedSignature(uint256 length);
    error MissingHookSignature(uint8 index);
    error NoCode(address target);
    error NotAHook(address hook);
    error NotEnoughGas(uint64 needed);
    error NotInitialized();
    error NotReady(uint64 readyAt);
    error NotScheduled();
    error NothingToWaive(uint8 kind);
    error OutsideWindow(uint64 validAfter, uint64 validUntil);
    error OwnerNotFound(uint256 id);
    error PaymasterNotNamed(address paymaster);
    error ProviderUnavailable(address provider);
    error SurplusHookSignature(uint8 index);
    error SurplusProof(uint8 role, uint256 proofs, uint256 needed);
    error ThresholdNotMet(uint8 role, uint256 proofs, uint256 needed);
    error ThresholdUnreachable(uint8 role, uint8 threshold);
    error TooManyFactors(uint256 count, uint256 limit);
    error TooManyHooks(uint256 count, uint256 limit);
    error Unauthorized(address caller);
    error UnexpectedValue(uint256 value);
    error UnknownEntryPoint(address entryPoint);
    error UnknownFunction(bytes4 selector);
    error UnknownKind(uint8 kind);
    error UnknownTrust(uint8 trust);
    error ValidatorInFlight(address provider, address validator);
    error ValidatorNotCached(address provider, address validator);
    error WrongNonce(uint256 nonce, uint256 expected);
    error WrongRole(uint32 id, uint8 role);

    event FactorAdded(uint32 indexed id, bytes32 indexed keyHash, uint8 role, Factor factor);
    event FactorRemoved(uint32 indexed id, bytes32 indexed keyHash);
    event HookInstalled(address indexed hook);
    event HookRemovalScheduled(address indexed hook, uint64 removableAt);
    event HookUninstalled(address indexed hook);
    event ThresholdsSet(Thresholds thresholds);

    function addFirstFactor(Factor memory factor) external;
    function addOwnerAddress(address owner) external;
    function addOwnerPublicKey(bytes memory key) external;
    function addSecondFactor(Factor memory factor) external;
    function cancelHookRemoval(address hook) external;
    function changePolicy(Change memory change) external;
    function installHook(address hook, bytes memory initData) external;
    function removeFirstFactor(uint32 id, bytes memory key) external;
    function removeSecondFactor(uint32 id, bytes memory key) external;
    function scheduleHookRemoval(address hook) external;
    function setThresholds(Thresholds memory thresholds) external;
    function uninstallHook(address hook) external;
    function updateFirstFactor(uint32 id, bytes memory key, Factor memory factor) external;
    function updateSecondFactor(uint32 id, bytes memory key, Factor memory factor) external;
}
