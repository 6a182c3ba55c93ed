//! From a path or a stream to UTF-8 text or a workbook.

use crate::error::{Fault, Result, quoted};
use crate::{MAX_UNPACKED_BYTES, ReadOptions};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::PathBuf;

/// Where data come from.
pub struct Source<'a> {
    pub(crate) name: String,
    origin: Origin<'a>,
}

enum Origin<'a> {
    Path(PathBuf),
    Stream(Stream<'a>),
}

pub(crate) type Stream<'a> = Box<dyn Read + Send + 'a>;

pub(crate) enum Content<'a> {
    /// UTF-8 text, and a copy of its beginning.
    Text(Stream<'a>, String),
    Workbook(Vec<u8>),
}

impl std::fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Source").field(&self.name).finish()
    }
}

const HEAD_BYTES: u64 = 1 << 20;

/// The beginning of a stream, and the whole stream again.
fn peek(mut stream: Stream<'_>) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut head = Vec::new();
    stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}

pub(crate) fn too_large() -> io::Error {
    let message = format!(
        "it unpacks to more than the limit of {} GiB; unpack it or save it as CSV first",
        MAX_UNPACKED_BYTES >> 30
    );
    io::Error::new(io::ErrorKind::FileTooLarge, message)
}

/// Fails past the limit on unpacked size, where `take` would end quietly.
struct Capped<R>(R, u64);

impl<R: Read> Read for Capped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1 += count as u64;
        if self.1 > MAX_UNPACKED_BYTES { Err(too_large()) } else { Ok(count) }
    }
}

/// Opens a file, and refuses a gzip file whose trailer already admits to being too large.
fn open_file(path: &PathBuf) -> io::Result<Stream<'static>> {
    let mut file = std::fs::File::open(path)?;
    let length = file.metadata().map(|about| if about.is_file() { about.len() } else { 0 })?;
    // Deflate packs at most 1032 to 1, so a smaller file with such a trailer is only damaged.
    if length * 1032 > MAX_UNPACKED_BYTES {
        let (mut magic, mut size) = ([0; 2], [0; 4]);
        file.read_exact(&mut magic)?;
        file.seek(SeekFrom::End(-4))?;
        file.read_exact(&mut size)?;
        file.rewind()?;
        if magic == [0x1f, 0x8b] && u64::from(u32::from_le_bytes(size)) > MAX_UNPACKED_BYTES {
            return Err(io::Error::new(
                io::ErrorKind::FileTooLarge,
                format!("it is cut short, or {}", too_large()),
            ));
        }
    }
    Ok(Box::new(file))
}

impl<'a> Source<'a> {
    /// A file.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self { name: path.display().to_string(), origin: Origin::Path(path) }
    }

    /// A stream, with a name for messages.
    pub fn reader(name: impl Into<String>, reader: impl Read + Send + 'a) -> Self {
        Self { name: name.into(), origin: Origin::Stream(Box::new(reader)) }
    }

    /// Bytes in memory, with a name for messages.
    pub fn bytes(name: impl Into<String>, bytes: impl AsRef<[u8]> + Send + 'a) -> Self {
        Self::reader(name, Cursor::new(bytes))
    }

    pub(crate) fn open(
        self,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Content<'a>> {
        let (mut head, mut stream) = peek(match self.origin {
            Origin::Path(path) => open_file(&path)?,
            Origin::Stream(stream) => stream,
        })?;
        if head.starts_with(&[0x1f, 0x8b]) {
            (head, stream) = peek(Box::new(Capped(flate2::read::MultiGzDecoder::new(stream), 0)))?;
        }
        if head.starts_with(b"PK\x03\x04") {
            let mut bytes = Vec::new();
            Capped(stream, 0).read_to_end(&mut bytes)?;
            return Ok(Content::Workbook(bytes));
        }
        if options.sheet.is_some() {
            return Err(Fault::Option.says("--sheet applies only to an xlsx workbook"));
        }
        let encoding = choose_encoding(&head, options, notes)?;
        if encoding != UTF_8 {
            let decoder = encoding_rs_io::DecodeReaderBytesBuilder::new()
                .encoding(Some(encoding))
                .bom_override(true)
                .build(stream);
            (head, stream) = peek(Box::new(decoder))?;
        }
        if head.contains(&0) || head.starts_with(b"%PDF") {
            return Err(not_text());
        }
        Ok(Content::Text(
            stream,
            String::from_utf8_lossy(&head).trim_start_matches('\u{feff}').into(),
        ))
    }
}

fn not_text() -> crate::ReadError {
    Fault::Format.says(
        "this is neither text nor an xlsx workbook; save it as CSV or as xlsx without a password",
    )
}

fn choose_encoding(
    head: &[u8],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<&'static Encoding> {
    let unknown = |label: &str| {
        Fault::Option.says(format!(
            "there is no encoding named {}; try utf-8, utf-16le or windows-1252",
            quoted(label)
        ))
    };
    let stated = options.encoding.as_ref().map(|label| {
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| unknown(label))
    });
    if let Some(encoding) = Encoding::for_bom(head).map(|marked| marked.0).or(stated.transpose()?) {
        return Ok(encoding);
    }
    let zeros =
        |offset: usize| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (0, 0) => {}
        (even, odd) if 4 * odd > head.len() && 20 * even < odd => return Ok(UTF_16LE),
        (even, odd) if 4 * even > head.len() && 20 * odd < even => return Ok(UTF_16BE),
        _ => return Err(not_text()),
    }
    let valid = match std::str::from_utf8(head) {
        Err(error) if error.error_len().is_some() || (head.len() as u64) < HEAD_BYTES => {
            &head[..error.valid_up_to()]
        }
        _ => return Ok(UTF_8),
    };
    let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count() as u64;
    // Western text has its accents one or two at a time; other scripts come in runs.
    if !valid.is_ascii() || head.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii())) {
        return Err(not_utf8().at(line));
    }
    notes.push(format!("line {line} is not UTF-8, so the file was read as windows-1252; if names look wrong, pass --encoding"));
    Ok(WINDOWS_1252)
}

pub(crate) fn not_utf8() -> crate::ReadError {
    Fault::Ambiguous.says("the text is not UTF-8; save it as UTF-8, or name its encoding, as in --encoding windows-1251")
}
