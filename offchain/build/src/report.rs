//! The table of sizes that a build prints.

use alloy_primitives::Address;
use anyhow::{Result, ensure};

use crate::{
    code::{MAX_CODE_BYTES, MAX_WASM_BYTES},
    wasm::Shape,
};

pub struct Row {
    pub name: &'static str,
    pub code_bytes: usize,
    pub wasm_bytes: usize,
    pub shape: Shape,
    pub address: Option<Address>,
}

pub fn print(rows: &[Row]) {
    println!("program                      code   spare    wasm  functions  pages  address");
    for Row { name, code_bytes, wasm_bytes, shape, address } in rows {
        let Shape { functions, pages } = shape;
        let spare = MAX_CODE_BYTES as i64 - *code_bytes as i64;
        let address = address.map_or("depends on the admin".into(), |address| address.to_string());
        println!(
            "{name:<26} {code_bytes:>6} {spare:>7} {wasm_bytes:>7} {functions:>10} \
             {pages:>6}  {address}"
        );
    }
}

pub fn ensure_within_limits(rows: &[Row]) -> Result<()> {
    let too_large = |row: &&Row| row.code_bytes > MAX_CODE_BYTES || row.wasm_bytes > MAX_WASM_BYTES;
    let names = rows.iter().filter(too_large).map(|row| row.name).collect::<Vec<_>>().join(", ");
    ensure!(
        names.is_empty(),
        "above {MAX_CODE_BYTES} bytes of code or {MAX_WASM_BYTES} of WASM: {names}"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_byte_above_either_limit_fails() {
        let fits = |code_bytes, wasm_bytes| {
            let shape = Shape::default();
            ensure_within_limits(&[Row {
                name: "it",
                code_bytes,
                wasm_bytes,
                shape,
                address: None,
            }])
            .is_ok()
        };

        assert!(fits(24_576, 131_072));
        assert!(!fits(24_577, 131_072));
        assert!(!fits(24_576, 131_073));
    }
}
