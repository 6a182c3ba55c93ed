//! Errors, and the pieces that messages are made of.

use std::fmt;

/// The kind of a [`ReadError`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The file cannot be opened or read.
    Unreadable,
    /// The file as a whole is not ranking data in a known form.
    Format,
    /// The file can be read in more than one way; an option settles it.
    Ambiguous,
    /// An option does not apply to this file.
    Option,
    /// One row is wrong; [`skip_bad_rows`](crate::ReadOptions::skip_bad_rows) would set it aside.
    Row,
    /// The file is beyond a stated limit.
    TooLarge,
}

/// Why a file was not read: the place, the cause and the remedy.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    /// The kind of fault.
    pub fault: Fault,
    /// The file's name.
    pub file: String,
    /// The line, or a workbook's row, from 1.
    pub line: Option<u64>,
    /// The column's heading, or its number from 1.
    pub column: Option<String>,
    /// The cause and the remedy.
    pub message: String,
}

pub(crate) type Result<T> = std::result::Result<T, ReadError>;

impl Fault {
    pub(crate) fn says(self, message: impl Into<String>) -> ReadError {
        ReadError {
            fault: self,
            file: String::new(),
            line: None,
            column: None,
            message: message.into(),
        }
    }
}

impl ReadError {
    pub(crate) fn at(self, line: u64) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    pub(crate) fn in_column(self, column: &str) -> Self {
        Self { column: Some(column.into()), ..self }
    }
}

impl From<std::io::Error> for ReadError {
    fn from(error: std::io::Error) -> Self {
        use std::io::ErrorKind::*;
        match error.kind() {
            NotFound => Fault::Unreadable.says("there is no such file; check the path"),
            IsADirectory => Fault::Unreadable.says("this is a folder; name a file in it"),
            FileTooLarge => Fault::TooLarge.says(error.to_string()),
            _ => Fault::Unreadable.says(format!(
                "cannot be read ({error}); check that the file is whole and readable"
            )),
        }
    }
}

impl From<rankwise_data::DataError> for ReadError {
    fn from(error: rankwise_data::DataError) -> Self {
        let too_large = matches!(error, rankwise_data::DataError::TooManyItems(_));
        if too_large { Fault::TooLarge } else { Fault::Format }.says(error.to_string())
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        if let Some(column) = &self.column {
            write!(f, ", column {}", shorten(column))?;
        }
        write!(f, ": {}", self.message)?;
        if self.fault == Fault::Row {
            f.write_str(" (--skip-bad-rows sets such rows aside)")?;
        }
        Ok(())
    }
}

impl std::error::Error for ReadError {}

/// How many things of a list a message names.
pub(crate) const SHOWN: usize = 8;

pub(crate) fn shorten(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

/// A user's text for a message: in quotes, and not too long.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shorten(text))
}

/// The first few of a list, for a message.
pub(crate) fn some_of<T: ToString>(all: &[T]) -> String {
    first_of(all, all.len())
}

/// The first few of `total` things, of which `known` holds only the beginning.
pub(crate) fn first_of<T: ToString>(known: &[T], total: usize) -> String {
    let shown: Vec<String> =
        known.iter().take(SHOWN).map(|one| shorten(&one.to_string())).collect();
    match total - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A flag with its value, quoted so that it can be pasted into a shell.
pub(crate) fn flag(name: &str, value: &str) -> String {
    let is_safe = |c: char| c.is_alphanumeric() || "_-.,=:/+".contains(c);
    if value.starts_with('-') || value.is_empty() || !value.chars().all(is_safe) {
        let joint = if value.starts_with('-') { '=' } else { ' ' };
        return format!("--{name}{joint}'{}'", value.replace('\'', "'\\''"));
    }
    format!("--{name} {value}")
}

pub(crate) fn check_items(count: usize) -> Result<()> {
    if count <= crate::MAX_ITEMS {
        return Ok(());
    }
    Err(Fault::TooLarge.says(format!(
        "{count} items or columns are more than the limit of {}; check the file, or split it",
        crate::MAX_ITEMS
    )))
}
