//! Puts a module back together, with new code and more globals.

use wasm_encoder::{
    CodeSection, ConstExpr, Encode, ExportKind, GlobalType, RawSection, SectionId, ValType,
};
use wasmparser::BinaryReader;

use super::{Refusal, module::Module};

/// The globals that metering adds, each with its export name. They go last, so no index changes.
pub struct Globals {
    first: u32,
    added: Vec<(ValType, String)>,
}

impl Globals {
    pub fn after(module: &Module) -> Self {
        Self { first: module.globals, added: Vec::new() }
    }

    pub fn add(&mut self, ty: ValType, name: String) -> u32 {
        self.added.push((ty, name));
        self.first + self.added.len() as u32 - 1
    }

    /// The global section: the entries of `section`, then the new ones.
    fn declare(&self, section: &[u8]) -> Result<Vec<u8>, Refusal> {
        let mut out = self.make_room(section)?;
        for &(val_type, _) in &self.added {
            GlobalType { val_type, mutable: true, shared: false }.encode(&mut out);
            match val_type {
                ValType::I32 => ConstExpr::i32_const(0).encode(&mut out),
                _ => ConstExpr::i64_const(0).encode(&mut out),
            }
        }
        Ok(out)
    }

    /// The export section: the entries of `section`, then the new ones.
    fn export(&self, section: &[u8]) -> Result<Vec<u8>, Refusal> {
        let mut out = self.make_room(section)?;
        for (index, (_, name)) in (self.first..).zip(&self.added) {
            name.encode(&mut out);
            ExportKind::Global.encode(&mut out);
            index.encode(&mut out);
        }
        Ok(out)
    }

    /// Copies `section` with a count that includes the new entries.
    fn make_room(&self, section: &[u8]) -> Result<Vec<u8>, Refusal> {
        let mut reader = BinaryReader::new(section, 0);
        let mut out = Vec::new();
        (reader.read_var_u32()? + self.added.len() as u32).encode(&mut out);
        out.extend(&section[reader.current_position()..]);
        Ok(out)
    }
}

/// `module` with `globals` added and exported, and with `code` in place of its own.
pub fn assemble(
    module: &Module,
    globals: &Globals,
    code: &CodeSection,
) -> Result<Vec<u8>, Refusal> {
    const GLOBAL: u8 = SectionId::Global as u8;
    const EXPORT: u8 = SectionId::Export as u8;
    const CODE: u8 = SectionId::Code as u8;

    let mut out = wasm_encoder::Module::new();
    // Globals come just before exports. A module always has the second, and may lack the first.
    let mut old_globals: &[u8] = &[0];
    for (id, range) in module.sections.iter().cloned() {
        let data = &module.wasm[range];
        match id {
            GLOBAL => old_globals = data,
            EXPORT => {
                out.section(&RawSection { id: GLOBAL, data: &globals.declare(old_globals)? });
                out.section(&RawSection { id: EXPORT, data: &globals.export(data)? });
            }
            CODE => _ = out.section(code),
            _ => _ = out.section(&RawSection { id, data }),
        }
    }
    Ok(out.finish())
}
