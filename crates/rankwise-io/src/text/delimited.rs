//! CSV and other text with a separator between cells.

use super::cells::BETTER;
use super::lines::{Lines, too_long};
use super::record::Record;
use super::stream::Stream;
use crate::error::{Fault, Result, check_items};
use crate::{MAX_LINE_BYTES, ReadOptions};
use csv_core::ReadFieldResult;
use std::collections::HashMap;

/// The lines that the separator is guessed from.
const SNIFFED_LINES: u64 = 200;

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

/// The lines that `separator` cuts into the commonest number of cells, plus those that it cuts at
/// all, for the sake of ragged orderings.
fn agreement(head: &str, separator: u8) -> usize {
    let mut text = Delimited::with(Box::new(head.as_bytes()), separator);
    let mut record = Record::default();
    let mut widths = HashMap::new();
    while text.lines.number < SNIFFED_LINES && text.next(&mut record).unwrap_or(false) {
        *widths.entry(record.len()).or_insert(0) += usize::from(record.len() > 1);
    }
    widths.values().max().unwrap_or(&0) + widths.values().sum::<usize>()
}

/// Whether the byte only occurs inside names, as in a lone column of `Tea > Jones, J. > Milk`.
fn is_inside_lists(head: &str, separator: u8) -> bool {
    let mut lines = head.lines().take(SNIFFED_LINES as usize);
    let cuts_list = |line: &&str| {
        line.split(char::from(separator)).filter(|cell| cell.contains(" > ")).count() > 1
    };
    let has_one_heading = lines.next().is_some_and(|first| !first.contains(char::from(separator)));
    let is_table_below = lines.clone().next().is_some_and(|second| !second.contains(BETTER));
    has_one_heading
        && !is_table_below
        && 4 * lines.clone().filter(cuts_list).count() > lines.count()
}

/// The separator that cuts the most lines into equally many cells.
fn sniff(head: &str) -> u8 {
    if let Some(declared) = head.lines().next().and_then(declared_separator) {
        return declared;
    }
    // Among equals the last wins.
    let scored = [b'|', b',', b';', b'\t'].map(|separator| (agreement(head, separator), separator));
    let (score, best) = scored.into_iter().max_by_key(|&(score, _)| score).unwrap_or_default();
    // Names hold spaces too, so those separate only where nothing else cuts more than two lines.
    let cuts_little = score <= 4;
    if cuts_little && !head.contains(BETTER) && agreement(head, b' ') > 2 * score {
        b' '
    } else if is_inside_lists(head, best) {
        b'\t'
    } else if score > 0 {
        best
    } else {
        b','
    }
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

    pub(super) fn separator(&self) -> u8 {
        self.separator
    }

    pub(super) fn next(&mut self, record: &mut Record) -> Result<bool> {
        let separator = self.separator;
        let (number, line) = loop {
            let Some((number, line)) = self.lines.next()? else { return Ok(false) };
            let is_declaration = number == 1 && declared_separator(line).is_some();
            if !line.trim_matches(' ').is_empty() && !is_declaration {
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
            record.split(line, separator);
        }
        check_items(record.len()).map_err(|error| error.at(number))?;
        Ok(true)
    }

    /// Feeds the parser line by line, so that a quote left open is noticed and lines keep their numbers.
    fn split_quoted(&mut self, mut line: String, record: &mut Record) -> Result<()> {
        let mut written = 0;
        let mut at_start = true;
        let mut opens_with_quote = false;
        loop {
            line.push('\n');
            let mut input = line.as_bytes();
            while !input.is_empty() {
                if std::mem::take(&mut at_start) {
                    // The parser takes a quote as such only at the very start of a cell.
                    let blanks = input.iter().take_while(|&&byte| byte == b' ').count();
                    opens_with_quote = input.get(blanks) == Some(&b'"');
                    if opens_with_quote || self.separator == b' ' {
                        input = &input[blanks..];
                    }
                }
                self.field.resize(self.field.len().max(written + input.len() + 1), 0);
                let (result, read, wrote) =
                    self.parser.read_field(input, &mut self.field[written..]);
                input = &input[read..];
                written += wrote;
                if let ReadFieldResult::Field { record_end } = result {
                    if written > 0 || opens_with_quote || self.separator != b' ' {
                        record.push(&String::from_utf8_lossy(&self.field[..written]));
                    }
                    if record_end {
                        return Ok(());
                    }
                    written = 0;
                    at_start = true;
                }
            }
            if written + record.bytes() > MAX_LINE_BYTES {
                return Err(too_long().at(record.line));
            }
            let Some((_, next)) = self.lines.next()? else {
                let unclosed = "a quote opens here and never closes; close it or remove it";
                return Err(Fault::Format.says(unclosed).at(record.line));
            };
            line = next.into();
        }
    }
}
