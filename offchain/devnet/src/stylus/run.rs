//! One call of a program, from its entry cost to its result.
//!
//! A program that calls out is suspended, and revm's own loop runs the callee. So nesting uses no native stack.

use std::sync::Arc;

use alloy_primitives::Bytes;
use revm::{
    handler::FrameResult,
    interpreter::{CallInputs, FrameInput, Gas, InstructionResult, InterpreterResult},
};
use wasmi::{Global, Instance, Memory, ResumableCall, ResumableCallHostTrap, Store, Val};

use super::{
    INK_PER_GAS, MAX_STACK_DEPTH, Program,
    host::{Callee, Frame, Host, Reply, Stop},
    meter,
    module::{ENTRY_POINT, MEMORY},
    program::Request,
};
use crate::{
    context::{Context, halt},
    trace::ProgramCosts,
};

/// What ArbOS charges for entering a program.
pub struct Entry {
    /// Not counting its memory.
    pub gas: u64,
    pub pages: u16,
    pub cached: bool,
}

/// How far a program got.
pub enum Progress {
    /// It waits for the result of a call or a creation.
    Waiting(Box<Suspended>, FrameInput),
    /// It has ended.
    Done(InterpreterResult),
}

/// Pays for entering the program that `inputs` calls, and runs it.
pub fn start(
    context: &mut Context,
    inputs: &CallInputs,
    entry: Entry,
    reentrant: bool,
) -> Progress {
    let gas_limit = inputs.gas_limit;
    let (code_hash, code) = &inputs.known_bytecode;

    let mut pages = context.chain.pages;
    let memory_gas = pages.grow(entry.pages);
    let Some(gas) = gas_limit.checked_sub(memory_gas.saturating_add(entry.gas)) else {
        return Progress::Done(InterpreterResult::new_oog(gas_limit, 0));
    };

    let loaded = Program::load(*code_hash, code.original_byte_slice())
        .and_then(|program| Ok((program.instantiate(context.chain.profiling)?, program)));
    let ((store, instance), program) = match loaded {
        Ok(loaded) => loaded,
        Err(refusal) => return Progress::Done(halt(context, gas_limit, refusal)),
    };
    if let Some(trace) = &mut context.chain.trace {
        trace.frame().program = Some(ProgramCosts::new(entry.cached, entry.gas, memory_gas));
    }

    let run = Run {
        frame: Frame::new(context, inputs, reentrant, gas * INK_PER_GAS),
        ink: global(&store, instance, meter::INK_LEFT),
        memory: instance.get_memory(&store, MEMORY).expect("activation checked the export"),
        pages_before: std::mem::replace(&mut context.chain.pages, pages).open,
        gas_limit,
        program,
        store,
        instance,
    };
    run.enter(context)
}

/// A program that waits for a callee.
pub struct Suspended {
    run: Run,
    call: ResumableCallHostTrap,
    callee: Callee,
}

impl Suspended {
    /// Goes on, now that the callee has ended.
    pub fn resume(self, context: &mut Context, result: FrameResult) -> Progress {
        let Self { mut run, call, callee } = self;
        match run.host(context).receive(callee, result) {
            Ok(value) => {
                let state = run.resume(call, value);
                run.serve(context, state)
            }
            Err(stop) => run.finish(context, stop),
        }
    }
}

struct Run {
    program: Arc<Program>,
    store: Store<Request>,
    instance: Instance,
    memory: Memory,
    /// The program's copy of `frame.ink`, which counts while WASM runs.
    ink: Global,
    frame: Frame,
    gas_limit: u64,
    pages_before: u16,
}

impl Run {
    fn enter(mut self, context: &mut Context) -> Progress {
        let stack = global(&self.store, self.instance, meter::STACK_LEFT);
        self.set(stack, MAX_STACK_DEPTH.into());
        let entry_point = self.instance.get_func(&self.store, ENTRY_POINT);
        let entry_point = entry_point.expect("activation checked the export");
        let length = [Val::I32(self.frame.input.len() as i32)];
        let state =
            self.run_wasm(|store, status| entry_point.call_resumable(store, &length, status));
        self.serve(context, state)
    }

