//! Reads text as any editor saves it, and writes files whole or not at all.

use std::{
    fs::File,
    io::{self, ErrorKind, Read, Write},
    path::Path,
};

use serde::de::DeserializeOwned;
use tempfile::NamedTempFile;

use crate::failure::{Exit, Failure, Result};

const MAX_BYTES: u64 = 4 << 20;

/// Reads UTF-8 or UTF-16, with or without a byte-order mark. Every line then ends in `\n`.
pub fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    (File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes)))
        .map_err(|error| unreadable(path, error))?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(unreadable(path, "it is larger than 4 MiB"));
    }
    let text = decode(bytes).map_err(|reason| unreadable(path, reason))?;
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    parse_json(&read_text(path)?).map_err(|reason| unreadable(path, reason))
}

/// An error names the member at fault. It does not quote the line, which in the wrong file could be a key.
pub fn parse_json<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    serde_json::from_str(text).map_err(|error| {
        if text.trim().is_empty() {
            return "it is empty".to_owned();
        }
        let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
        let start = &line[..line.floor_char_boundary(error.column())];
        let member = start.rsplit_once("\":").and_then(|(head, _)| head.rsplit_once('"'));
        let member = member.map(|(_, name)| format!(", near `{name}`")).unwrap_or_default();
        format!("{error}{member}{}", pasting_hint(line))
    })
}

/// What a line that does not parse may have picked up in a chat or a word processor.
pub fn pasting_hint(line: &str) -> &'static str {
    if line.starts_with("```") {
        ": remove the lines with ```"
    } else if line.contains(['\u{a0}', '\u{200b}', '\u{202f}']) {
        ": the line has a non-breaking or invisible space, so type it again"
    } else if line.contains(['“', '”', '‘', '’']) {
        ": the line has curly quotes, where straight ones belong"
    } else {
        ""
    }
}

pub fn unreadable(path: &Path, reason: impl std::fmt::Display) -> Failure {
    Exit::Usage.because(reason).trying_to(format_args!("read {}", path.display()))
}

fn decode(bytes: Vec<u8>) -> Result<String, String> {
    // Without a mark, UTF-16 shows in the zero beside a first character that is ASCII.
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => {
            return Err("it is neither UTF-8 nor UTF-16: save it as UTF-8".into());
        }
        [0xff, 0xfe, ..] | [_, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, _, ..] => u16::from_be_bytes,
        _ => {
            return String::from_utf8(bytes).map_err(|error| {
                let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                format!("line {} is not UTF-8: save the file as UTF-8", line_after(valid))
            });
        }
    };
    let (pairs, rest) = bytes.as_chunks();
    let text = String::from_utf16(&Vec::from_iter(pairs.iter().copied().map(unit))).ok();
    text.filter(|_| rest.is_empty()).ok_or_else(|| "it is damaged UTF-16".into())
}

/// The number of the line that goes on after `start`.
pub fn line_after(start: &[u8]) -> usize {
    start.split(|&byte| byte == b'\n').count()
}

/// Fails early where [`create`] would, before anybody types a password or signs.
pub fn ensure_absent(path: &Path) -> Result {
    match path.symlink_metadata() {
        Ok(_) => Err(unwritable(path, ErrorKind::AlreadyExists.into())),
        Err(_) => Ok(()),
    }
}

/// Writes a new file, with mode 0600. It never replaces one, which might be a key.
pub fn create(path: &Path, text: &str) -> Result {
    let written = staged(path, text).and_then(|file| Ok(file.persist_noclobber(path)?));
    written.map(drop).map_err(|error| unwritable(path, error))
}

/// Replaces a file in one step.
pub fn replace(path: &Path, text: &str) -> Result {
    let written = staged(path, text).and_then(|file| Ok(file.persist(path)?));
    written.map(drop).map_err(|error| unwritable(path, error))
}

/// Beside `path`, because a rename is atomic only within one file system.
fn staged(path: &Path, text: &str) -> io::Result<NamedTempFile> {
    let mut file = NamedTempFile::new_in(path.parent().unwrap_or(path))?;
    writeln!(file, "{text}")?;
    file.as_file().sync_all().map(|()| file)
}

fn unwritable(path: &Path, error: io::Error) -> Failure {
    let failure = match error.kind() {
        ErrorKind::AlreadyExists => Exit::Usage.because("it exists, and is left as it is"),
        // The error itself would name the temporary file.
        kind => Exit::Failed.because(kind),
    };
    failure.trying_to(format_args!("write {}", path.display()))
}
