//! The down-sets of an observation: each completion is one path from the empty set to the full
//! one. Not part of the public API.

use crate::{Kind, Observation, walk::Rule};
use ahash::AHashMap;

/// States are numbered so that every edge leads to a later one.
#[derive(Debug)]
pub struct Lattice {
    /// The placed items of each state, as bits.
    pub states: Vec<u128>,
    first_edge: Vec<u32>,
    pub edges: Vec<Edge>,
}

#[derive(Debug, Clone, Copy)]
pub struct Edge {
    pub item: u32,
    pub to: u32,
}

impl Lattice {
    /// `None` beyond `max_edges` or 128 items.
    pub fn new(row: Observation<'_>, max_edges: usize) -> Option<Self> {
        let n = row.n_items();
        if n > 128 || fewest_edges(row) > max_edges as f64 {
            return None;
        }
        let rule = Rule::new(row);
        let mut lattice = Self { states: vec![0], first_edge: Vec::new(), edges: Vec::new() };
        let (mut placed, mut allowed) = (vec![false; n], Vec::new());
        let mut next_layer = AHashMap::with_hasher(ahash::RandomState::with_seeds(1, 2, 3, 4));
        let mut layer = 0..1;
        for depth in 0..n {
            next_layer.clear();
            for state in layer.clone() {
                let mask = lattice.states[state];
                lattice.unpack(state, &mut placed);
                rule.allowed(depth, &placed, &mut allowed);
                lattice.first_edge.push(lattice.edges.len() as u32);
                for &item in &allowed {
                    let to = *next_layer.entry(mask | 1 << item).or_insert_with(|| {
                        lattice.states.push(mask | 1 << item);
                        lattice.states.len() as u32 - 1
                    });
                    lattice.edges.push(Edge { item, to });
                }
                if lattice.edges.len() > max_edges {
                    return None;
                }
            }
            layer = layer.end..lattice.states.len();
        }
        lattice.first_edge.resize(lattice.states.len() + 1, lattice.edges.len() as u32);
        Some(lattice)
    }

    /// The indices of the edges that leave `state`.
    #[inline]
    pub fn leaving(&self, state: usize) -> std::ops::Range<usize> {
        self.first_edge[state] as usize..self.first_edge[state + 1] as usize
    }

    #[inline]
    pub fn unpack(&self, state: usize, placed: &mut [bool]) {
        let mask = self.states[state];
        for (part, flags) in
            [mask as u64, (mask >> 64) as u64].into_iter().zip(placed.chunks_mut(64))
        {
            flags.iter_mut().enumerate().for_each(|(bit, flag)| *flag = part >> bit & 1 == 1);
        }
    }

    /// The number of paths that place every item.
    pub(crate) fn count(&self) -> f64 {
        let mut paths = vec![0.0; self.states.len()];
        paths[0] = 1.0;
        for state in 0..self.states.len() {
            for edge in &self.edges[self.leaving(state)] {
                paths[edge.to as usize] += paths[state];
            }
        }
        paths[self.states.len() - 1]
    }
}

/// A lower bound on the number of edges, so that hopeless rows are turned down at once.
pub fn fewest_edges(row: Observation<'_>) -> f64 {
    let cube = |size: usize| size as f64 * (size as f64 - 1.0).exp2();
    let mentioned =
        if row.kind() == Kind::Pairs { row.mentioned().len() } else { row.listed().len() };
    let copies = if row.kind().fixes_positions() { 1 } else { mentioned + 1 };
    row.groups().map(|(_, group)| cube(group.len())).sum::<f64>()
        + copies as f64 * cube(row.n_items() - mentioned)
}
