//! Rewrites a module so that it counts its own ink and stack, and traps when either runs out.
//!
//! The counters are exported globals. The host sets them before a call, and reads them to tell why it trapped.

use wasm_encoder::{BlockType, CodeSection, InstructionSink, ValType};
use wasmparser::{FunctionBody, Operator};

use super::{
    Refusal,
    module::Module,
    opcodes::{self, OperandStack},
    sections::{Globals, assemble},
};

/// The ink that is left. Negative once it has run out.
pub const INK_LEFT: &str = "stylus_ink";
/// The words of stack that are left. Not positive once they have run out.
pub const STACK_LEFT: &str = "stylus_stack";

const BASIC_BLOCK_INK: u64 = 2_450;
const INK_PER_BYTE_MOVED: i64 = 100;

/// The export that holds the ink spent in a function, when profiling.
pub fn function_counter(function: u32) -> String {
    format!("stylus_ink_{function}")
}

/// A module that meters itself.
pub struct Metered {
    pub wasm: Vec<u8>,
    /// How many opcodes it has under Nitro's own metering. Activation charges for them.
    pub nitro_opcodes: usize,
}

/// Adds metering to `module`, and with `profiling` a counter for each function.
pub fn instrument(module: &Module, profiling: bool) -> Result<Metered, Refusal> {
    let mut globals = Globals::after(module);
    let ink = globals.add(ValType::I64, INK_LEFT.into());
    let stack = globals.add(ValType::I64, STACK_LEFT.into());
    let scratch = globals.add(ValType::I32, "stylus_scratch".into());
    let growth_payer = module.growth_payer()?;

    let mut code = CodeSection::new();
    let mut nitro_opcodes = 0;
    for (function, body) in (module.imports.len() as u32..).zip(&module.bodies) {
        let counter = profiling.then(|| globals.add(ValType::I64, function_counter(function)));
        let plan = Plan::of(module, body, growth_payer.is_some())?;
        nitro_opcodes += plan.nitro_opcodes;
        code.raw(
            &Writer { ink, stack, scratch, counter, growth_payer, out: Vec::new() }.body(&plan),
        );
    }

    Ok(Metered { wasm: assemble(module, &globals, &code)?, nitro_opcodes })
}

/// A function, cut into basic blocks and priced.
struct Plan<'a> {
    locals: &'a [u8],
    blocks: Vec<BasicBlock<'a>>,
    frame_words: u32,
    nitro_opcodes: usize,
}

#[derive(Default)]
struct BasicBlock<'a> {
    ink: u64,
    /// Each opcode with its encoding.
    ops: Vec<(Operator<'a>, &'a [u8])>,
}

impl<'a> Plan<'a> {
    fn of(module: &Module<'a>, body: &FunctionBody<'a>, can_grow: bool) -> Result<Self, Refusal> {
        let mut local_count = 0;
        for group in body.get_locals_reader()? {
            local_count += group?.0;
        }
        let mut reader = body.get_operators_reader()?;
        let locals = &module.wasm[body.range().start..reader.original_position()];

        let mut blocks = Vec::new();
        let mut block = BasicBlock::default();
        let mut operands = OperandStack::default();
        // Nitro's stack check on entry, and the `return` that it adds at the end.
        let mut nitro_opcodes = 12 + 5;
        while !reader.eof() {
            let (op, start) = reader.read_with_offset()?;
            if block.ops.is_empty() {
                block.ink = BASIC_BLOCK_INK;
                operands.borrow(2);
                nitro_opcodes += 12;
            }
            block.ink += opcodes::ink(&op, module)?;
            operands.apply(&op, module);
            nitro_opcodes += match op {
                Operator::MemoryCopy { .. } | Operator::MemoryFill { .. } => 18,
                Operator::MemoryGrow { .. } if can_grow => 5,
                Operator::Return => 5,
                _ => 1,
            };

            let is_last = opcodes::ends_basic_block(&op);
            block.ops.push((op, &module.wasm[start..reader.original_position()]));
            if is_last {
                blocks.push(std::mem::take(&mut block));
            }
        }

        Refusal::if_over(348, local_count as usize, "locals in a function")?;
        Refusal::if_over(4_096, operands.peak as usize, "values on a function's stack")?;
        Refusal::if_over(65_536, nitro_opcodes, "metered opcodes in a function")?;
        Ok(Self { locals, blocks, frame_words: operands.peak + local_count + 4, nitro_opcodes })
    }
}

/// Writes one metered function. Its fields are indices of globals, but for `growth_payer`, a function's.
struct Writer {
    ink: u32,
    stack: u32,
    scratch: u32,
    counter: Option<u32>,
    growth_payer: Option<u32>,
    out: Vec<u8>,
}

impl Writer {
    fn body(mut self, plan: &Plan) -> Vec<u8> {
        let Self { stack, scratch, .. } = self;
        let frame = i64::from(plan.frame_words);
        self.out.extend(plan.locals);
        self.add_to_stack(-frame);
        self.trap_if_below(stack, 1);

        for block in &plan.blocks {
            self.charge(|code| _ = code.i64_const(block.ink as i64));
            for (op, encoded) in &block.ops {
                match (op, self.growth_payer) {
                    (Operator::Return, _) => self.add_to_stack(frame),
                    (Operator::MemoryCopy { .. } | Operator::MemoryFill { .. }, _) => {
                        self.code().global_set(scratch).global_get(scratch);
                        self.charge(|code| {
                            code.global_get(scratch).i64_extend_i32_u();
                            code.i64_const(INK_PER_BYTE_MOVED).i64_mul();
                        });
                    }
                    (Operator::MemoryGrow { .. }, Some(payer)) => {
                        self.code().global_set(scratch).global_get(scratch);
                        self.code().global_get(scratch).call(payer);
                    }
                    _ => {}
                }
                self.out.extend(*encoded);
            }
        }

        // The frame is given back inside the final `end`, so a branch out of the function keeps it, as on Nitro.
        self.out.pop();
        self.add_to_stack(frame);
        self.code().end();
        self.out
    }

    /// Spends the ink that `amount` pushes.
    fn charge(&mut self, amount: impl Fn(&mut InstructionSink)) {
        let ink = self.ink;
        amount(self.code().global_get(ink));
        self.code().i64_sub().global_set(ink);
        self.trap_if_below(ink, 0);
        if let Some(counter) = self.counter {
            amount(self.code().global_get(counter));
            self.code().i64_add().global_set(counter);
        }
    }

    fn add_to_stack(&mut self, words: i64) {
        let stack = self.stack;
        self.code().global_get(stack).i64_const(words).i64_add().global_set(stack);
    }

    fn trap_if_below(&mut self, global: u32, least: i64) {
        self.code().global_get(global).i64_const(least).i64_lt_s();
        self.code().if_(BlockType::Empty).unreachable().end();
    }

    fn code(&mut self) -> InstructionSink<'_> {
        InstructionSink::new(&mut self.out)
    }
}
