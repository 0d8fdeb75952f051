//! A program that passed activation: its compiled module, and the costs that follow from its shape.

use std::{
    collections::BTreeMap,
    io::Read,
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use alloy_primitives::{B256, keccak256};
use wasmi::{CompilationMode, Engine, Extern, Func, FuncType, Instance, Store, Val};

use super::{MAX_STACK_DEPTH, PREFIX, host::HostCall, meter, module::Module};

const MAX_WASM_BYTES: usize = 128 * 1024;

/// Programs by code hash. Compiling depends on the code alone, so every chain in the process shares the work.
static COMPILED: Mutex<BTreeMap<B256, Arc<Program>>> = Mutex::new(BTreeMap::new());

/// Why code cannot be activated.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    /// It does not unpack, or not to 128 KiB or less.
    #[error("the code does not unpack")]
    Packing,
    /// Stylus does not accept the WASM.
    #[error("{0}")]
    Wasm(String),
}

impl Refusal {
    pub fn new(reason: impl Into<String>) -> Self {
        Self::Wasm(reason.into())
    }

    pub fn if_over(limit: usize, count: usize, what: &str) -> Result<(), Self> {
        if count > limit {
            return Err(Self::new(format!("too many {what}: {count} > {limit}")));
        }
        Ok(())
    }
}

impl From<wasmparser::BinaryReaderError> for Refusal {
    fn from(error: wasmparser::BinaryReaderError) -> Self {
        Self::new(error.to_string())
    }
}

impl From<wasmi::Error> for Refusal {
    fn from(error: wasmi::Error) -> Self {
        Self::new(error.to_string())
    }
}

/// What Nitro derives from a module at activation.
pub struct Costs {
    /// The part of the gas of every entry that depends on the program.
    pub cached_entry: u16,
    /// The same for the extra gas of an entry when it is not cached.
    pub uncached_entry: u16,
    /// The pages of memory that it starts with.
    pub pages: u16,
    /// The estimated size of its machine code, on which the data fee is charged.
    pub native_bytes: u32,
    /// The gas of compiling it.
    pub compile_gas: u64,
}

/// The host call at which a program has stopped, with its arguments.
pub type Request = Option<(&'static HostCall, Vec<Val>)>;

/// A compiled program.
pub struct Program {
    pub costs: Costs,
    pub wasm_hash: B256,
    /// The index and name of each function that it defines.
    pub functions: Vec<(u32, Option<String>)>,
    wasm: Vec<u8>,
    imports: Vec<&'static HostCall>,
    plain: wasmi::Module,
    profiling: OnceLock<wasmi::Module>,
}

impl Program {
    /// Compiles `code`, which [`super::is_program`], unless that was done before.
    pub fn load(code_hash: B256, code: &[u8]) -> Result<Arc<Self>, Refusal> {
        let compiled = || COMPILED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(program) = compiled().get(&code_hash) {
            return Ok(program.clone());
        }
        let program = Arc::new(Self::compile(unpack(code).ok_or(Refusal::Packing)?)?);
        compiled().insert(code_hash, program.clone());
        Ok(program)
    }

    /// A fresh instance. Each import suspends it, and leaves a [`Request`] in the store.
    pub fn instantiate(&self, profiling: bool) -> Result<(Store<Request>, Instance), Refusal> {
        let module = if profiling { self.profiling_module()? } else { &self.plain };
        let mut store = Store::new(module.engine(), None);
        let import = |call: &&'static HostCall| {
            let call = *call;
            let ty = FuncType::new(call.params.iter().copied(), call.results.iter().copied());
            Extern::Func(Func::new(&mut store, ty, move |mut caller, arguments, _| {
                *caller.data_mut() = Some((call, arguments.to_vec()));
                Err(wasmi::Error::i32_exit(0))
            }))
        };
        let imports: Vec<_> = self.imports.iter().map(import).collect();
        let instance = Instance::new(&mut store, module, &imports)?;
        Ok((store, instance))
    }

    fn compile(wasm: Vec<u8>) -> Result<Self, Refusal> {
        let module = Module::parse(&wasm)?;
        let metered = meter::instrument(&module, false)?;
        let name = |index| module.names.get(&index).map(|name| (*name).to_owned());
        let defined = module.imports.len() as u32..module.functions.len() as u32;
        let program = Self {
            costs: Costs::of(&module, metered.nitro_opcodes)?,
            wasm_hash: keccak256(&wasm),
            functions: defined.map(|index| (index, name(index))).collect(),
            imports: module.imports,
            plain: wasmi::Module::new(&engine(), metered.wasm)?,
            profiling: OnceLock::new(),
            wasm,
        };
        // Refuses imports of the wrong type, and segments that do not fit.
        program.instantiate(false)?;
        Ok(program)
    }

    fn profiling_module(&self) -> Result<&wasmi::Module, Refusal> {
        if let Some(module) = self.profiling.get() {
            return Ok(module);
        }
        let metered = meter::instrument(&Module::parse(&self.wasm)?, true)?;
        let module = wasmi::Module::new(self.plain.engine(), metered.wasm)?;
        Ok(self.profiling.get_or_init(|| module))
    }
}

