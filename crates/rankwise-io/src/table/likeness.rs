//! How much some lists of numbers look like rankings.

use crate::text::ranks::comes_next;

/// How many lists of doubled ranks are of each kind. Each kind takes in the ones before it.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Likeness {
    /// 1 to k, each once.
    strict: usize,
    /// With ties that leave their positions free, as `1,2,2,4` does. Scores rarely do that.
    exact: usize,
    /// With any way of writing ties, or with skipped positions and hardly a tie.
    plausible: usize,
    /// The lists that hold anything.
    pub(crate) count: usize,
    /// The lists with at least two different ranks.
    ordered: usize,
    /// The lists with a tie.
    tied: usize,
}

impl Likeness {
    /// A 0 in a list is no rank. Ranks above `highest` make a list implausible.
    pub(crate) fn of(lists: impl Iterator<Item = Vec<u32>>, highest: u32) -> Self {
        let mut likeness = Self::default();
        for mut list in lists {
            list.retain(|&rank| rank > 0);
            list.sort_unstable();
            if let Some(&last) = list.last() {
                likeness.add(&list, last <= highest);
            }
        }
        likeness
    }

    fn add(&mut self, sorted: &[u32], is_in_range: bool) {
        /// In a long list, a few sloppy ties do not make the numbers scores.
        const LONG: usize = 8;
        const MOSTLY_DISTINCT: f64 = 0.7;

        let mut is_exact = true;
        let mut is_gapless = true;
        let mut above = 0;
        let mut previous = 0;
        let mut levels = 0;
        for group in sorted.chunk_by(|a, b| a == b) {
            let (rank, size) = (group[0], group.len() as u32);
            is_exact &= rank == 2 * (above + 1) || rank == 2 * above + size + 1;
            is_gapless &= comes_next(rank, size, above, previous);
            above += size;
            previous = rank;
            levels += 1;
        }
        let is_distinct = levels == sorted.len();
        let is_nearly_distinct =
            sorted.len() >= LONG && levels as f64 >= MOSTLY_DISTINCT * sorted.len() as f64;
        self.count += 1;
        self.strict += usize::from(is_exact && is_distinct);
        self.exact += usize::from(is_exact);
        self.plausible +=
            usize::from(is_in_range && (is_gapless || is_distinct || is_nearly_distinct));
        self.ordered += usize::from(levels > 1);
        self.tied += usize::from(!is_distinct);
    }

    fn share(self, part: usize) -> f64 {
        part as f64 / self.count.max(1) as f64
    }

    pub(crate) fn strict_share(self) -> f64 {
        self.share(self.strict)
    }

    pub(crate) fn exact_share(self) -> f64 {
        self.share(self.exact)
    }

    pub(crate) fn tied_share(self) -> f64 {
        self.share(self.tied)
    }

    /// Whether more than a few lists put one item above another.
    pub(crate) fn orders_items(self) -> bool {
        self.share(self.ordered) >= 0.1
    }

    /// Whether the lists could be rankings, with a few slips. Answers on a scale mostly could not.
    pub(crate) fn is_plausible(self) -> bool {
        self.share(self.plausible) > 0.5 && self.share(self.plausible + 1) >= 0.75
    }

    /// Whether lists of this length would hardly look so by chance. Two codes such as yes and no
    /// often would, and so would ties in a few lists.
    pub(crate) fn is_convincing(self, length: usize) -> bool {
        const FEWEST_WITH_TIES: usize = 4;
        self.orders_items()
            && match length {
                0..=2 => self.strict_share() >= 0.9,
                _ if self.strict_share() >= 0.5 => true,
                _ => self.exact_share() >= 0.9 && self.count >= FEWEST_WITH_TIES,
            }
    }
}
