use crate::text::cells::guarded;
use std::io::{self, Write};
use std::path::Path;

/// Writes rows as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe,
/// which the readers remove again.
#[doc(hidden)]
pub fn write_csv<R: IntoIterator<Item: AsRef<str>>>(
    out: impl Write,
    rows: impl IntoIterator<Item = R>,
) -> io::Result<()> {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(out);
    // Going through the csv crate's own conversion would hide a closed pipe from the caller.
    let plain = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    };
    for row in rows {
        let cells: Vec<String> = row.into_iter().map(|cell| guarded(cell.as_ref())).collect();
        writer.write_record(cells).map_err(plain)?;
    }
    writer.flush()
}

/// Replaces a file whole or not at all. A link is followed, and a device or pipe is written to.
#[doc(hidden)]
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = std::fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|about| !about.is_file()) {
        return std::fs::write(path, bytes);
    }
    let path = std::fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Created like any other file, since a temporary one would be readable by its owner alone.
    let mut file = tempfile::Builder::new()
        .prefix(".rankwise")
        .make_in(folder, |temporary| std::fs::File::create_new(temporary))?;
    if let Some(about) = existing {
        file.as_file().set_permissions(about.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}