    fn resume(
        &mut self,
        call: ResumableCallHostTrap,
        value: Option<Val>,
    ) -> Result<ResumableCallHostTrap, Stop> {
        self.run_wasm(|store, status| call.resume(store, value.as_slice(), status))
    }

    /// Runs WASM up to its next host call, or its end.
    fn run_wasm(
        &mut self,
        run: impl FnOnce(&mut Store<Request>, &mut [Val]) -> Result<ResumableCall, wasmi::Error>,
    ) -> Result<ResumableCallHostTrap, Stop> {
        self.set(self.ink, self.frame.ink as i64);
        let mut status = [Val::I32(0)];
        let state = run(&mut self.store, &mut status);
        self.frame.ink = self.get(self.ink).try_into().map_err(|_| Stop::OutOfInk)?;
        match state {
            Ok(ResumableCall::HostTrap(call)) => Ok(call),
            Ok(ResumableCall::Finished) => Err(Stop::Exit { success: status[0].i32() == Some(0) }),
            _ if self.read(meter::STACK_LEFT) <= 0 => Err(Stop::OutOfStack),
            _ => Err(Stop::Fault),
        }
    }

    /// Answers host calls until the program ends or calls out.
    fn serve(
        mut self,
        context: &mut Context,
        mut state: Result<ResumableCallHostTrap, Stop>,
    ) -> Progress {
        loop {
            let call = match state {
                Ok(call) => call,
                Err(stop) => return self.finish(context, stop),
            };
            let (host_call, arguments) =
                self.store.data_mut().take().expect("an import suspended the program");
            state = match self.host(context).answer(host_call, &arguments) {
                Ok(Reply::Value(value)) => self.resume(call, value),
                Ok(Reply::Callee(callee, input)) => {
                    return Progress::Waiting(
                        Box::new(Suspended { run: self, call, callee }),
                        input,
                    );
                }
                Err(stop) => Err(stop),
            };
        }
    }

    fn finish(self, context: &mut Context, stop: Stop) -> Progress {
        context.chain.pages.open = self.pages_before;
        if context.chain.profiling {
            self.record_functions(context);
        }

        let (mut result, mut output) = match stop {
            Stop::Exit { success: true } => (InstructionResult::Return, self.frame.output),
            Stop::Exit { success: false } => (InstructionResult::Revert, self.frame.output),
            Stop::Fault => (InstructionResult::Revert, Bytes::new()),
            Stop::OutOfInk => (InstructionResult::OutOfGas, Bytes::new()),
            Stop::OutOfStack => (InstructionResult::StackOverflow, Bytes::new()),
        };

        // A call costs at least what the EVM would charge for the memory of its output.
        let words = output.len().div_ceil(32) as u64;
        let ceiling = self.gas_limit.checked_sub(3 * words + words * words / 512);
        if ceiling.is_none() {
            (result, output) = (InstructionResult::OutOfGas, Bytes::new());
        }
        let mut gas = Gas::new(self.gas_limit);
        gas.set_remaining(ceiling.unwrap_or(0).min(self.frame.ink / INK_PER_GAS));
        gas.record_refund(self.frame.refund);
        Progress::Done(InterpreterResult::new(result, output, gas))
    }

    fn record_functions(&self, context: &mut Context) {
        let Some(costs) =
            context.chain.trace.as_mut().and_then(|trace| trace.frame().program.as_mut())
        else {
            return;
        };
        for (index, name) in &self.program.functions {
            let ink = self.read(&meter::function_counter(*index));
            costs.add_function(*index, name.as_deref(), ink as u64);
        }
    }

    fn host<'a>(&'a mut self, context: &'a mut Context) -> Host<'a> {
        Host { context, memory: self.memory.data_mut(&mut self.store), frame: &mut self.frame }
    }

    fn read(&self, name: &str) -> i64 {
        self.get(global(&self.store, self.instance, name))
    }

    fn get(&self, counter: Global) -> i64 {
        counter.get(&self.store).i64().expect("counters are i64")
    }

    fn set(&mut self, counter: Global, value: i64) {
        counter.set(&mut self.store, Val::I64(value)).expect("counters are mutable i64");
    }
}

fn global(store: &Store<Request>, instance: Instance, name: &str) -> Global {
    instance.get_global(store, name).expect("metering exports its counters")
}
