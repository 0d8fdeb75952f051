//! One place on a roll: who holds it, what it counts towards, and its proof.

use alloy_primitives::Bytes;
use serde::{Deserialize, Serialize};
use stile_client::account::{Proof, Role, Seat};

use super::holder::Holder;
use crate::{
    failure::{Exit, Result},
    words,
};

/// What a signature counts towards.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Part {
    First,
    Second,
    Guardian,
    Hook,
    Session,
}

impl Part {
    pub fn of(role: Role) -> Self {
        role.pick([Self::First, Self::Second, Self::Guardian])
    }

    fn noun(self) -> &'static str {
        match self {
            Self::First => words::policy::role(Role::First),
            Self::Second => words::policy::role(Role::Second),
            Self::Guardian => words::policy::role(Role::Guardian),
            Self::Hook => "hook",
            Self::Session => "session key",
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Signatory {
    pub role: Part,
    /// The id of a factor or a session, or the index of a hook.
    pub id: u32,
    pub holder: Holder,
    /// Its `signatureData`, once it has signed.
    pub proof: Option<Bytes>,
}

impl Signatory {
    pub fn seat(&self) -> Seat {
        match self.role {
            Part::Hook => Seat::Hook(self.id.try_into().unwrap_or(u8::MAX)),
            Part::Session => Seat::Session(self.id),
            _ => Seat::Factor(self.id),
        }
    }

    pub fn proof(&self) -> Result<Proof> {
        let proof = self.proof.as_ref().and_then(|bytes| self.holder.proof(bytes));
        proof.ok_or_else(|| {
            Exit::Usage.because(format!("the proof of {} is malformed", self.name()))
        })
    }

    pub fn name(&self) -> String {
        format!("{} {}", self.role.noun(), self.id)
    }
}
