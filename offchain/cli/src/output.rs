//! Results go to stdout, as text or JSON. All else goes to stderr.

use std::{
    fmt::Display,
    io::{self, ErrorKind, Write},
};

use serde::Serialize;

use crate::failure::{Exit, Result};

#[derive(Clone, Copy)]
pub struct Output {
    pub json: bool,
}

impl Output {
    /// Prints a command's result: `value` as one line of JSON under `--json`, and else `text`.
    pub fn result(self, value: &impl Serialize, text: impl Display) -> Result {
        let line = match self.json {
            true => serde_json::to_string(value).map_err(|error| Exit::Failed.because(error))?,
            false => text.to_string(),
        };
        match writeln!(io::stdout(), "{line}") {
            // A reader such as `head` has seen all that it wants.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Exit::Failed.because(error).trying_to("print the result"))
            }
            _ => Ok(()),
        }
    }
}

/// Tells the person at the terminal. If nobody listens any more, the work goes on.
pub fn note(text: impl Display) {
    // In one write, or commands that share a terminal would cut into each other's lines.
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}
