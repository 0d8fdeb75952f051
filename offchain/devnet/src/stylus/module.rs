//! Parses a program's WASM, and refuses what Nitro's activation refuses.

use std::{collections::BTreeMap, ops::Range};

use wasmparser::{
    Export, ExternalKind, FuncType, FunctionBody, KnownCustom, MemoryType, Name, NameSectionReader,
    Parser, Payload, TypeRef, ValType, Validator, WasmFeatures,
};

use super::{
    Refusal,
    host::{HOST_CALLS, HostCall},
};
use crate::pages::PAGE_LIMIT;

pub const ENTRY_POINT: &str = "user_entrypoint";
pub const MEMORY: &str = "memory";

/// Multi-value is left out although ArbOS 51 takes it: later versions do not, and Arbitrum One runs those.
const FEATURES: WasmFeatures = WasmFeatures::MUTABLE_GLOBAL
    .union(WasmFeatures::SIGN_EXTENSION)
    .union(WasmFeatures::BULK_MEMORY)
    .union(WasmFeatures::GC_TYPES);

/// A valid module. Its indices are in range, since it passed validation.
#[derive(Default)]
pub struct Module<'a> {
    pub wasm: &'a [u8],
    /// The id and contents of each section that is not a custom one.
    pub sections: Vec<(u8, Range<usize>)>,
    pub types: Vec<FuncType>,
    pub imports: Vec<&'static HostCall>,
    /// The type of each function, imports first.
    pub functions: Vec<u32>,
    pub bodies: Vec<FunctionBody<'a>>,
    pub globals: u32,
    pub names: BTreeMap<u32, &'a str>,
    /// The bytes that data segments put in memory.
    pub data_bytes: usize,
    /// The encoded size of each data segment.
    pub data_segments: Vec<usize>,
    /// The encoded size of each element segment.
    pub element_segments: Vec<usize>,
    exports: Vec<Export<'a>>,
    memory: Option<MemoryType>,
    table_entries: u64,
}

impl<'a> Module<'a> {
    pub fn parse(wasm: &'a [u8]) -> Result<Self, Refusal> {
        Validator::new_with_features(FEATURES).validate_all(wasm)?;
        let mut module = Self { wasm, ..Self::default() };
        for payload in Parser::new(0).parse_all(wasm) {
            module.read(payload?)?;
        }
        module.check_exports()?;
        module.check_limits()?;
        Ok(module)
    }

    pub fn function_type(&self, function: u32) -> &FuncType {
        &self.types[self.functions[function as usize] as usize]
    }

    /// The pages of memory that the program starts with.
    pub fn pages(&self) -> u64 {
        self.memory.map_or(0, |memory| memory.initial)
    }

    /// The import to call before `memory.grow`, unless the memory cannot grow.
    pub fn growth_payer(&self) -> Result<Option<u32>, Refusal> {
        if self.memory.is_some_and(|memory| memory.maximum == Some(memory.initial)) {
            return Ok(None);
        }
        let index = self.imports.iter().position(|import| import.name == "pay_for_memory_grow");
        let index = index.ok_or_else(|| Refusal::new("missing import pay_for_memory_grow"))?;
        Ok(Some(index as u32))
    }

