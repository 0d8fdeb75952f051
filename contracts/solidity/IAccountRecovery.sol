// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

interface IAccountRecovery {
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
    struct Freeze {
        uint32 nonce;
        uint64 deadline;
    }
    struct Hook {
        address hook;
        bytes initData;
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
    struct Removal {
        uint32 id;
        bytes key;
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
    error CountedTwice(address party);
    error DeadlinePassed(uint64 deadline);
    error DuplicateFactor(uint32 existingId);
    error DuplicateHook(address hook);
    error ExecuteUserOpRequired();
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
    error MalformedCalldata(bytes4 selector);
    error MalformedSignature(uint256 length);
    error MissingCosignature(uint256 index);
    error MissingHookSignature(uint8 index);
    error NoCode(address target);
    error NotAHook(address hook);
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
    error ProposalNotPending(bytes32 hash);
    error ProviderUnavailable(address provider);
    error RecoveryIsOff(uint8 role);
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

    event FreezeRearmed();
    event Frozen(uint64 thawsAt);
    event RecoveryCancelled(bytes32 indexed hash);
    event RecoveryDelaysSet(RecoveryDelays delays);
    event RecoveryFinished(bytes32 indexed hash);
    event RecoveryProposed(bytes32 indexed hash, uint8 role, uint64 readyAt, bytes proposal);
    event Unfrozen();

    function finishRecovery(Proposal memory proposal) external;
    function freeze(Freeze memory message, bytes memory signature) external;
    function proposeRecovery(Proposal memory proposal, bytes memory signature, bytes memory cosignatures) external;
    function rearmFreeze() external;
    function setRecoveryDelays(RecoveryDelays memory delays) external;
    function unfreeze(Unfreeze memory message, bytes memory signature) external;
    function vetoRecovery(Veto memory veto, bytes memory signature) external;
}
