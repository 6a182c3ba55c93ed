//! Rows of cells, from delimited text or from a sheet.

use super::cells::trim;
use super::lines::{Lines, too_long};
use crate::error::{Fault, Result, check_items};
use crate::source::Stream;
use crate::{MAX_LINE_BYTES, ReadOptions};
use csv_core::ReadFieldResult;
use std::collections::HashMap;

#[derive(Debug, Clone, Default)]
pub(crate) struct Record {
    pub(crate) line: u64,
    text: String,
    /// Each cell is followed by one byte that is not part of it.
    ends: Vec<u32>,
}

impl Record {
    pub(crate) fn clear(&mut self, line: u64) {
        self.line = line;
        self.text.clear();
        self.ends.clear();
    }

    pub(crate) fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len() as u32);
        self.text.push(',');
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The cell as written; empty beyond the last.
    #[inline]
    pub(crate) fn raw(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else { return "" };
        &self.text[if index == 0 { 0 } else { self.ends[index - 1] as usize + 1 }..end as usize]
    }

    /// The cell without stray spaces.
    #[inline]
    pub(crate) fn cell(&self, index: usize) -> &str {
        trim(self.raw(index))
    }

    pub(crate) fn cells(
        &self,
    ) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator + Clone {
        (0..self.len()).map(|index| self.cell(index))
    }

    pub(crate) fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells().filter(|cell| !cell.is_empty())
    }

    /// The number of cells up to the last that is filled.
    pub(crate) fn extent(&self) -> usize {
        self.cells().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.text.len() + 4 * self.ends.len()
    }
}

pub(crate) enum Records<'a> {
    Text(Box<Delimited<'a>>),
    Sheet(std::vec::IntoIter<Record>),
}

impl Records<'_> {
    /// Reads the next record that is not an empty line. False at the end.
    pub(crate) fn next(&mut self, record: &mut Record) -> Result<bool> {
        match self {
            Self::Text(text) => text.next(record),
            Self::Sheet(rows) => Ok(rows.next().map(|row| *record = row).is_some()),
        }
    }

    /// The separator, if this is text.
    pub(crate) fn separator(&self) -> Option<u8> {
        if let Self::Text(text) = self { Some(text.separator) } else { None }
    }
}

pub(crate) struct Delimited<'a> {
    lines: Lines<'a>,
    separator: u8,
    parser: csv_core::Reader,
    field: Vec<u8>,
}

/// Excel's way for a file to state its separator.
fn declared_separator(line: &str) -> Option<u8> {
    let rest = line.trim_matches('"').strip_prefix("sep=")?;
    rest.bytes().next().filter(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric())
}

/// The separator that cuts the most lines into equally many cells.
fn sniff(head: &str) -> u8 {
    let agreement = |separator: u8| {
        let (mut text, mut record) =
            (Delimited::with(Box::new(head.as_bytes()), separator), Record::default());
        let mut widths = HashMap::new();
        while text.lines.number < 200 && text.next(&mut record).unwrap_or(false) {
            *widths.entry(record.len()).or_insert(0) += usize::from(record.len() > 1);
        }
        // Lines that are cut at all count too, for the sake of ragged orderings.
        widths.values().max().unwrap_or(&0) + widths.values().sum::<usize>()
    };
    let declared = head.lines().next().and_then(declared_separator);
    let (score, best) = [b'|', b',', b';', b'\t']
        .map(|separator| (agreement(separator), separator))
        .into_iter()
        .max_by_key(|s| s.0)
        .unwrap_or_default();
    let spaced = score <= 4 && !head.contains('>') && agreement(b' ') > 2 * score;
    declared.unwrap_or(if spaced {
        b' '
    } else if score > 0 {
        best
    } else {
        b','
    })
}

impl<'a> Delimited<'a> {
    pub(crate) fn new(stream: Stream<'a>, head: &str, options: &ReadOptions) -> Result<Self> {
        let separator = options.separator.unwrap_or_else(|| sniff(head));
        if !separator.is_ascii() || b"\"\r\n".contains(&separator) {
            return Err(Fault::Option.says(
                "the separator must be one ASCII character other than a quote or a line end",
            ));
        }
        Ok(Self::with(stream, separator))
    }

    fn with(stream: Stream<'a>, separator: u8) -> Self {
        let parser = csv_core::ReaderBuilder::new().delimiter(separator).build();
        Self { lines: Lines::new(stream), separator, parser, field: Vec::new() }
    }

    fn next(&mut self, record: &mut Record) -> Result<bool> {
        let separator = self.separator;
        let (number, line) = loop {
            let Some((number, line)) = self.lines.next()? else { return Ok(false) };
            if !line.trim_matches(' ').is_empty()
                && (number > 1 || declared_separator(line).is_none())
            {
                break (number, line);
            }
        };
        record.clear(number);
        if memchr::memchr(b'"', line.as_bytes()).is_some() {
            let line = line.to_owned();
            self.split_quoted(line, record)?;
        } else if separator == b' ' {
            line.split_whitespace().for_each(|cell| record.push(cell));
        } else {
            record.text.push_str(line);
            record.ends.resize(line.len() + 1, 0);
            // Without a branch: cell widths vary too much to predict.
            let mut count = 0;
            for (byte, at) in line.bytes().zip(0..) {
                record.ends[count] = at;
                count += usize::from(byte == separator);
            }
            record.ends[count] = line.len() as u32;
            record.ends.truncate(count + 1);
        }
        check_items(record.len()).map_err(|error| error.at(number)).map(|()| true)
    }

    /// Feeds the parser line by line, so that a quote left open is noticed and lines keep their numbers.
    fn split_quoted(&mut self, mut line: String, record: &mut Record) -> Result<()> {
        let (mut written, mut at_start, mut opens_with_quote) = (0, true, false);
        loop {
            line.push('\n');
            let mut input = line.as_bytes();
            while !input.is_empty() {
                if std::mem::take(&mut at_start) {
                    let blanks = input.iter().take_while(|&&byte| byte == b' ').count();
                    opens_with_quote = input.get(blanks) == Some(&b'"');
                    input = &input
                        [if opens_with_quote || self.separator == b' ' { blanks } else { 0 }..];
                }
                self.field.resize(self.field.len().max(written + input.len() + 1), 0);
                let (result, read, wrote) =
                    self.parser.read_field(input, &mut self.field[written..]);
                (input, written) = (&input[read..], written + wrote);
                if let ReadFieldResult::Field { record_end } = result {
                    if written > 0 || opens_with_quote || self.separator != b' ' {
                        record.push(&String::from_utf8_lossy(&self.field[..written]));
                    }
                    (written, at_start) = (0, true);
                    if record_end {
                        return Ok(());
                    }
                }
            }
            if written + record.bytes() > MAX_LINE_BYTES {
                return Err(too_long().at(record.line));
            }
            let unclosed = || {
                Fault::Format
                    .says("a quote opens here and never closes; close it or remove it")
                    .at(record.line)
            };
            line = self.lines.next()?.ok_or_else(unclosed)?.1.into();
        }
    }
}
