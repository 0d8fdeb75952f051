//! Strips, checks and measures WASM modules.

use anyhow::{Context, Result};
use wasm_encoder::{Module, RawSection};
use wasmparser::{Parser, Payload, Validator, WasmFeatures};

/// What a program may use. The less, the likelier that every future Stylus version activates it.
const PLAIN: WasmFeatures = WasmFeatures::MUTABLE_GLOBAL
    .union(WasmFeatures::SIGN_EXTENSION)
    .union(WasmFeatures::BULK_MEMORY);

/// The parts of a module that each call pays for.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Shape {
    pub functions: u32,
    pub pages: u64,
}

/// Drops custom sections, and the data count section, which Stylus refuses.
pub fn strip(wasm: &[u8], keep_names: bool) -> Result<Vec<u8>> {
    let mut module = Module::new();
    for payload in Parser::new(0).parse_all(wasm) {
        let payload = payload?;
        let keep = match &payload {
            Payload::CustomSection(section) => keep_names && section.name() == "name",
            Payload::DataCountSection { .. } => false,
            _ => true,
        };
        if keep && let Some((id, range)) = payload.as_section() {
            module.section(&RawSection { id, data: &wasm[range] });
        }
    }
    Ok(module.finish())
}

pub fn ensure_plain(wasm: &[u8]) -> Result<()> {
    let validated = Validator::new_with_features(PLAIN).validate_all(wasm);
    validated.map(drop).context("not plain WASM (no floats, SIMD, reference types or multi-value)")
}

pub fn shape(wasm: &[u8]) -> Result<Shape> {
    let mut shape = Shape::default();
    for payload in Parser::new(0).parse_all(wasm) {
        match payload? {
            Payload::FunctionSection(functions) => shape.functions = functions.count(),
            Payload::MemorySection(memories) => {
                for memory in memories {
                    shape.pages += memory?.initial;
                }
            }
            _ => {}
        }
    }
    Ok(shape)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn module(fields: &str) -> Vec<u8> {
        wat::parse_str(format!("(module {fields})")).unwrap()
    }

    #[test]
    fn stripping_drops_names_unless_they_are_wanted() {
        let named = module("(func $named)");

        assert_eq!(strip(&named, false).unwrap(), module("(func)"));
        assert_eq!(strip(&named, true).unwrap(), named);
    }

    #[test]
    fn stripping_drops_the_data_count_section() {
        let mut counted = Module::new();
        counted.section(&wasm_encoder::DataCountSection { count: 0 });

        assert_eq!(strip(&counted.finish(), false).unwrap(), module(""));
    }

    #[test]
    fn only_plain_wasm_passes() {
        let copy = "(memory 1) (func (memory.copy (i32.const 0) (i32.const 0) (i32.const 0)))";
        ensure_plain(&module(copy)).unwrap();

        for fancy in [
            "(func (result f32) f32.const 1)",
            "(func (result i32 i32) i32.const 1 i32.const 2)",
            "(func (param externref))",
            "(func (param v128))",
        ] {
            assert!(ensure_plain(&module(fancy)).is_err(), "{fancy}");
        }
    }

    #[test]
    fn the_shape_counts_functions_and_pages() {
        let wasm = module("(memory 2) (func) (func) (func)");

        assert_eq!(shape(&wasm).unwrap(), Shape { functions: 3, pages: 2 });
    }
}
