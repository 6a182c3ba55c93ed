//! What it means that a row leaves an item out, where the options do not say.
//!
//! The rows that leave items out are the evidence. If they list the first places, the rest come
//! last; if they skip places, the rest fill those. A few odd rows never decide for the whole file.

use super::answers::{Answers, Form};
use super::fold::Sums;
use crate::error::{Fault, Result};
use rankwise_data::{Rows, Unranked};

/// Up to this share, rows that differ from the others are slips, however many they are.
const RARE: f64 = 0.1;
/// Up to this share they are slips too, if they are only a handful or stand on ballots.
const FEW: f64 = 0.25;
const HANDFUL: usize = 5;

/// What a layout itself says about the items that a row does not list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unlisted {
    /// Nothing.
    Unsaid,
    /// Rows have this many places. With fewer than items, an empty one is no evidence of a gap.
    Places(usize),
    /// They were not seen, unless the options say otherwise: an empty score is not a low one.
    LikelyUnseen,
    /// The row says nothing about them, as a comparison does.
    Unseen,
}

/// The parts that list some of their block's items, but not all.
#[derive(Debug, Default)]
pub(super) struct ShortRows {
    count: usize,
    /// Those that skip positions.
    skipping: usize,
    /// Those of them that do not fit as positions with gaps.
    misfits: usize,
    pub(super) first_skipping_line: u64,
    /// Whether a block had more items than the layout has places.
    lacks_places: bool,
}

impl ShortRows {
    /// `sizes` holds each block's number of items.
    pub(super) fn new(answers: &Answers, folded: &[Sums], sizes: &[usize], says: Unlisted) -> Self {
        let lacks_places =
            matches!(says, Unlisted::Places(places) if sizes.iter().any(|&n| n > places));
        let mut found = Self { lacks_places, ..Self::default() };
        for (sums, &n) in folded.iter().zip(sizes) {
            found.count += sums.lengths.iter().take(n).skip(1).sum::<usize>();
        }
        for (answer, head) in answers.heads.iter().enumerate() {
            for (part, &n) in answers.parts(answer, sizes.len()).zip(sizes) {
                if !(1..n).contains(&part.entries.len()) {
                    continue;
                }
                found.count += 1;
                if part.form == Form::Skipping {
                    if found.skipping == 0 {
                        found.first_skipping_line = head.line;
                    }
                    found.skipping += 1;
                    let fits = Rows::new(n).push_ranks(part.entries, Unranked::Gaps).is_ok();
                    found.misfits += usize::from(!fits);
                }
            }
        }
        found
    }

    pub(super) fn exist(&self) -> bool {
        self.count > 0
    }

    /// The meaning that the rows show, and why. `first_skip` says where the first skipping row is.
    pub(super) fn meaning(
        &self,
        says: Unlisted,
        is_narrowed: bool,
        first_skip: &str,
    ) -> Result<(Unranked, String)> {
        let share = self.skipping as f64 / self.count.max(1) as f64;
        let tally = format!("{} of the {} that leave items out", self.skipping, self.count);
        if matches!(says, Unlisted::LikelyUnseen | Unlisted::Unseen) {
            return Ok((Unranked::Unknown, "not seen".into()));
        }
        if self.skipping == 0 {
            return Ok((Unranked::Last, "below all the listed ones".into()));
        }
        if share <= RARE || share <= FEW && (self.skipping <= HANDFUL || self.lacks_places) {
            let reason = format!(
                "below all the listed ones, and skipped positions were closed up, as few rows skip any ({tally}, first {first_skip})"
            );
            return Ok((Unranked::Last, reason));
        }
        if is_narrowed || self.misfits as f64 > FEW * self.skipping as f64 {
            let reason = format!(
                "not seen, as the ranks on {first_skip} skip positions and not all rows fit as gaps"
            );
            return Ok((Unranked::Unknown, reason));
        }
        if !self.lacks_places && (self.skipping > HANDFUL || share >= 0.5) {
            let reason = format!("filling the positions left free, as {first_skip} skips some");
            return Ok((Unranked::Gaps, reason));
        }
        Err(Fault::Ambiguous.says(format!(
            "some rows skip positions ({tally}, first {first_skip}); pass --unranked last if unlisted items come below the listed ones, --unranked gaps if they fill the free positions, or --unranked unknown if they were not seen"
        )))
    }
}
