//! The two reports that are made from a trace.

mod profile;
mod rules;
mod validation;

pub use self::{
    profile::{FrameProfile, Profile},
    validation::{Entity, Phase, ValidationReport, Violation},
};
