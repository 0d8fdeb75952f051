//! Builds Stile's programs, and writes their WASM, addresses and interfaces into `contracts/`.

mod code;
mod compile;
mod data;
mod optimise;
mod outputs;
mod programs;
mod report;
mod stamp;
mod wasm;
mod workspace;

use std::{fs, panic, thread};

use anyhow::{Context, Result, ensure};

pub use crate::{code::MAX_CODE_BYTES, programs::Program};
use crate::{
    compile::Compiler, optimise::Optimiser, outputs::Outputs, programs::STAGES, report::Row,
    stamp::Stamp, workspace::Workspace,
};

/// What to do with the programs once they are built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Write them into `contracts/`.
    Write,
    /// Compare them with `contracts/`.
    Check,
    /// Keep their function names, and write them into `target/named/`.
    Names,
}

/// Builds the programs named in `only`, or else all. Only a build of all is stamped.
///
/// # Errors
///
/// When a tool fails, a program is too large or not plain WASM, or a check finds a difference.
pub fn build(mode: Mode, only: &[String]) -> Result<()> {
    for name in only {
        ensure!(Program::all().any(|program| program.name == name), "no program is named {name}");
    }
    let workspace = Workspace::locate()?;
    // Taken first, so that a source edited during the build shows as stale.
    let whole = only.is_empty() && mode != Mode::Names;
    let stamp = whole.then(|| Stamp::of_inputs(&workspace)).transpose()?;

    let builder = Builder {
        workspace: &workspace,
        compiler: Compiler::new(&workspace)?,
        optimiser: Optimiser::new(&workspace, mode)?,
        mode,
    };
    let mut outputs = Outputs::new(&workspace.root, mode == Mode::Check);
    if mode != Mode::Names {
        outputs.put_interfaces()?;
    }
    let mut rows = Vec::new();
    for stage in STAGES {
        let wanted =
            |program: &&Program| only.is_empty() || only.iter().any(|it| it == program.name);
        let programs: Vec<_> = stage.iter().filter(wanted).collect();
        if !programs.is_empty() {
            for artifact in builder.build_stage(&programs)? {
                rows.push(builder.publish(&artifact, &mut outputs)?);
            }
        }
    }

    if mode == Mode::Names {
        println!("wrote {}", workspace.target.join(NAMED).display());
        return Ok(());
    }
    report::print(&rows);
    report::ensure_within_limits(&rows)?;
    if let Some(stamp) = stamp {
        outputs.prune()?;
        outputs.put(stamp::FILE, stamp.with_outputs(&workspace.root)?.text().as_bytes())?;
    }
    outputs.ensure_none_differ()
}

/// Checks, without compiling, that `contracts/` holds what the present sources were built to.
///
/// # Errors
///
/// Names the inputs or outputs that changed since the last whole build.
pub fn ensure_fresh() -> Result<()> {
    let workspace = Workspace::locate()?;
    Stamp::of_inputs(&workspace)?
        .with_outputs(&workspace.root)?
        .ensure_recorded(&workspace.root)?;
    let mut outputs = Outputs::new(&workspace.root, true);
    outputs.put_interfaces()?;
    outputs.ensure_none_differ()
}

/// Where [`Mode::Names`] writes, in the target directory.
const NAMED: &str = "named";

struct Builder<'a> {
    workspace: &'a Workspace,
    compiler: Compiler<'a>,
    optimiser: Optimiser<'a>,
    mode: Mode,
}

struct Artifact {
    program: &'static Program,
    wasm: Vec<u8>,
    compressed: Vec<u8>,
}

impl Builder<'_> {
    fn build_stage(&self, programs: &[&'static Program]) -> Result<Vec<Artifact>> {
        let compiled = self.compiler.compile(programs, self.mode == Mode::Names)?;
        thread::scope(|scope| {
            let threads: Vec<_> = (programs.iter().zip(&compiled))
                .map(|(program, wasm)| {
                    scope.spawn(move || self.finish(program, wasm).context(program.name))
                })
                .collect();
            (threads.into_iter())
                .map(|thread| thread.join().unwrap_or_else(|panic| panic::resume_unwind(panic)))
                .collect()
        })
    }

    fn finish(&self, program: &'static Program, compiled: &[u8]) -> Result<Artifact> {
        let optimised = self.optimiser.optimise(program, compiled)?;
        self.compiler.ensure_anonymous(&optimised)?;
        let wasm = data::into_stores(&optimised)?;
        wasm::ensure_plain(&wasm)?;
        let previous = fs::read(self.workspace.root.join(output_file(program, "br"))).ok();
        let compressed = code::compress(&wasm, previous)?;
        Ok(Artifact { program, wasm, compressed })
    }

    fn publish(&self, artifact: &Artifact, outputs: &mut Outputs<'_>) -> Result<Row> {
        let Artifact { program, wasm, compressed } = artifact;
        let code = code::code(compressed);
        let address = program.has_fixed_address().then(|| code::address(&code));
        if self.mode == Mode::Names {
            let stem = self.workspace.target.join(NAMED).join(program.name);
            workspace::write(&stem.with_extension("wasm"), wasm)?;
        } else {
            outputs.put(&output_file(program, "wasm"), wasm)?;
            outputs.put(&output_file(program, "br"), compressed)?;
            if let Some(address) = address {
                outputs.put(&output_file(program, "address"), format!("{address}\n").as_bytes())?;
            }
        }
        let (code_bytes, wasm_bytes, shape) = (code.len(), wasm.len(), wasm::shape(wasm)?);
        Ok(Row { name: program.name, code_bytes, wasm_bytes, shape, address })
    }
}

fn output_file(program: &Program, extension: &str) -> String {
    format!("contracts/wasm/{}.{extension}", program.name)
}
