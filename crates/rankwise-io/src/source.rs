//! From a path or a stream to UTF-8 text or the rows of a sheet.

use crate::error::{Fault, ReadError, Result, quoted};
use crate::text::archive::{self, Unzipped};
use crate::text::lines::not_utf8;
use crate::text::record::Record;
use crate::text::stream::{Capped, HEAD_BYTES, Stream, peek, too_large};
use crate::text::workbook;
use crate::{MAX_UNPACKED_BYTES, ReadOptions};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

/// Where data come from.
pub struct Source<'a> {
    pub(crate) name: String,
    origin: Origin<'a>,
}

enum Origin<'a> {
    Path(PathBuf),
    Stream(Stream<'a>),
}

pub(crate) enum Content<'a> {
    /// UTF-8 text, and a copy of its beginning.
    Text {
        stream: Stream<'a>,
        head: String,
    },
    Sheet(Vec<Record>),
}

impl std::fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Source").field(&self.name).finish()
    }
}

/// Opens a file, and refuses a gzip file whose trailer already admits to being too large.
fn open_file(path: &Path) -> io::Result<Stream<'static>> {
    /// Deflate packs no tighter, so a smaller file with such a trailer is only damaged.
    const BEST_COMPRESSION: u64 = 1032;

    let mut file = std::fs::File::open(path)?;
    let length = file.metadata().map(|about| if about.is_file() { about.len() } else { 0 })?;
    if length > MAX_UNPACKED_BYTES / BEST_COMPRESSION {
        let mut magic = [0; 2];
        file.read_exact(&mut magic)?;
        let mut size = [0; 4];
        file.seek(SeekFrom::End(-4))?;
        file.read_exact(&mut size)?;
        file.rewind()?;
        if magic == GZIP_MAGIC && u64::from(u32::from_le_bytes(size)) > MAX_UNPACKED_BYTES {
            let message = format!("it is cut short, or {}", too_large());
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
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
        let mut stream = match self.origin {
            Origin::Path(path) => open_file(&path)?,
            Origin::Stream(stream) => stream,
        };
        let mut sheet = options.sheet.as_deref();
        let mut is_member = false;
        loop {
            let (head, mut whole) = gunzip(stream)?;
            if !head.starts_with(ZIP_MAGIC) {
                if sheet.is_some() {
                    let message = "--sheet applies only to an xlsx workbook, or to a file in a zip";
                    return Err(Fault::Option.says(message));
                }
                return decode(head, whole, options, notes);
            }
            let mut bytes = Vec::new();
            Capped::new(&mut whole).read_to_end(&mut bytes)?;
            match archive::open(bytes, sheet)? {
                Unzipped::Workbook(bytes) => {
                    return workbook::sheet(&bytes, sheet, options, notes).map(Content::Sheet);
                }
                Unzipped::Member(..) if is_member => {
                    return Err(Fault::Format.says("the zip file holds another; unpack it first"));
                }
                Unzipped::Member(name, member) => {
                    notes.push(format!("read {} from the zip file", quoted(&name)));
                    sheet.take_if(|wanted| name.to_lowercase().ends_with(&wanted.to_lowercase()));
                    stream = member;
                    is_member = true;
                }
            }
        }
    }
}

/// The beginning and the whole of a stream, unpacked if it is gzipped.
fn gunzip(stream: Stream<'_>) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let (head, stream) = peek(stream)?;
    if head.starts_with(&GZIP_MAGIC) {
        return peek(Box::new(Capped::new(flate2::read::MultiGzDecoder::new(stream))));
    }
    Ok((head, stream))
}

fn decode<'a>(
    mut head: Vec<u8>,
    mut stream: Stream<'a>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Content<'a>> {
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
    let head = String::from_utf8_lossy(&head).trim_start_matches('\u{feff}').into();
    Ok(Content::Text { stream, head })
}

fn not_text() -> ReadError {
    Fault::Format.says(
        "this is neither text nor an xlsx workbook; save it as CSV or as xlsx without a password",
    )
}

fn named_encoding(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        Fault::Option.says(format!(
            "there is no encoding named {}; try utf-8, utf-16le or windows-1252",
            quoted(label)
        ))
    })
}

fn choose_encoding(
    head: &[u8],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<&'static Encoding> {
    let stated = options.encoding.as_deref().map(named_encoding).transpose()?;
    let marked = Encoding::for_bom(head).map(|(encoding, _)| encoding);
    if let Some(encoding) = marked.or(stated) {
        return Ok(encoding);
    }

    // In UTF-16, most Latin letters have one zero byte, and always on the same side.
    let zeros =
        |offset: usize| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let is_one_sided = |many: usize, few: usize| 4 * many > head.len() && 20 * few < many;
    match (zeros(0), zeros(1)) {
        (0, 0) => {}
        (even, odd) if is_one_sided(odd, even) => return Ok(UTF_16LE),
        (even, odd) if is_one_sided(even, odd) => return Ok(UTF_16BE),
        _ => return Err(not_text()),
    }

    let valid = match std::str::from_utf8(head) {
        // A full head may well end inside a character.
        Err(error) if error.error_len().is_some() || head.len() < HEAD_BYTES => {
            &head[..error.valid_up_to()]
        }
        _ => return Ok(UTF_8),
    };
    let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count() as u64;
    // Western text has its accents one or two at a time; other scripts come in runs.
    if !valid.is_ascii() || head.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii())) {
        return Err(not_utf8().at(line));
    }
    notes.push(format!(
        "line {line} is not UTF-8, so the file was read as windows-1252; if names look wrong, pass --encoding"
    ));
    Ok(WINDOWS_1252)
}
