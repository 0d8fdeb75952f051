//! What an error of the account, or a code of the EntryPoint, means to the person who meets it.

use alloy_primitives::U256;
use alloy_sol_types::SolError;
use stile_client::{
    account::entry_point::IEntryPoint::{FailedOp, FailedOpWithRevert},
    amount::Ether,
    arbitrum::ArbWasm,
};
use stile_interface::{
    ApprovalErrors as Approval, CallErrors, IAccountProviders as Providers,
    IAccountRecovery as Recovery, IAccountSessions as Sessions, PolicyErrors as Policy,
    ProofErrors as Proof,
};

use super::{count, policy, time};

/// Returns the words of the first error that `$data` is.
macro_rules! explain {
    ($data:ident: $($error:ty, $it:pat => $words:expr;)*) => {$(
        if let Ok($it) = <$error>::abi_decode($data) {
            return Some($words.into());
        }
    )*};
}

/// `None` where the error's own name says all that is known.
pub fn meaning(data: &[u8]) -> Option<String> {
    if let Ok(FailedOpWithRevert { reason, inner, .. }) = FailedOpWithRevert::abi_decode(data) {
        return of_error(&inner).or_else(|| of_code(&reason));
    }
    FailedOp::abi_decode(data).map_or_else(|_| of_error(data), |failed| of_code(&failed.reason))
}

pub fn of_code(code: &str) -> Option<String> {
    let words = match code.get(..4)? {
        "AA10" => "the account exists already, so the operation must not deploy it",
        "AA13" => "the factory reverted, or ran out of verification gas",
        "AA20" => "the account is not deployed, and the operation does not deploy it",
        "AA21" => "the account has too little ETH for the fee",
        "AA22" => "a factor, a voucher or a session is outside its time",
        "AA23" => "validation reverted, or ran out of gas",
        "AA24" => "the signature was refused; `stile explain` on the operation says why",
        "AA25" => {
            "the nonce is not the next: this or another operation has used it, or one must come first"
        }
        "AA26" => "validation needs more gas than the operation allows",
        "AA30" => "there is no paymaster at that address",
        "AA31" => "the paymaster's deposit is too small",
        "AA32" | "AA33" | "AA34" => "the paymaster refuses to pay",
        _ => return None,
    };
    Some(words.to_owned())
}

fn of_error(data: &[u8]) -> Option<String> {
    let factors = |number: U256, role| count(number.saturating_to(), policy::role_number(role));
    explain! { data:
        Proof::InvalidChallenge, _ => "the passkey answered another request than this one";
        Proof::InvalidOrigin, _ => "the passkey was used on a site that its key is not pinned to";
        Proof::InvalidFlags, _ => "the authenticator did not say that its user was present and verified";
        Proof::InvalidSignature, _ => "another key signed, or what it signed has changed since";
        Proof::MalformedSignature, _ => "the signature is in neither of the account's formats";
        Approval::OwnerNotFound, it => format!("the account has no factor {}", it.id);
        Approval::ThresholdNotMet, it => format!(
            "it takes {}, and {} signed", factors(it.needed, it.role), it.proofs,
        );
        Approval::SurplusProof, it => format!(
            "it takes exactly {}, and {} signed", factors(it.needed, it.role), it.proofs,
        );
        Approval::MissingHookSignature, _ => "every hook must approve, and this one's key has not signed";
        Approval::HookRefused, it => format!("{} did not accept its signature", policy::hook(it.hook));
        Approval::CountedTwice, _ => "one key or provider is behind two proofs";
        Approval::OutsideWindow, it => match it.validUntil {
            0 => format!("it counts only from {}", time(it.validAfter)),
            until if it.validAfter == 0 => format!("it counted only until {}", time(until)),
            until => format!("it counts only from {} until {}", time(it.validAfter), time(until)),
        };
        Approval::AccountFrozen, it => format!("the account is frozen until {}", time(it.thawsAt));
        Approval::InvalidSigner, _ => "the provider does not know that key as a validator";
        Approval::ValidatorNotCached, _ => "anyone must first call the account's setValidator";
        Approval::ValidatorInFlight, _ => "anyone must first call the account's setValidator";
        Approval::ExecuteUserOpRequired, _ => "providers and sessions sign only calldata behind executeUserOp";
        Approval::PaymasterNotNamed, _ => "this signer may use only paymasters that the account has named";
        Approval::WrongNonce, _ => "this message, or a later one, has been used";
        Approval::DeadlinePassed, it => format!("the message was good until {}", time(it.deadline));
        Providers::FeeAboveCap, it => format!(
            "it could cost {}, and a validator may spend {}", Ether(it.fee), Ether(it.feeCap),
        );
        Policy::DuplicateFactor, it => format!("that key is factor {} already", it.existingId);
        Policy::ThresholdUnreachable, it => format!(
            "the threshold of the {}s must be at least 1, and within reach of those that never expire",
            policy::role_number(it.role),
        );
        Policy::InvalidDelay, _ => "a recovery waits from 1 to 365 days";
        Policy::NotScheduled, _ => "this must be scheduled a day ahead";
        Policy::NotReady, it => format!("it must wait until {}", time(it.readyAt));
        Policy::Lapsed, _ => "it was left too long, and must be started again";
        Recovery::RecoveryIsOff, it => format!("recovery by the {}s is off", policy::role_number(it.role));
        Recovery::OutsideRecoverableRole, _ => "a recovery changes neither its proposers nor the guardians";
        Recovery::MissingCosignature, _ => "every new key must sign the proposal too";
        Recovery::FreezeAlreadyUsed, _ => "the full policy must re-arm the freeze first";
        Sessions::CallForbidden, _ => "no session may make this call";
        Sessions::CallNotPermitted, _ => "the session does not allow this call";
        Sessions::LimitExceeded, it => format!(
            "the session may still spend {}", policy::amount(it.token, it.available.saturating_to()),
        );
        Sessions::FeeBudgetExceeded, it => format!("the session has {} left for fees", Ether(it.available));
        CallErrors::Unauthorized, it => format!("{} may not make this call", it.caller);
        ArbWasm::ProgramExpired, _ => "a program has stopped: `stile keepalive` mends that";
        ArbWasm::ProgramNeedsUpgrade, _ => "a program has stopped: `stile keepalive` mends that";
    }
    None
}
