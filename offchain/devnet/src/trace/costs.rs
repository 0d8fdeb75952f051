//! What one frame of a program paid for, function by function.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

/// What a Stylus frame paid for. 10,000 ink is one gas.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ProgramCosts {
    /// Whether the program was cached.
    pub cached: bool,
    /// The gas of entering it.
    pub entry_gas: u64,
    /// The gas of the memory that it starts with.
    pub memory_gas: u64,
    /// The functions that ran, costliest first.
    pub functions: Vec<FunctionInk>,
    /// The host calls that it made, costliest first.
    pub host_calls: Vec<HostCallInk>,
}

/// The ink of a WASM function's own opcodes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FunctionInk {
    /// Its index in the module.
    pub index: u32,
    /// From the name section or the exports, else `func[index]`.
    pub name: String,
    /// The ink of all its runs.
    pub ink: u64,
}

/// The ink of one kind of host call, with the gas that it spent, but not a callee's.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HostCallInk {
    /// The name of the import.
    pub name: String,
    /// How often it was called.
    pub calls: u64,
    /// The ink of all those calls.
    pub ink: u64,
}

impl ProgramCosts {
    pub(crate) fn new(cached: bool, entry_gas: u64, memory_gas: u64) -> Self {
        Self { cached, entry_gas, memory_gas, functions: Vec::new(), host_calls: Vec::new() }
    }

    pub(crate) fn add_function(&mut self, index: u32, name: Option<&str>, ink: u64) {
        if ink > 0 {
            let name = match name {
                Some(name) => format!("{:#}", rustc_demangle::demangle(name)),
                None => format!("func[{index}]"),
            };
            self.functions.push(FunctionInk { index, name, ink });
        }
    }

    pub(super) fn add_host_call(&mut self, name: &str, ink: u64) {
        match self.host_calls.iter_mut().find(|call| call.name == name) {
            Some(call) => (call.calls, call.ink) = (call.calls + 1, call.ink + ink),
            None => self.host_calls.push(HostCallInk { name: name.into(), calls: 1, ink }),
        }
    }

    pub(crate) fn sorted(mut self) -> Self {
        self.functions.sort_by_key(|function| Reverse(function.ink));
        self.host_calls.sort_by_key(|call| Reverse(call.ink));
        self
    }
}
