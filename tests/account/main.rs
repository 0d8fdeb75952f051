//! The account, end to end.

mod payments;
