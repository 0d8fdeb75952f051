//! Records in the trace where each frame starts and ends.

use revm::{
    bytecode::opcode,
    handler::FrameResult,
    interpreter::{CallScheme, CreateScheme, FrameInput, interpreter_action::FrameInit},
};

use crate::{context::Context, trace::Frame};

/// Notes that a frame starts, if there is a trace.
pub fn enter(context: &mut Context, init: &FrameInit) {
    let Some(mut trace) = context.chain.trace.take() else { return };
    let frame = match &init.frame_input {
        FrameInput::Call(call) => Frame {
            opcode: match call.scheme {
                CallScheme::Call => opcode::CALL,
                CallScheme::CallCode => opcode::CALLCODE,
                CallScheme::DelegateCall => opcode::DELEGATECALL,
                CallScheme::StaticCall => opcode::STATICCALL,
            },
            caller: call.caller,
            address: call.target_address,
            code_address: call.bytecode_address,
            has_code: !call.known_bytecode.1.is_empty(),
            input: call.input.bytes(context),
            value: call.transfer_value().unwrap_or_default(),
            ..Frame::default()
        },
        FrameInput::Create(create) => Frame {
            opcode: if create.scheme() == CreateScheme::Create {
                opcode::CREATE
            } else {
                opcode::CREATE2
            },
            caller: create.caller(),
            value: create.value(),
            ..Frame::default()
        },
        FrameInput::Empty => Frame::default(),
    };
    trace.open.push(trace.frames.len());
    trace.frames.push(Frame { depth: init.depth, ..frame });
    context.chain.trace = Some(trace);
}

/// Notes that the running frame has ended, if there is a trace.
pub fn leave(context: &mut Context, result: &FrameResult) {
    let Some(trace) = &mut context.chain.trace else { return };
    let frame = trace.frame();
    match result {
        FrameResult::Call(call) => frame.is_precompile = call.was_precompile_called,
        FrameResult::Create(create) => {
            frame.address = create.address.unwrap_or_default();
            frame.code_address = frame.address;
        }
    }
    let end = result.interpreter_result();
    frame.result = end.result;
    frame.output = end.output.clone();
    frame.gas_used = if end.result.is_halt() { end.gas.limit() } else { end.gas.total_gas_spent() };
    trace.open.pop();
}
