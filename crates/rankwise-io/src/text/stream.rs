//! Streams of bytes, and the limit on what they unpack to.

use crate::MAX_UNPACKED_BYTES;
use std::io::{self, Cursor, Read};

pub(crate) type Stream<'a> = Box<dyn Read + Send + 'a>;

/// How much of a file is looked at to recognise its encoding and format.
pub(crate) const HEAD_BYTES: usize = 1 << 20;

/// The beginning of a stream, and the whole stream again.
pub(crate) fn peek(mut stream: Stream<'_>) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut head = Vec::new();
    stream.by_ref().take(HEAD_BYTES as u64).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}

/// Whether the file goes on after this head, from which a byte-order mark may have been taken.
pub(crate) fn is_cut(head: &str) -> bool {
    head.len() + '\u{feff}'.len_utf8() >= HEAD_BYTES
}

/// The lines of a head that hold something, without a last one that may have been cut.
pub(crate) fn whole_lines(head: &str) -> impl Iterator<Item = &str> + Clone {
    let end = if is_cut(head) { head.rfind(['\n', '\r']).unwrap_or(0) } else { head.len() };
    head[..end].split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty())
}

pub(crate) fn too_large() -> io::Error {
    let message = format!(
        "it unpacks to more than the limit of {} GiB; unpack it or save it as CSV first",
        MAX_UNPACKED_BYTES >> 30
    );
    io::Error::new(io::ErrorKind::FileTooLarge, message)
}

/// Fails past the limit on unpacked size, where `take` would end quietly.
pub(crate) struct Capped<R> {
    inner: R,
    count: u64,
}

impl<R> Capped<R> {
    pub(crate) fn new(inner: R) -> Self {
        Self { inner, count: 0 }
    }
}

impl<R: Read> Read for Capped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.count += count as u64;
        if self.count > MAX_UNPACKED_BYTES { Err(too_large()) } else { Ok(count) }
    }
}
