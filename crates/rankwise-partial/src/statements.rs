//! What a row says about pairs of items and about positions.

use crate::{Kind, Observation};
use rankwise_perm::raw;

impl Observation<'_> {
    /// Calls `visit(a, b)` for each pair that the row puts a above b. Two unlisted items say
    /// nothing about each other, and comparisons are taken as given, without their consequences.
    pub fn for_each_win(self, mut visit: impl FnMut(u32, u32)) {
        self.pairs().for_each(|(winner, loser)| visit(winner, loser));
        let mut below = self.listed();
        for (_, group) in self.groups() {
            below = &below[group.len()..];
            group.iter().for_each(|&a| below.iter().for_each(|&b| visit(a, b)));
        }
        if !self.kind.fixes_positions() || self.items.len() == self.n {
            return;
        }
        let (mut earliest, mut latest) = (raw::scratch(self.n), raw::scratch(self.n));
        self.windows(&mut earliest, &mut latest);
        let unlisted = self.unlisted();
        let (first_free, last_free) =
            (earliest[unlisted[0] as usize], latest[unlisted[0] as usize]);
        for &a in self.items {
            if latest[a as usize] < first_free {
                unlisted.iter().for_each(|&b| visit(a, b));
            } else if earliest[a as usize] > last_free {
                unlisted.iter().for_each(|&b| visit(b, a));
            }
        }
    }

    /// Calls `visit(a, b)` once for each pair of listed items that the row ties.
    pub fn for_each_tie(self, mut visit: impl FnMut(u32, u32)) {
        if matches!(self.kind, Kind::Tied | Kind::TiedSubset | Kind::Gaps) {
            for (_, group) in self.groups() {
                for (index, &a) in group.iter().enumerate() {
                    group[index + 1..].iter().for_each(|&b| visit(a, b));
                }
            }
        }
    }

    /// The items that [`listed`](Self::listed) leaves out, in rising order.
    pub fn unlisted(self) -> Vec<u32> {
        let mut listed = raw::scratch::<bool>(self.n);
        self.listed().iter().for_each(|&item| listed[item as usize] = true);
        (0..self.n as u32).filter(|&item| !listed[item as usize]).collect()
    }

    /// Calls `visit(items, first, shares)`: in a uniform draw among the completions, each of
    /// `items` has position `first + i` with probability `shares[i]`. Not for [`Kind::Pairs`].
    #[doc(hidden)]
    pub fn for_each_position(self, mut visit: impl FnMut(&[u32], usize, &[f64])) {
        let (n, k) = (self.n, self.listed().len());
        let mut free = vec![1.0 / (n - k).max(1) as f64; n];
        let mut shares = Vec::new();
        if self.kind.fixes_positions() {
            for (position, group) in self.groups() {
                free[position..][..group.len()].fill(0.0);
                shares.clear();
                shares.resize(group.len(), 1.0 / group.len() as f64);
                visit(group, position, &shares);
            }
        } else {
            free.fill(1.0 / n as f64);
            let mut ln_factorial = vec![0.0; n + 1];
            (2..=n).for_each(|m| ln_factorial[m] = ln_factorial[m - 1] + (m as f64).ln());
            let choose =
                |m: usize, r: usize| ln_factorial[m] - ln_factorial[r] - ln_factorial[m - r];
            for (first, group) in self.groups() {
                shares.clear();
                shares.resize(n - k + group.len(), 0.0);
                for place in first..first + group.len() {
                    for at in place..=place + n - k {
                        let ln =
                            choose(at, place) + choose(n - 1 - at, k - 1 - place) - choose(n, k);
                        shares[at - first] += ln.exp() / group.len() as f64;
                    }
                }
                visit(group, first, &shares);
            }
        }
        if k < n {
            visit(&self.unlisted(), 0, &free);
        }
    }
}
