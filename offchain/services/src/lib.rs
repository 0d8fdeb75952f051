//! Stile's code service and its ERC-6662 relay.
