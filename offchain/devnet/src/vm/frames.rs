//! Plugs Stylus into revm's loop over frames.
//!
//! revm opens and closes every frame, so value, checkpoints and depth work alike for both kinds of code. Only the
//! running of a frame differs.

use alloy_primitives::Address;
use revm::{
    context::{Evm, FrameStack},
    handler::{
        EthFrame, EvmTr, FrameInitOrResult, FrameResult, ItemOrResult,
        evm::{ContextDbError, FrameInitResult},
        instructions::EthInstructions,
    },
    interpreter::{
        CallScheme, FrameInput, InstructionResult, InterpreterAction, interpreter::EthInterpreter,
        interpreter_action::FrameInit,
    },
};

use super::{SPEC, precompiles::Precompiles, stepping, tracing};
use crate::{
    arbos,
    context::{Context, halt},
    stylus::{self, Progress, Suspended},
};

type Instructions = EthInstructions<EthInterpreter, Context>;
type Error = ContextDbError<Context>;

pub struct Machine {
    evm: Evm<Context, (), Instructions, Precompiles, EthFrame>,
    /// One for each frame on revm's stack.
    open: Vec<OpenFrame>,
}

struct OpenFrame {
    /// The account that it entered. A delegate call enters none.
    entered: Option<Address>,
    program: Option<Box<Suspended>>,
    callee_result: Option<FrameResult>,
}

impl Machine {
    pub fn new(context: Context, precompiles: Precompiles) -> Self {
        let instructions = Instructions::new_mainnet_with_spec(SPEC);
        Self { evm: Evm::new(context, instructions, precompiles), open: Vec::new() }
    }

    pub fn into_context(self) -> Context {
        self.evm.ctx
    }

    /// Runs the innermost frame until it ends or needs another.
    fn next_action(&mut self) -> InterpreterAction {
        let Evm { ctx: context, frame_stack, instruction, .. } = &mut self.evm;
        let frame = frame_stack.get();
        let inputs = match &frame.input {
            FrameInput::Call(inputs)
                if stylus::is_program(inputs.known_bytecode.1.original_byte_slice()) =>
            {
                inputs
            }
            _ if context.chain.trace.is_some() => {
                return stepping::run_evm(&mut frame.interpreter, instruction, context);
            }
            _ => {
                let (table, prices) = (instruction.instruction_table(), instruction.gas_table());
                return frame.interpreter.run_plain(table, prices, context);
            }
        };

        let account = Some(inputs.target_address);
        let reentrant = self.open.iter().filter(|open| open.entered == account).count() > 1;
        let open = self.open.last_mut().expect("a frame is running");
        let progress = match open.program.take().zip(open.callee_result.take()) {
            Some((program, result)) => program.resume(context, result),
            None => match arbos::active_program(context, inputs.known_bytecode.0) {
                Ok(entry) => stylus::start(context, inputs, entry, reentrant),
                Err(inactive) => Progress::Done(halt(context, inputs.gas_limit, inactive)),
            },
        };
        match progress {
            Progress::Done(result) => InterpreterAction::Return(result),
            Progress::Waiting(program, callee) => {
                open.program = Some(program);
                InterpreterAction::NewFrame(callee)
            }
        }
    }
}

impl EvmTr for Machine {
    type Context = Context;
    type Instructions = Instructions;
    type Precompiles = Precompiles;
    type Frame = EthFrame;

    fn all(&self) -> (&Context, &Instructions, &Precompiles, &FrameStack<EthFrame>) {
        self.evm.all()
    }

    fn all_mut(
        &mut self,
    ) -> (&mut Context, &mut Instructions, &mut Precompiles, &mut FrameStack<EthFrame>) {
        self.evm.all_mut()
    }

    fn frame_init(&mut self, init: FrameInit) -> Result<FrameInitResult<'_, EthFrame>, Error> {
        tracing::enter(&mut self.evm.ctx, &init);
        let started = self.evm.frame_init(init)?;
        if let ItemOrResult::Item(frame) = &started {
            let delegates = matches!(&frame.input, FrameInput::Call(call)
                if matches!(call.scheme, CallScheme::DelegateCall | CallScheme::CallCode));
            let entered = (!delegates).then_some(frame.interpreter.input.target_address);
            self.open.push(OpenFrame { entered, program: None, callee_result: None });
        }
        match started {
            ItemOrResult::Item(_) => Ok(ItemOrResult::Item(self.evm.frame_stack.get())),
            ItemOrResult::Result(result) => {
                tracing::leave(&mut self.evm.ctx, &result);
                Ok(ItemOrResult::Result(result))
            }
        }
    }

    fn frame_run(&mut self) -> Result<FrameInitOrResult<EthFrame>, Error> {
        let mut action = self.next_action();
        let frame = self.evm.frame_stack.get();

        // EIP-3541, but for Stylus programs.
        if let (FrameInput::Create(_), InterpreterAction::Return(end)) = (&frame.input, &mut action)
            && end.is_ok()
            && end.output.starts_with(&[0xEF])
            && !stylus::is_program(&end.output)
        {
            end.result = InstructionResult::CreateContractStartingWithEF;
        }

        let next = frame.process_next_action::<_, Error>(&mut self.evm.ctx, action)?;
        if let ItemOrResult::Result(result) = &next {
            frame.set_finished(true);
            self.open.pop();
            tracing::leave(&mut self.evm.ctx, result);
        }
        Ok(next)
    }

    fn frame_return_result(&mut self, result: FrameResult) -> Result<Option<FrameResult>, Error> {
        let Some(caller) = self.open.last_mut().filter(|open| open.program.is_some()) else {
            return self.evm.frame_return_result(result);
        };
        let frames = &mut self.evm.frame_stack;
        if frames.get().is_finished() {
            frames.pop();
        }
        frames.get().interpreter.memory.free_child_context();
        caller.callee_result = Some(result);
        Ok(None)
    }
}
