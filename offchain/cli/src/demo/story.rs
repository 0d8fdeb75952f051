//! Prints a scenario, step by step.

use std::fmt::Display;

use serde::Serialize;

use crate::{
    failure::Result,
    output::{Output, note},
};

/// The steps that have been told.
pub struct Story {
    output: Output,
    steps: Vec<Step>,
}

#[derive(Serialize)]
pub struct Step {
    /// One word, such as `paid` or `refused`.
    verdict: &'static str,
    text: String,
    /// What the chain said.
    #[serde(skip_serializing_if = "Option::is_none")]
    detail: Option<String>,
}

impl Story {
    pub fn new(output: Output) -> Self {
        Self { output, steps: Vec::new() }
    }

    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub fn begin(&self, title: &str) -> Result {
        self.print(format!("\n{title}"))
    }

    pub fn tell(&mut self, verdict: &'static str, text: impl Display) -> Result {
        self.add(Step { verdict, text: text.to_string(), detail: None })
    }

    pub fn tell_with(
        &mut self,
        verdict: &'static str,
        text: impl Display,
        detail: impl Display,
    ) -> Result {
        self.add(Step { verdict, text: text.to_string(), detail: Some(detail.to_string()) })
    }

    fn add(&mut self, step: Step) -> Result {
        self.print(format!("  {:<9} {}", step.verdict, step.text))?;
        if let Some(detail) = &step.detail {
            self.print(format!("{:14}{detail}", ""))?;
        }
        self.steps.push(step);
        Ok(())
    }

    /// Under `--json`, stdout is kept for the one result.
    fn print(&self, line: String) -> Result {
        if self.output.json {
            note(line);
            return Ok(());
        }
        self.output.result(&(), line)
    }
}