    fn read(&mut self, payload: Payload<'a>) -> Result<(), Refusal> {
        if !matches!(payload, Payload::CustomSection(_)) {
            self.sections.extend(payload.as_section());
        }
        match payload {
            Payload::TypeSection(types) => {
                self.types = types.into_iter_err_on_gc_types().collect::<Result<_, _>>()?;
            }
            Payload::ImportSection(imports) => {
                for import in imports {
                    self.read_import(import?)?;
                }
            }
            Payload::FunctionSection(functions) => {
                for function in functions {
                    self.functions.push(function?);
                }
            }
            Payload::TableSection(tables) => {
                for table in tables {
                    self.table_entries += table?.ty.initial;
                }
            }
            Payload::MemorySection(memories) => {
                self.memory = memories.into_iter().next().transpose()?;
            }
            Payload::GlobalSection(globals) => self.globals = globals.count(),
            Payload::ExportSection(exports) => {
                self.exports = exports.into_iter().collect::<Result<_, _>>()?;
                let functions =
                    self.exports.iter().filter(|export| export.kind == ExternalKind::Func);
                for export in functions {
                    self.names.entry(export.index).or_insert(export.name);
                }
            }
            Payload::ElementSection(elements) => {
                for element in elements {
                    self.element_segments.push(element?.range.len());
                }
            }
            Payload::DataSection(segments) => {
                for segment in segments {
                    let segment = segment?;
                    self.data_bytes += segment.data.len();
                    self.data_segments.push(segment.range.len());
                }
            }
            Payload::CodeSectionEntry(body) => self.bodies.push(body),
            Payload::CustomSection(section) => {
                if let KnownCustom::Name(names) = section.as_known() {
                    self.read_names(names)?;
                }
            }
            Payload::Version { .. } | Payload::CodeSectionStart { .. } | Payload::End(_) => {}
            Payload::StartSection { .. } => return Err(Refusal::new("a start function")),
            Payload::DataCountSection { .. } => return Err(Refusal::new("a data count section")),
            _ => return Err(Refusal::new("an unsupported section")),
        }
        Ok(())
    }

    fn read_import(&mut self, import: wasmparser::Import<'a>) -> Result<(), Refusal> {
        let known = HOST_CALLS.iter().find(|call| call.name == import.name);
        let ("vm_hooks", Some(call), TypeRef::Func(ty)) = (import.module, known, import.ty) else {
            return Err(Refusal::new(format!("unknown import {}.{}", import.module, import.name)));
        };
        self.imports.push(call);
        self.functions.push(ty);
        Ok(())
    }

    fn read_names(&mut self, names: NameSectionReader<'a>) -> Result<(), Refusal> {
        for name in names {
            if let Name::Function(functions) = name? {
                for function in functions {
                    let function = function?;
                    self.names.insert(function.index, function.name);
                }
            }
        }
        Ok(())
    }

    fn check_exports(&self) -> Result<(), Refusal> {
        let find = |name, kind| {
            let export =
                self.exports.iter().find(|export| (export.name, export.kind) == (name, kind));
            export.ok_or_else(|| Refusal::new(format!("missing export {name}")))
        };
        find(MEMORY, ExternalKind::Memory)?;
        let entry_point = self.function_type(find(ENTRY_POINT, ExternalKind::Func)?.index);
        if *entry_point != FuncType::new([ValType::I32], [ValType::I32]) {
            return Err(Refusal::new(format!("wrong type for {ENTRY_POINT}")));
        }

        for export in &self.exports {
            Refusal::if_over(512, export.name.len(), "bytes in an export's name")?;
            let name = export.name.rsplit("__").next().unwrap_or_default();
            if name.starts_with("stylus") || self.imports.iter().any(|import| import.name == name) {
                return Err(Refusal::new(format!("reserved export {}", export.name)));
            }
        }
        Ok(())
    }

    /// Nitro counts the globals and exports that its metering adds: four of each.
    fn check_limits(&self) -> Result<(), Refusal> {
        Refusal::if_over(PAGE_LIMIT.into(), self.pages() as usize, "pages of memory")?;
        Refusal::if_over(513, self.imports.len(), "imports")?;
        Refusal::if_over(1_024 - 4, self.exports.len(), "exports")?;
        Refusal::if_over(32_768 - 4, self.globals as usize, "globals")?;
        Refusal::if_over(4_096, self.bodies.len(), "functions")?;
        Refusal::if_over(4_096, self.table_entries as usize, "table entries")?;
        Refusal::if_over(128, self.data_segments.len(), "data segments")?;
        Refusal::if_over(128, self.element_segments.len(), "element segments")?;
        Refusal::if_over(4_096, self.element_segments.iter().sum(), "bytes of element segments")
    }
}