impl Costs {
    /// Each term of Nitro's formulas is rounded down on its own.
    fn of(module: &Module, nitro_opcodes: usize) -> Result<Self, Refusal> {
        let term = |count: usize, per_100_000: u64| count as u64 * per_100_000 / 100_000;
        let bytes = module.wasm.len();
        let functions = module.bodies.len();
        let pages = module.pages();
        let elements: usize = module.element_segments.iter().sum();
        let segments = elements + module.data_segments.iter().sum::<usize>();
        // Nitro's metering adds four.
        let globals = module.globals as usize + 4;
        let signatures = (module.imports.len()..module.functions.len())
            .map(|function| module.function_type(function as u32))
            .map(|ty| ty.params().len() + ty.results().len())
            .sum();

        let cached_entry = term(functions, 13_420)
            + term(signatures, 89)
            + term(bytes, 122)
            + term(globals, 162_800)
            + term(segments, 75_244)
            + 5 * pages;
        let uncached_entry =
            term(functions, 825_200) + term(signatures, 105_900) + term(bytes, 12_860);
        let native_bytes = 512_000
            + term(functions, 99_682_900)
            + term(signatures, 1_141_600)
            + term(bytes, 626_280);
        let compile_microseconds = term(bytes, 31_733)
            + term(functions, 17_263)
            + term(module.data_bytes, 17_376)
            + term(elements, 17_376)
            + term(nitro_opcodes, 53_500)
            + 2_217 * pages;

        let too_costly = |_| Refusal::new("the cost of entering the program is too high");
        Ok(Self {
            cached_entry: cached_entry.try_into().map_err(too_costly)?,
            uncached_entry: uncached_entry.try_into().map_err(too_costly)?,
            pages: pages.try_into().map_err(too_costly)?,
            native_bytes: native_bytes.try_into().map_err(too_costly)?,
            compile_gas: 28 * compile_microseconds,
        })
    }
}

fn unpack(code: &[u8]) -> Option<Vec<u8>> {
    const NO_DICTIONARY: u8 = 0;
    let compressed = code.strip_prefix(&PREFIX)?.strip_prefix(&[NO_DICTIONARY])?;
    let mut wasm = Vec::new();
    let unpacker = brotli_decompressor::Decompressor::new(compressed, 4_096);
    unpacker.take(MAX_WASM_BYTES as u64 + 1).read_to_end(&mut wasm).ok()?;
    (wasm.len() <= MAX_WASM_BYTES).then_some(wasm)
}

fn engine() -> Engine {
    let mut config = wasmi::Config::default();
    // The module was validated before metering, and most calls run few of its functions.
    config.compilation_mode(CompilationMode::Lazy);
    // Wide enough that the program's own stack check always trips first.
    config.set_max_recursion_depth(MAX_STACK_DEPTH as usize).set_max_stack_height(64 << 20);
    Engine::new(&config)
}
