//! A zip file: a workbook, or a wrapper around one table.

use super::cells::is_any_of;
use super::stream::{Capped, Stream};
use crate::error::{Fault, ReadError, Result, quoted, some_of};
use std::io::{self, Cursor, Read};
use zip::{CompressionMethod, ZipArchive};

pub(crate) enum Unzipped {
    Workbook(Vec<u8>),
    /// The one table's name and bytes.
    Member(String, Stream<'static>),
}

fn damaged(error: impl std::fmt::Display) -> ReadError {
    Fault::Format.says(format!(
        "this is not a readable xlsx workbook or zip file ({error}); save it again as xlsx or CSV"
    ))
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// Whether a member is a folder, a file system's litter, or the notes that come with a download.
fn is_packaging(path: &str) -> bool {
    let name = file_name(path);
    let (stem, ending) = name.rsplit_once('.').unwrap_or((name, ""));
    name.is_empty()
        || name.starts_with('.')
        || path.starts_with("__MACOSX/")
        || is_any_of(name, &["thumbs.db", "desktop.ini"])
        || is_any_of(stem, &["readme", "license", "licence"])
        || is_any_of(ending, &["md", "pdf", "png", "jpg", "html"])
}

/// The index of the member to read. `wanted` names it where there are several.
fn choose(names: &[String], wanted: Option<&str>) -> Result<usize> {
    let is_wanted = |name: &String| {
        wanted.is_some_and(|wanted| is_any_of(wanted, &[name.as_str(), file_name(name)]))
    };
    if let Some(index) = names.iter().position(is_wanted) {
        return Ok(index);
    }
    let tables: Vec<usize> = (0..names.len()).filter(|&at| !is_packaging(&names[at])).collect();
    let table_names: Vec<&String> = tables.iter().map(|&index| &names[index]).collect();
    match tables[..] {
        [] => {
            Err(Fault::Format.says("the zip file holds no table; check that it is the right one"))
        }
        [only] => Ok(only),
        _ => Err(Fault::Ambiguous.says(format!(
            "the zip file holds several files ({}); choose one with --sheet, or unpack it",
            some_of(&table_names)
        ))),
    }
}

pub(crate) fn open(bytes: Vec<u8>, wanted: Option<&str>) -> Result<Unzipped> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = archive.file_names().map(|name| name.map(String::from).map_err(damaged));
    let names = names.collect::<Result<Vec<String>>>()?;
    if names.iter().any(|name| name == "[Content_Types].xml" || name.starts_with("xl/workbook")) {
        return Ok(Unzipped::Workbook(archive.into_inner().into_inner()));
    }
    if names.iter().any(|name| name == "content.xml" || name.ends_with(".iwa")) {
        let other = "this is a document of another office program; save it as xlsx or CSV";
        return Err(Fault::Format.says(other));
    }

    let index = choose(&names, wanted)?;
    let name = &names[index];
    let member = archive.by_index_raw(index).map_err(damaged)?;
    let method = member.compression();
    if member.encrypted()
        || ![CompressionMethod::STORE, CompressionMethod::DEFLATE].contains(&method)
    {
        return Err(Fault::Format.says(format!(
            "{} has a password or an unusual compression; unpack it first",
            quoted(name)
        )));
    }
    let start = member.data_start().ok_or_else(|| damaged("a member has no data"))?;
    let packed_size = member.compressed_size();
    let checksum = member.crc32();
    drop(member);

    // The archive's own reader borrows it, and so cannot be handed on as a stream.
    let mut cursor = archive.into_inner();
    cursor.set_position(start);
    let packed = cursor.take(packed_size);
    let unpacked: Stream<'static> = if method == CompressionMethod::STORE {
        Box::new(packed)
    } else {
        Box::new(flate2::bufread::DeflateDecoder::new(packed))
    };
    let checked = Checked { inner: flate2::CrcReader::new(unpacked), checksum };
    Ok(Unzipped::Member(name.clone(), Box::new(Capped::new(checked))))
}

/// Fails at the end of a member whose checksum is wrong.
struct Checked {
    inner: flate2::CrcReader<Stream<'static>>,
    checksum: u32,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        if count == 0 && !buffer.is_empty() && self.inner.crc().sum() != self.checksum {
            return Err(io::Error::new(io::ErrorKind::InvalidData, "the checksum is wrong"));
        }
        Ok(count)
    }
}
