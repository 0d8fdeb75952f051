//! Errors that several programs raise. The others stand in their program's interface.

abi! {
    /// Why a call was turned away before it did anything.
    interface CallErrors {
        error MalformedCalldata(bytes4 selector);
        error UnknownFunction(bytes4 selector);
        error UnexpectedValue(uint256 value);
        error Unauthorized(address caller);
        error AlreadyInitialized();
        /// The call reached a program directly, not through a proxy that was set up.
        error NotInitialized();
        /// Whoever sends the call could otherwise make a part of it fail, and the rest stand.
        error NotEnoughGas(uint64 needed);
    }

    /// Why one proof is no good.
    interface ProofErrors {
        error InvalidChallenge();
        error InvalidOrigin();
        error InvalidFlags();
        error InvalidSignature();
        error InvalidKey(bytes key);
        error MalformedSignature(uint256 length);
    }

    /// Why a signature does not meet the policy.
    interface ApprovalErrors {
        error OwnerNotFound(uint256 id);
        error ThresholdNotMet(uint8 role, uint256 proofs, uint256 needed);
        error SurplusProof(uint8 role, uint256 proofs, uint256 needed);
        error MissingHookSignature(uint8 index);
        error SurplusHookSignature(uint8 index);
        error HookRefused(address hook);
        /// This provider or key is behind more than one proof.
        error CountedTwice(address party);
        error OutsideWindow(uint64 validAfter, uint64 validUntil);
        error AccountFrozen(uint64 thawsAt);
        /// The provider does not know the signer as a validator.
        error InvalidSigner();
        error ProviderUnavailable(address provider);
        error ValidatorNotCached(address provider, address validator);
        error ValidatorInFlight(address provider, address validator);
        /// Providers and session keys sign only operations whose calldata starts with `executeUserOp`.
        error ExecuteUserOpRequired();
        error PaymasterNotNamed(address paymaster);
        error WrongNonce(uint256 nonce, uint256 expected);
        error DeadlinePassed(uint64 deadline);
        /// `DeInit` on an installed hook would skip its time lock.
        error HookIsInstalled(address hook);
    }

    /// Why a setting, or a change of the policy, was refused.
    interface PolicyErrors {
        error UnknownEntryPoint(address entryPoint);
        error UnknownKind(uint8 kind);
        error UnknownTrust(uint8 trust);
        error InvalidAddress(address value);
        error InvalidWindow(uint64 validAfter, uint64 validUntil);
        error InvalidDelay(uint32 delay);
        /// Only a passkey has user verification to waive.
        error NothingToWaive(uint8 kind);
        error DuplicateFactor(uint32 existingId);
        error KeyMismatch(uint32 id, bytes key);
        error WrongRole(uint32 id, uint8 role);
        error TooManyFactors(uint256 count, uint256 limit);
        error TooManyHooks(uint256 count, uint256 limit);
        error IdsExhausted();
        /// The factors of this role that never expire cannot meet the threshold.
        error ThresholdUnreachable(uint8 role, uint8 threshold);
        error DuplicateHook(address hook);
        error HookNotFound(address hook);
        error NotAHook(address hook);
        error HookFailed(address hook, bytes reason);
        error NoCode(address target);
        error NotScheduled();
        error NotReady(uint64 readyAt);
        error Lapsed(uint64 readyAt);
    }
}
