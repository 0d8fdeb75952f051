//! Making a signature of proofs that may be lies. The account judges each one once, beside those
//! that it has accepted, so no subsets are searched.

use std::collections::BTreeMap;

use alloy_primitives::{B256, Bytes};
use alloy_sol_types::{Revert, SolError};
use stile_core::{
    approval::Roster,
    signature::{Evidence, Signature},
    time::Window,
};
use stile_interface::{
    ApprovalErrors::{
        HookRefused, MissingHookSignature, OutsideWindow, SurplusProof, ThresholdNotMet,
    },
    IOperations::checkSignatureCall,
};

use super::SeatedProof;
use crate::{
    Error, Result,
    account::{Account, Policy, Seat},
    revert::is,
};

/// The proofs of one operation so far. `Source` names whoever gave one.
pub struct Joiner<'a, Source> {
    account: &'a Account,
    policy: Policy,
    hash: B256,
    factors: BTreeMap<Seat, SeatedProof>,
    /// The account asks its hooks only once the factors are enough, so these wait, in order.
    hooks: Vec<(Source, SeatedProof)>,
    /// Who gave a proof that the account refused, and its error.
    pub refused: Vec<(Source, Bytes)>,
}

impl<'a, Source: Copy> Joiner<'a, Source> {
    pub async fn new(account: &'a Account, hash: B256) -> Result<Self> {
        let (factors, hooks, refused) = Default::default();
        Ok(Self { account, policy: account.policy().await?, hash, factors, hooks, refused })
    }

    /// Takes `proofs` in, and returns the signature once the account accepts one.
    pub async fn add(&mut self, source: Source, proofs: Vec<SeatedProof>) -> Result<Option<Bytes>> {
        for proof in proofs {
            match proof.seat() {
                Seat::Hook(index) if usize::from(index) < self.policy.hooks.len() => {
                    self.hooks.push((source, proof));
                }
                seat @ Seat::Factor(_) if !self.factors.contains_key(&seat) => {
                    self.add_factor(source, proof).await?;
                }
                _ => {}
            }
        }
        self.finish().await
    }

    async fn add_factor(&mut self, source: Source, proof: SeatedProof) -> Result<()> {
        let fault = match self.untimely(&proof).await? {
            Some(error) => Some(error),
            None => self.check(&self.join([&proof])).await?,
        };
        match fault {
            Some(error) if is::<SurplusProof>(&error) => {}
            Some(error)
                if !is::<ThresholdNotMet>(&error) && !is::<MissingHookSignature>(&error) =>
            {
                self.refused.push((source, error));
            }
            _ => drop(self.factors.insert(proof.seat(), proof)),
        }
        Ok(())
    }

    /// Tries the first proof for each hook, and drops one each time that a hook refuses.
    async fn finish(&mut self) -> Result<Option<Bytes>> {
        loop {
            let signature = self.join(self.hooks.iter().map(|(_, proof)| proof));
            let Some(error) = self.check(&signature).await? else { return Ok(Some(signature)) };
            let hook = HookRefused::abi_decode(&error).ok().map(|refused| refused.hook);
            let is_culprit = |(_, proof): &(Source, SeatedProof)| matches!(proof.seat(), Seat::Hook(index) if self.policy.hooks.get(usize::from(index)) == hook.as_ref());
            let Some(place) = self.hooks.iter().position(is_culprit) else { return Ok(None) };
            self.refused.push((self.hooks.remove(place).0, error));
        }
    }

    /// The accepted factors, and the first of `others` in each further seat.
    fn join<'b>(&'b self, others: impl IntoIterator<Item = &'b SeatedProof>) -> Bytes {
        let mut entries = BTreeMap::new();
        for proof in self.factors.values().chain(others) {
            entries.entry(proof.seat()).or_insert(proof.entry());
        }
        // Seats sort as the compact form wants them: factors by id, then hooks by index.
        entries.into_values().flatten().collect()
    }

    /// The account looks at the clock last, when it could no longer say whose proof is untimely.
    async fn untimely(&self, proof: &SeatedProof) -> Result<Option<Bytes>> {
        let parsed = Signature::parse(proof.entry()).unwrap_or_default();
        let Some(proof) = parsed.proofs.first() else { return Ok(None) };
        let window = self.policy.members.record(proof.id).map_or(Window::ALWAYS, |it| it.window);
        let now = self.account.chain().timestamp().await?;
        Ok(match proof.evidence {
            Evidence::Provider(voucher) if voucher.expiry < now => Some(
                OutsideWindow { validAfter: 0, validUntil: voucher.expiry }.abi_encode().into(),
            ),
            _ => window.check(now).err().map(|revert| revert.0.into()),
        })
    }

    /// What the account refuses `signature` with, if it does.
    async fn check(&self, signature: &Bytes) -> Result<Option<Bytes>> {
        let call = checkSignatureCall { hash: self.hash, signature: signature.clone() };
        match self.account.read(&call).await {
            Ok(_) => Ok(None),
            Err(Error::Reverted(error)) => Ok(Some(error)),
            // A proof can be made to use up the node's gas, which must not end the whole search.
            Err(Error::Refused { message, .. }) => {
                Ok(Some(Revert::from(message).abi_encode().into()))
            }
            Err(error) => Err(error),
        }
    }
}
