//! The WASM opcodes that Stylus accepts: their ink, and their effect on the operand stack.

use wasmparser::Operator::{self, *};

use super::{Refusal, module::Module};

/// The ink of `op`, not counting the bytes that `memory.copy` and `memory.fill` move.
pub fn ink(op: &Operator, module: &Module) -> Result<u64, Refusal> {
    #[rustfmt::skip]
    let ink = match op {
        Nop | Unreachable | Block { .. } | Loop { .. } | Else | End | Return => 1,
        If { .. } | Br { .. } | BrIf { .. } => 765,
        BrTable { targets } => 2_400 + 325 * u64::from(targets.len()),
        Call { .. } => 3_800,
        CallIndirect { type_index, .. } => 13_610 + 650 * module.types[*type_index as usize].params().len() as u64,

        I32Const { .. } | I64Const { .. } => 1,
        Drop => 9,
        Select => 1_250,
        LocalGet { .. } | LocalTee { .. } => 75,
        LocalSet { .. } => 210,
        GlobalGet { .. } => 225,
        GlobalSet { .. } => 575,

        I32Load { .. } | I32Load8S { .. } | I32Load8U { .. } | I32Load16S { .. } | I32Load16U { .. } => 670,
        I64Load { .. } | I64Load8S { .. } | I64Load8U { .. } | I64Load16S { .. } | I64Load16U { .. }
        | I64Load32S { .. } | I64Load32U { .. } => 680,
        I32Store { .. } | I32Store8 { .. } | I32Store16 { .. } => 825,
        I64Store { .. } | I64Store8 { .. } | I64Store16 { .. } | I64Store32 { .. } => 950,
        MemoryCopy { .. } | MemoryFill { .. } => 950,
        MemorySize { .. } => 3_000,
        MemoryGrow { .. } => 8_050,

        I32Add | I32Sub | I32And | I32Or | I32Xor | I32Shl | I32ShrS | I32ShrU | I32Rotl | I32Rotr => 70,
        I64Add | I64Sub | I64And | I64Or | I64Xor | I64Shl | I64ShrS | I64ShrU | I64Rotl | I64Rotr => 100,
        I32Mul | I64Mul => 160,
        I32DivS | I32DivU | I32RemS | I32RemU => 1_120,
        I64DivS | I64DivU | I64RemS | I64RemU => 1_270,
        I32Eqz | I32Eq | I32Ne | I32LtS | I32LtU | I32LeS | I32LeU | I32GtS | I32GtU | I32GeS | I32GeU => 170,
        I64Eqz | I64Eq | I64Ne | I64LtS | I64LtU | I64LeS | I64LeU | I64GtS | I64GtU | I64GeS | I64GeU => 225,
        I32Clz | I32Ctz | I64Clz | I64Ctz => 210,
        I32Popcnt => 2_650,
        I64Popcnt => 6_000,
        I32WrapI64 | I64ExtendI32S | I64ExtendI32U
        | I32Extend8S | I32Extend16S | I64Extend8S | I64Extend16S | I64Extend32S => 100,

        _ => return Err(Refusal::new(format!("unsupported opcode {op:?}"))),
    };
    Ok(ink)
}

/// Whether `op` is the last of a basic block. Ink is paid a block at a time, in advance.
pub fn ends_basic_block(op: &Operator) -> bool {
    let branches = matches!(op, Br { .. } | BrIf { .. } | BrTable { .. } | If { .. } | Return);
    let is_branch_target = matches!(op, Loop { .. } | Else | End);
    branches || is_branch_target || matches!(op, Call { .. } | CallIndirect { .. })
}

/// Nitro's estimate of a function's tallest operand stack, which decides how deep a program can recurse.
#[derive(Default)]
pub struct OperandStack {
    height: u32,
    scopes: Vec<u32>,
    /// The greatest height so far.
    pub peak: u32,
}

impl OperandStack {
    /// Makes room for values that metering code holds for a moment.
    pub fn borrow(&mut self, values: u32) {
        self.change(values, values);
    }

    /// Follows `op`, which [`ink`] has accepted.
    pub fn apply(&mut self, op: &Operator, module: &Module) {
        let call =
            |ty: &wasmparser::FuncType| (ty.results().len() as u32, ty.params().len() as u32);
        match op {
            Block { blockty } | Loop { blockty } | If { blockty } => {
                self.change(0, matches!(op, If { .. }).into());
                self.change((*blockty != wasmparser::BlockType::Empty).into(), 0);
                self.scopes.push(self.height);
            }
            Else => self.height = self.scopes.last().copied().unwrap_or_default(),
            End => self.height = self.scopes.pop().unwrap_or_default(),
            Call { function_index } => {
                let (results, params) = call(module.function_type(*function_index));
                self.change(results, params);
            }
            CallIndirect { type_index, .. } => {
                let (results, params) = call(&module.types[*type_index as usize]);
                self.change(results, params + 1);
            }
            MemoryCopy { .. } | MemoryFill { .. } => {
                // The code that charges for the length sets it aside, and works above the other two operands.
                self.change(0, 1);
                self.change(4, 6);
            }
            _ => {
                let growth = growth(op);
                self.change(growth.max(0).unsigned_abs(), growth.min(0).unsigned_abs());
            }
        }
    }

    /// Results count before the operands go, as if both were held at once.
    fn change(&mut self, pushed: u32, popped: u32) {
        self.height += pushed;
        self.peak = self.peak.max(self.height);
        self.height = self.height.saturating_sub(popped);
    }
}

#[rustfmt::skip]
fn growth(op: &Operator) -> i32 {
    match op {
        I32Const { .. } | I64Const { .. } | LocalGet { .. } | GlobalGet { .. } | MemorySize { .. } => 1,

        Nop | Unreachable | Br { .. } | Return | LocalTee { .. } | MemoryGrow { .. }
        | I32Load { .. } | I32Load8S { .. } | I32Load8U { .. } | I32Load16S { .. } | I32Load16U { .. }
        | I64Load { .. } | I64Load8S { .. } | I64Load8U { .. } | I64Load16S { .. } | I64Load16U { .. }
        | I64Load32S { .. } | I64Load32U { .. }
        | I32Eqz | I32Clz | I32Ctz | I32Popcnt | I64Eqz | I64Clz | I64Ctz | I64Popcnt
        | I32WrapI64 | I64ExtendI32S | I64ExtendI32U
        | I32Extend8S | I32Extend16S | I64Extend8S | I64Extend16S | I64Extend32S => 0,

        Select | I32Store { .. } | I32Store8 { .. } | I32Store16 { .. }
        | I64Store { .. } | I64Store8 { .. } | I64Store16 { .. } | I64Store32 { .. } => -2,

        // Binary operators, conditional branches, `drop` and the setters.
        _ => -1,
    }
}
