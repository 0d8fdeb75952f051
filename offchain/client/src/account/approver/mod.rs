//! Whatever can approve for an account. None of it needs a chain.

mod contract;
mod ecdsa;
mod passkey;

use stile_core::{approval::Message, typed_data::Domain};

pub use self::{
    contract::ContractKey,
    ecdsa::{EcdsaKey, HookKey, ValidatorKey},
    passkey::SoftwarePasskey,
};
use crate::{
    Result,
    proof::{Credential, Proof, Seat},
};

/// The holder of a factor, a hook's key or a session key.
pub trait Approver: Send + Sync {
    /// What is public about it.
    fn credential(&self) -> Credential;

    /// Approves `message` for the account that `domain` names.
    fn prove(&self, domain: &Domain, message: &Message) -> Result<Proof>;

    /// Its seat, if that is not to be looked up in the policy.
    fn seat(&self) -> Option<Seat> {
        None
    }

    /// Has it sign in `seat`, whoever the policy has there.
    fn at(&self, seat: Seat) -> Seated<'_>
    where
        Self: Sized,
    {
        Seated { seat, approver: self }
    }

    /// Has it sign as the key of session `id`.
    fn in_session(&self, id: u32) -> Seated<'_>
    where
        Self: Sized,
    {
        self.at(Seat::Session(id))
    }
}

/// An approver whose seat is settled.
#[derive(Clone, Copy)]
pub struct Seated<'a> {
    /// Where its proof goes.
    pub seat: Seat,
    /// Who gives it.
    pub approver: &'a dyn Approver,
}

impl Approver for Seated<'_> {
    fn credential(&self) -> Credential {
        self.approver.credential()
    }

    fn prove(&self, domain: &Domain, message: &Message) -> Result<Proof> {
        self.approver.prove(domain, message)
    }

    fn seat(&self) -> Option<Seat> {
        Some(self.seat)
    }
}

/// Stands in for an approver whose key is elsewhere, while an operation is built. Its proofs are
/// [`Credential::stub`], which no account accepts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stub(pub Credential);

impl Approver for Stub {
    fn credential(&self) -> Credential {
        self.0.clone()
    }

    fn prove(&self, _: &Domain, _: &Message) -> Result<Proof> {
        Ok(self.0.stub())
    }
}
