//! What a mixture deals to its clusters: distinct rows, or the judges of a panel.

use rankwise_model::Weighted;
use rankwise_model::data::Panel;
use std::borrow::Cow;

/// A judge with several rows is in one cluster with all of them. The log-probability of that unit
/// is the weighted sum over its rows, and a cluster is fitted to its units' rows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Units<'a> {
    panel: Option<&'a Panel>,
    /// How often each unit counts.
    pub(crate) weights: &'a [f64],
    pub(crate) total: f64,
}

impl<'a> Units<'a> {
    pub(crate) fn of(block: &Weighted<'a>) -> Self {
        match block.panel() {
            Some(panel) => Self {
                panel: Some(panel),
                weights: panel.counts(),
                total: panel.counts().iter().sum(),
            },
            None => Self { panel: None, weights: block.weights(), total: block.total_weight() },
        }
    }

    /// Adds to each unit's sum its rows' log-probabilities.
    pub(crate) fn add_rows(self, sums: &mut [f64], of_rows: &[f64]) {
        let Some(panel) = self.panel else {
            sums.iter_mut().zip(of_rows).for_each(|(sum, ln)| *sum += ln);
            return;
        };
        for (judge, sum) in sums.iter_mut().enumerate() {
            let answers = panel.answers(judge).iter().filter(|&&(_, weight)| weight > 0.0);
            *sum += answers.map(|&(row, weight)| weight * of_rows[row]).sum::<f64>();
        }
    }

    /// The weight of each row, if the units have these.
    pub(crate) fn row_weights(self, of_units: &[f64]) -> Cow<'_, [f64]> {
        match self.panel {
            Some(panel) => panel.row_weights(of_units).into(),
            None => of_units.into(),
        }
    }

    /// The work of passing from rows to units and back, in steps.
    pub(crate) fn work(self) -> f64 {
        const STEPS_A_RECORD: f64 = 4.0;
        const STEPS_A_JUDGE: f64 = 30.0;
        let of_judge = |panel: &Panel, judge| {
            STEPS_A_JUDGE + STEPS_A_RECORD * panel.answers(judge).len() as f64
        };
        self.panel
            .map_or(0.0, |panel| (0..panel.n_judges()).map(|judge| of_judge(panel, judge)).sum())
    }
}
