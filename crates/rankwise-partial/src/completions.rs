use crate::{Kind, Observation, lattice::Lattice, walk::Rule};
use rankwise_perm::{Rankings, raw};

impl Observation<'_> {
    /// The logarithm of the number of completions. `None` only for pairs that leave too much open
    /// to count.
    pub fn ln_completions(self) -> Option<f64> {
        if self.kind() != Kind::Pairs {
            return Some(self.ln_closed_count());
        }
        if self.contradiction().is_some() {
            return Some(f64::NEG_INFINITY);
        }
        let items = self.mentioned();
        let own = self.restricted(&items);
        let lattice = Lattice::new(own.row(0), 1 << 22)?;
        Some(lattice.count().ln() + raw::ln_factorial(self.n) - raw::ln_factorial(items.len()))
    }

    pub(crate) fn ln_closed_count(self) -> f64 {
        let within: f64 =
            self.groups().filter(|g| g.1.len() > 1).map(|g| raw::ln_factorial(g.1.len())).sum();
        let listed = self.listed().len();
        if self.kind().fixes_positions() {
            within + raw::ln_factorial(self.n - listed)
        } else {
            within + raw::ln_factorial(self.n) - raw::ln_factorial(listed)
        }
    }

    /// The same answer about `items` alone, which are sorted and include all that it mentions.
    #[doc(hidden)]
    pub fn restricted(self, items: &[u32]) -> crate::Rows {
        let mut rows = crate::Rows::new(items.len());
        let pushed =
            rows.push_renamed(self, |item| items.partition_point(|&other| other < item) as u32);
        debug_assert!(pushed.is_ok());
        rows
    }

    /// Every complete ranking that agrees with the row, or `None` if there are more than `limit`.
    pub fn completions(self, limit: usize) -> Option<Rankings> {
        let n = self.n;
        if self.kind() != Kind::Pairs && self.ln_closed_count() > (limit as f64 + 0.5).ln() {
            return None;
        }
        if self.contradiction().is_some() {
            return Some(Rankings::new(n));
        }
        let rule = Rule::new(self);
        let (mut placed, mut ranks, mut found) = (vec![false; n], vec![0; n], Vec::new());
        let (mut order, mut untried) = (Vec::new(), vec![Vec::new(); n + 1]);
        if n > 0 {
            rule.allowed(0, &placed, &mut untried[0]);
        }
        loop {
            let depth = order.len();
            if let Some(item) = untried[depth].pop() {
                (placed[item as usize], ranks[item as usize]) = (true, depth as u32);
                order.push(item);
                if depth + 1 < n {
                    rule.allowed(depth + 1, &placed, &mut untried[depth + 1]);
                } else if found.len() / n == limit {
                    return None;
                } else {
                    found.extend_from_slice(&ranks);
                }
            } else if let Some(item) = order.pop() {
                placed[item as usize] = false;
            } else {
                return Some(raw::rankings(n, found));
            }
        }
    }
}
