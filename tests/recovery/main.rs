//! Losing and lending keys: recovery, freezing, session keys and upgrades.

mod access;
mod cosigning;
mod freeze;
mod guardians;
mod hook_removal;
mod loss;
mod outliving;
mod proposals;
mod session_calls;
mod session_fees;
mod session_grants;
mod session_limits;
mod session_proofs;
mod support;
mod theft;
mod upgrades;
mod vetoes;
