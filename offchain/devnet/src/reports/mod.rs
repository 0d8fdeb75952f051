//! The two reports that are made from a trace.

mod abi;
mod profile;
mod rules;
mod validation;

pub use self::{
    profile::{FrameProfile, Profile},
    rules::Entity,
    validation::{Phase, ValidationReport, Violation},
};
