//! Exact sums over a row's completions, along the lattice of its down-sets.

use crate::Stages;
use rankwise_partial::lattice::Lattice;

/// A lattice with a model's factor on each edge.
pub(super) struct Flows<'a> {
    lattice: &'a Lattice,
    n: usize,
    factors: Vec<f64>,
    /// The weight of the paths on from each state, on a scale of its own for each layer.
    onward: Vec<f64>,
    pub(super) ln_probability: f64,
}

impl<'a> Flows<'a> {
    /// Sums over paths, or with `best` keeps only the heaviest. `None` if the factors underflow.
    pub(super) fn new(
        lattice: &'a Lattice,
        n: usize,
        stages: &dyn Stages,
        best: bool,
    ) -> Option<Self> {
        let count = lattice.states.len();
        let (mut factors, mut onward) = (vec![0.0; lattice.edges.len()], vec![0.0; count]);
        let (mut placed, mut by_item) = (vec![false; n], vec![0.0; n]);
        let (mut ln_scale, mut layer, mut largest) = (0.0, n, 1.0f64);
        let mut rescale = 1.0;
        onward[count - 1] = 1.0;
        for state in (0..count - 1).rev() {
            let depth = lattice.states[state].count_ones() as usize;
            if depth < layer {
                if !(1e-250..1e250).contains(&largest) {
                    return None;
                }
                (ln_scale, rescale, layer, largest) =
                    (ln_scale + largest.ln(), 1.0 / largest, depth, 0.0);
            }
            lattice.unpack(state, &mut placed);
            stages.factors(&placed, depth, &mut by_item);
            let (leaving, mut total) = (lattice.leaving(state), 0.0f64);
            for (factor, edge) in factors[leaving.clone()].iter_mut().zip(&lattice.edges[leaving]) {
                *factor = by_item[edge.item as usize] * rescale;
                let through = *factor * onward[edge.to as usize];
                total = if best { total.max(through) } else { total + through };
            }
            (onward[state], largest) = (total, largest.max(total));
        }
        let ln_probability = onward[0].ln() + ln_scale - stages.ln_total();
        (onward[0] > 1e-250 && ln_probability.is_finite()).then_some(Self {
            lattice,
            n,
            factors,
            onward,
            ln_probability,
        })
    }

    fn through(&self, edge: usize) -> f64 {
        self.factors[edge] * self.onward[self.lattice.edges[edge].to as usize]
    }

    /// Follows the heaviest edge from each state, and returns the edges with the ordering.
    fn walk(&self, weight: impl Fn(usize) -> f64, edges: &mut Vec<usize>, order: &mut Vec<u32>) {
        let mut state = 0;
        edges.clear();
        order.clear();
        while let Some(edge) =
            self.lattice.leaving(state).max_by(|&a, &b| weight(a).total_cmp(&weight(b)))
        {
            edges.push(edge);
            order.push(self.lattice.edges[edge].item);
            state = self.lattice.edges[edge].to as usize;
        }
    }

    pub(super) fn heaviest_path(&self) -> Vec<u32> {
        let mut order = Vec::new();
        self.walk(|edge| self.through(edge), &mut Vec::new(), &mut order);
        order
    }

    /// Splits the posterior into weighted orderings, at most one for each edge, that use each edge
    /// exactly as often as the posterior does. A model of stages sees the data only through those
    /// counts, so fitting it to these orderings is an exact step of EM.
    pub(super) fn for_each_path(&self, mut visit: impl FnMut(&[u32], f64)) {
        let lattice = self.lattice;
        let (mut reach, mut flow) =
            (vec![0.0; lattice.states.len()], vec![0.0; lattice.edges.len()]);
        reach[0] = 1.0;
        for state in (0..reach.len()).filter(|&state| self.onward[state] > 0.0) {
            for edge in lattice.leaving(state) {
                flow[edge] = reach[state] * (self.through(edge) / self.onward[state]);
                reach[lattice.edges[edge].to as usize] += flow[edge];
            }
        }
        let (mut edges, mut order) = (Vec::with_capacity(self.n), Vec::with_capacity(self.n));
        loop {
            self.walk(|edge| flow[edge], &mut edges, &mut order);
            let share = edges.iter().map(|&edge| flow[edge]).fold(1.0, f64::min);
            if share < 1e-13 {
                return;
            }
            edges.iter().for_each(|&edge| flow[edge] -= share);
            visit(&order, share);
        }
    }
}
