//! For few items, each row as seen from a centre: the index of its places there among all orderings.

use crate::polynomial::LIMIT;
use rankwise_perm::raw;
use std::sync::OnceLock;

/// Up to here the table for all centres takes at most 1 MB.
const TABLED: usize = 6;

fn relative_index(center: &[u32], order: &[u32]) -> usize {
    let (mut places, mut relative) = ([0; LIMIT], [0; LIMIT]);
    raw::invert_into(center, &mut places);
    raw::compose_into(&places, order, &mut relative);
    raw::small_index(&relative[..center.len()])
}

/// By the index of an ordering, its index as seen from `center`.
fn seen_from(center: &[u32]) -> &'static [u16] {
    static TABLES: [OnceLock<Vec<OnceLock<Vec<u16>>>>; TABLED + 1] =
        [const { OnceLock::new() }; TABLED + 1];
    let n = center.len();
    let table = TABLES[n].get_or_init(|| vec![OnceLock::new(); raw::factorial(n) as usize]);
    table[raw::small_index(center)].get_or_init(|| {
        let mut indices = Vec::new();
        raw::for_each_permutation(n, |order| indices.push(relative_index(center, order) as u16));
        indices
    })
}

/// Rows of at most [`LIMIT`] items, with their shares of the weight.
pub(crate) struct Indexed<'a>(Vec<(&'a [u32], usize, f64)>);

impl<'a> Indexed<'a> {
    pub(crate) fn new(rows: &[(&'a [u32], f64)]) -> Self {
        Self(rows.iter().map(|&(order, share)| (order, raw::small_index(order), share)).collect())
    }

    /// Visits each row's index as seen from `center`, with its share.
    #[inline]
    pub(crate) fn for_each(&self, center: &[u32], mut visit: impl FnMut(usize, f64)) {
        if center.len() <= TABLED {
            let seen = seen_from(center);
            self.0.iter().for_each(|&(_, index, share)| visit(seen[index].into(), share));
        } else {
            self.0
                .iter()
                .for_each(|&(order, _, share)| visit(relative_index(center, order), share));
        }
    }
}
