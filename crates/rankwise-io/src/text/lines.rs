//! Text, line by line.

use super::stream::Stream;
use crate::MAX_LINE_BYTES;
use crate::error::{Fault, ReadError, Result};
use std::io::{BufRead, BufReader};

/// Numbered lines of bounded length, ended by LF, CRLF or CR.
pub(crate) struct Lines<'a> {
    reader: BufReader<Stream<'a>>,
    line: Vec<u8>,
    after_cr: bool,
    pub(crate) number: u64,
}

pub(crate) fn not_utf8() -> ReadError {
    Fault::Ambiguous.says(
        "the text is not UTF-8; save it as UTF-8, or name its encoding, as in --encoding windows-1251",
    )
}

pub(crate) fn too_long() -> ReadError {
    Fault::TooLarge.says(format!(
        "the row is longer than the limit of {} MiB; check its line ends and quotes",
        MAX_LINE_BYTES >> 20
    ))
}

impl<'a> Lines<'a> {
    pub(crate) fn new(stream: Stream<'a>) -> Self {
        Self {
            reader: BufReader::with_capacity(1 << 16, stream),
            line: Vec::new(),
            after_cr: false,
            number: 0,
        }
    }

    /// The next line with its number.
    pub(crate) fn next(&mut self) -> Result<Option<(u64, &str)>> {
        self.line.clear();
        loop {
            let buffer = self.reader.fill_buf()?;
            let Some(&first) = buffer.first() else {
                if self.line.is_empty() {
                    return Ok(None);
                }
                break;
            };
            let start = usize::from(std::mem::take(&mut self.after_cr) && first == b'\n');
            let end = memchr::memchr2(b'\n', b'\r', &buffer[start..]).map(|offset| start + offset);
            self.line.extend_from_slice(&buffer[start..end.unwrap_or(buffer.len())]);
            self.after_cr = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.reader.consume(used);
            if self.line.len() > MAX_LINE_BYTES {
                return Err(too_long().at(self.number + 1));
            }
            if end.is_some() {
                break;
            }
        }
        self.number += 1;
        let line = std::str::from_utf8(&self.line).map_err(|_| not_utf8().at(self.number))?;
        // Files joined end to end carry a byte-order mark in the middle, and old ones end in Ctrl-Z.
        let text = if line == "\x1a" { "" } else { line.trim_start_matches('\u{feff}') };
        Ok(Some((self.number, text)))
    }
}
