//! `stile authenticator`, and the client's side of ERC-6662.

mod cases;
mod fixture;
mod hostile;
mod joining;
mod jwe;
mod listening;
mod outages;
mod paying;
mod publishing;
mod refusals;
mod servers;
mod sources;
mod subjects;
