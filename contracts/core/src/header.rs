//! The one storage word that an ordinary operation reads.
//!
//! | Bytes | Field |
//! |---|---|
//! | 1 | storage version; 0 until the account is initialised |
//! | 1 | EntryPoint: 7 or 8 |
//! | 1, 1 | thresholds of first and second factors |
//! | 1 | number of hooks |
//! | 2 | next factor id |
//! | 5 | when the last freeze ends |
//! | 20 | digest of the usual signers |

use alloy_primitives::B256;

use crate::{
    approval::{Quorum, Signers},
    entry_point::EntryPoint,
    packed::{Unpack, pack, time_bytes},
    time::Window,
};

/// The format of the account's storage that this release writes.
pub const STORAGE_VERSION: u8 = 1;

/// An initialised account's header.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Header {
    /// The EntryPoint that it trusts.
    pub entry_point: EntryPoint,
    /// How many first factors must approve.
    pub first_threshold: u8,
    /// How many second factors must approve.
    pub second_threshold: u8,
    /// How many hooks are installed.
    pub hook_count: u8,
    /// Every lower id has been used.
    pub next_id: u16,
    /// The account is frozen before this second.
    pub thaws_at: u64,
    /// See [`Signers`].
    pub usual_signers: Signers,
}

impl Header {
    /// `None` unless `word` was written in this release's format.
    #[inline]
    pub fn unpack(word: &B256) -> Option<Self> {
        let mut fields = Unpack::new(word);
        let entry_point = match (fields.u8(), fields.u8()) {
            (STORAGE_VERSION, 7) => EntryPoint::V07,
            (STORAGE_VERSION, 8) => EntryPoint::V08,
            _ => return None,
        };
        Some(Self {
            entry_point,
            first_threshold: fields.u8(),
            second_threshold: fields.u8(),
            hook_count: fields.u8(),
            next_id: u16::from_be_bytes(fields.bytes()),
            thaws_at: fields.time(),
            usual_signers: Signers(fields.bytes()),
        })
    }

    /// The word to store.
    pub fn pack(&self) -> B256 {
        pack(&[
            &[STORAGE_VERSION, self.entry_point as u8],
            &[self.first_threshold, self.second_threshold, self.hook_count],
            &self.next_id.to_be_bytes(),
            &time_bytes(self.thaws_at),
            &self.usual_signers.0,
        ])
    }

    /// The full policy: both thresholds and every hook.
    #[inline]
    pub fn quorum(&self) -> Quorum {
        Quorum {
            first: self.first_threshold,
            second: self.second_threshold,
            guardians: 0,
            hooks: 0..self.hook_count,
            usual_signers: Some(self.usual_signers),
        }
    }

    /// When the account is not frozen.
    #[inline]
    pub fn thawed(&self) -> Window {
        Window { after: self.thaws_at, ..Window::ALWAYS }
    }
}
