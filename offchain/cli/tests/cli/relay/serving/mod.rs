//! What both services share.

mod bodies;
mod callers;
mod connections;
mod databases;
mod running;
