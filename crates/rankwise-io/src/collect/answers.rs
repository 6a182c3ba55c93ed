//! Answers as read, end to end in one allocation.

use super::judges::JudgeId;

/// What the entries of a part are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// (item, position) in rising position, with no position left free.
    Ranked,
    /// The same, but some positions are skipped that ties do not explain.
    Skipping,
    /// (winner, loser).
    Compared,
}

impl Form {
    pub(crate) fn of_ranks(skips: bool) -> Self {
        if skips { Self::Skipping } else { Self::Ranked }
    }
}

/// One block of one answer.
#[derive(Debug, Clone, Copy)]
pub(super) struct Part<'a> {
    pub(super) entries: &'a [(u32, u32)],
    pub(super) form: Form,
}

/// What the parts of an answer share.
#[derive(Debug, Clone, Copy)]
pub(super) struct Head {
    pub(super) weight: f64,
    pub(super) line: u64,
    pub(super) judge: JudgeId,
}

/// Each answer has one part for each block. Parts after the last head belong to an open answer.
#[derive(Debug, Default)]
pub(super) struct Answers {
    entries: Vec<(u32, u32)>,
    /// Where each part ends in `entries`.
    parts: Vec<(usize, Form)>,
    pub(super) heads: Vec<Head>,
}

impl Answers {
    #[inline]
    fn start_of(&self, part: usize) -> usize {
        part.checked_sub(1).map_or(0, |before| self.parts[before].0)
    }

    #[inline]
    pub(super) fn part(&self, answer: usize, block: usize, n_blocks: usize) -> Part<'_> {
        let index = answer * n_blocks + block;
        let (end, form) = self.parts[index];
        Part { entries: &self.entries[self.start_of(index)..end], form }
    }

    pub(super) fn parts(&self, answer: usize, n_blocks: usize) -> impl Iterator<Item = Part<'_>> {
        (0..n_blocks).map(move |block| self.part(answer, block, n_blocks))
    }

    #[inline]
    pub(super) fn push_part(&mut self, Part { entries, form }: Part<'_>) {
        self.entries.extend_from_slice(entries);
        self.parts.push((self.entries.len(), form));
    }

    pub(super) fn n_entries(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(super) fn open_answer_is_blank(&self, n_blocks: usize) -> bool {
        self.entries.len() == self.start_of(self.heads.len() * n_blocks)
    }

    pub(super) fn discard_open_answer(&mut self, n_blocks: usize) {
        self.parts.truncate(self.heads.len() * n_blocks);
        self.entries.truncate(self.start_of(self.parts.len()));
    }

    /// Keeps the allocation.
    pub(super) fn clear(&mut self) {
        self.entries.clear();
        self.parts.clear();
        self.heads.clear();
    }
}
