//! One row of cells.

use super::cells::trim;

#[derive(Debug, Clone, Default)]
pub(crate) struct Record {
    pub(crate) line: u64,
    text: String,
    /// Each cell is followed by one byte that is not part of it.
    ends: Vec<u32>,
}

impl Record {
    pub(crate) fn new<'a>(line: u64, cells: impl IntoIterator<Item = &'a str>) -> Self {
        let mut record = Self { line, ..Self::default() };
        cells.into_iter().for_each(|cell| record.push(cell));
        record
    }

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

    /// Fills an empty record from a line without quotes.
    #[inline]
    pub(super) fn split(&mut self, line: &str, separator: u8) {
        self.text.push_str(line);
        self.ends.resize(line.len() + 1, 0);
        // Without a branch: cell widths vary too much to predict.
        let mut count = 0;
        for (byte, at) in line.bytes().zip(0..) {
            self.ends[count] = at;
            count += usize::from(byte == separator);
        }
        self.ends[count] = line.len() as u32;
        self.ends.truncate(count + 1);
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The cell as written; empty beyond the last.
    #[inline]
    pub(crate) fn raw(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else { return "" };
        let start = if index == 0 { 0 } else { self.ends[index - 1] as usize + 1 };
        &self.text[start..end as usize]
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

    /// The memory that the cells take.
    pub(crate) fn bytes(&self) -> usize {
        self.text.len() + size_of::<u32>() * self.ends.len()
    }
}
