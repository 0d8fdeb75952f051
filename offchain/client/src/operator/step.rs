//! The steps of deploying a release and keeping it alive. Each is one transaction.

use std::fmt;

use stile_entry_points::Version;

use crate::release::Program;

/// One transaction of a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Makes the sender an owner of a dev chain, which the next step and caching need.
    BecomeChainOwner,
    /// Ends a dev chain's L1 fee, with which the presigned transaction would run out of gas.
    ZeroL1Price,
    /// Pays for the presigned transaction.
    FundCreate2Signer,
    /// Sends the presigned transaction.
    InstallCreate2Deployer,
    /// Deploys a canonical EntryPoint.
    DeployEntryPoint(Version),
    /// Puts a program's code at its address.
    Deploy(Program),
    /// Activates a program that is new, expired, or stopped by a Stylus upgrade.
    Activate(Program),
    /// Gives an active program its whole lifetime again.
    Renew {
        /// The program.
        program: Program,
        /// The time that it had left when this was planned.
        seconds_left: u64,
    },
    /// Caches a program, as an owner of a dev chain can.
    Cache(Program),
    /// Brings the factory's stake up to the wanted amount.
    Stake(Version),
    /// Creates an auth provider for trying things on a dev chain.
    CreateAuthProvider,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Self::BecomeChainOwner => "become a chain owner".to_owned(),
            Self::ZeroL1Price => "set the L1 price to zero".to_owned(),
            Self::FundCreate2Signer => "fund the CREATE2 deployer's signer".to_owned(),
            Self::InstallCreate2Deployer => "install the CREATE2 deployer".to_owned(),
            Self::DeployEntryPoint(version) => format!("deploy EntryPoint {version}"),
            Self::Deploy(program) => format!("deploy {program}"),
            Self::Activate(program) => format!("activate {program}"),
            Self::Renew { program, .. } => format!("renew {program}"),
            Self::Cache(program) => format!("cache {program}"),
            Self::Stake(version) => format!("stake the factory on EntryPoint {version}"),
            Self::CreateAuthProvider => "create an auth provider".to_owned(),
        })
    }
}
