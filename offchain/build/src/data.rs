//! Turns a program's data segments into code.
//!
//! Stylus charges about 0.75 gas on every entry for each byte of data segment, and about 0.01 for
//! each byte that `i64.store` writes. Every call gets a new instance, so writing the same bytes at
//! the top of the entry point changes nothing that the program can see.

use anyhow::{Context, Result, bail, ensure};
use wasm_encoder::{CodeSection, Encode, Instruction, MemArg, Module, RawSection};
use wasmparser::{
    CodeSectionReader, DataKind, DataSectionReader, ExternalKind, Operator, Parser, Payload,
    TypeRef,
};

const ENTRY_POINT: &str = "user_entrypoint";

/// The same module with no data section, whose entry point first writes what that held.
pub fn into_stores(wasm: &[u8]) -> Result<Vec<u8>> {
    let payloads = Parser::new(0).parse_all(wasm).collect::<Result<Vec<_>, _>>()?;
    let mut memory = Vec::new();
    for payload in &payloads {
        match payload {
            Payload::DataSection(segments) => memory = initial_memory(segments.clone())?,
            Payload::StartSection { .. } => bail!("a start function would run before the stores"),
            _ => {}
        }
    }

    let mut module = Module::new();
    for payload in &payloads {
        match (payload, payload.as_section()) {
            (Payload::DataSection(_), _) | (_, None) => {}
            (Payload::CodeSectionStart { .. }, Some((_, range))) => {
                let reader = wasmparser::BinaryReader::new(&wasm[range], 0);
                let bodies = CodeSectionReader::new(reader)?;
                module.section(&with_prologue(bodies, entry_body(&payloads)?, &stores(&memory))?);
            }
            (_, Some((id, range))) => {
                module.section(&RawSection { id, data: &wasm[range] });
            }
        }
    }
    Ok(module.finish())
}

/// Memory up to the last byte that a segment sets.
fn initial_memory(segments: DataSectionReader<'_>) -> Result<Vec<u8>> {
    let mut memory = Vec::new();
    for segment in segments {
        let segment = segment?;
        let DataKind::Active { offset_expr, .. } = segment.kind else {
            bail!("a data segment is passive");
        };
        let Operator::I32Const { value } = offset_expr.get_operators_reader().read()? else {
            bail!("a data segment's offset is no constant");
        };
        let start = usize::try_from(value)?;
        let end = start + segment.data.len();
        memory.resize(memory.len().max(end), 0);
        memory[start..end].copy_from_slice(segment.data);
    }
    Ok(memory)
}

/// Memory starts out as zeros, so only the other words are written.
fn stores(memory: &[u8]) -> Vec<u8> {
    let mut code = Vec::new();
    for (offset, chunk) in (0..).step_by(8).zip(memory.chunks(8)) {
        let mut word = [0; 8];
        word[..chunk.len()].copy_from_slice(chunk);
        if word != [0; 8] {
            Instruction::I32Const(0).encode(&mut code);
            Instruction::I64Const(i64::from_le_bytes(word)).encode(&mut code);
            Instruction::I64Store(MemArg { offset, align: 3, memory_index: 0 }).encode(&mut code);
        }
    }
    code
}

/// The entry point's place among the bodies, which is its index less the imported functions.
fn entry_body(payloads: &[Payload<'_>]) -> Result<usize> {
    let (mut imported, mut index) = (0, None);
    for payload in payloads {
        match payload {
            Payload::ImportSection(imports) => {
                for import in imports.clone() {
                    imported += usize::from(matches!(import?.ty, TypeRef::Func(_)));
                }
            }
            Payload::ExportSection(exports) => {
                for export in exports.clone() {
                    let export = export?;
                    if export.name == ENTRY_POINT && export.kind == ExternalKind::Func {
                        index = Some(export.index as usize);
                    }
                }
            }
            _ => {}
        }
    }
    index.and_then(|index| index.checked_sub(imported)).context("it has no entry point")
}

fn with_prologue(
    bodies: CodeSectionReader<'_>,
    entry: usize,
    prologue: &[u8],
) -> Result<CodeSection> {
    ensure!(entry < bodies.count() as usize, "its entry point has no body");
    let mut section = CodeSection::new();
    for (place, body) in bodies.into_iter().enumerate() {
        let body = body?;
        let locals = body.get_operators_reader()?.original_position() - body.range().start;
        let (locals, code) = body.as_bytes().split_at(locals);
        section.raw(&[locals, if place == entry { prologue } else { &[] }, code].concat());
    }
    Ok(section)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn program(prologue: &str, data: &str) -> Vec<u8> {
        let text = format!(
            r#"(module (import "host" "call" (func)) (memory 1) (func nop)
                 (func (export "user_entrypoint") (local i32) {prologue} call 1) {data})"#
        );
        wat::parse_str(text).unwrap()
    }

    #[test]
    fn the_entry_point_writes_each_word_that_is_not_zero() {
        let data = r#"(data (i32.const 14) "\01\02\03") (data (i32.const 32) "\00") (data (i32.const 47) "\ff")"#;
        let stores = "(i64.store offset=8 (i32.const 0) (i64.const 0x0201000000000000))
                      (i64.store offset=16 (i32.const 0) (i64.const 3))
                      (i64.store offset=40 (i32.const 0) (i64.const 0xff00000000000000))";

        assert_eq!(into_stores(&program("", data)).unwrap(), program(stores, ""));
    }

    #[test]
    fn a_program_with_no_data_stays_as_it_is() {
        assert_eq!(into_stores(&program("", "")).unwrap(), program("", ""));
    }

    #[test]
    fn data_that_could_be_read_before_the_stores_is_refused() {
        for (fields, reason) in [("(start 1)", "start function"), (r#"(data "a")"#, "passive")] {
            let error = into_stores(&program("", fields)).unwrap_err();

            assert!(error.to_string().contains(reason), "{error}");
        }
    }
}
