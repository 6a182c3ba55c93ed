use crate::Mixture;
use rankwise_model::{Context, Criteria, Estimate, ModelError, Weighted, ln_probability_table};
use rankwise_perm::raw;

/// How some rows fall among a mixture's clusters.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Classification {
    /// For each row, its probability of belonging to each cluster.
    pub memberships: Vec<Vec<f64>>,
    /// For each row, its log-probability under the mixture.
    pub ln_probabilities: Vec<Estimate>,
    /// Their weighted sum.
    pub log_likelihood: Estimate,
    /// Each row's log-probability by block and cluster.
    pub(crate) within: Vec<Vec<Vec<Estimate>>>,
    weights: Vec<f64>,
}

impl Classification {
    /// A row's likeliest cluster.
    ///
    /// # Panics
    /// Like a slice, if there is no such row.
    pub fn cluster(&self, row: usize) -> usize {
        likeliest(&self.memberships[row])
    }

    /// −Σ p ln p over a row's memberships: 0 if its cluster is certain.
    ///
    /// # Panics
    /// Like a slice, if there is no such row.
    pub fn entropy(&self, row: usize) -> f64 {
        self.memberships[row]
            .iter()
            .filter(|&&p| p > 0.0)
            .map(|p| -p * p.ln())
            .sum::<f64>()
            .max(0.0)
    }

    /// A row's log-probability within each cluster.
    ///
    /// # Panics
    /// Like a slice, if there is no such row.
    pub fn ln_within(&self, row: usize) -> Vec<f64> {
        let of_cluster =
            |cluster: usize| self.within.iter().map(|block| block[cluster][row].value).sum();
        (0..self.memberships[row].len()).map(of_cluster).collect()
    }

    /// AIC, BIC and ICL of these rows, for a mixture with this many free parameters.
    pub fn criteria(&self, n_parameters: usize) -> Criteria {
        let mut criteria =
            Criteria::new(self.log_likelihood.value, n_parameters, self.weights.iter().sum());
        let entropies =
            self.weights.iter().enumerate().map(|(row, weight)| weight * self.entropy(row));
        criteria.icl += 2.0 * entropies.sum::<f64>();
        criteria
    }

    fn members_by(&self, cluster: usize, key: impl Fn(usize) -> f64) -> Vec<usize> {
        let rows: Vec<usize> =
            (0..self.memberships.len()).filter(|&row| self.cluster(row) == cluster).collect();
        raw::sorted_by_key(&rows.iter().map(|&row| -key(row)).collect::<Vec<_>>())
            .iter()
            .map(|&index| rows[index as usize])
            .collect()
    }

    /// A cluster's rows, with those that it makes likeliest first.
    pub fn most_typical(&self, cluster: usize) -> Vec<usize> {
        self.members_by(cluster, |row| {
            self.ln_probabilities[row].value + self.memberships[row][cluster].ln()
        })
    }

    /// A cluster's rows, with those of highest entropy first.
    pub fn most_doubtful(&self, cluster: usize) -> Vec<usize> {
        self.members_by(cluster, |row| self.entropy(row))
    }
}

pub(crate) fn likeliest(shares: &[f64]) -> usize {
    (0..shares.len()).rev().max_by(|&a, &b| shares[a].total_cmp(&shares[b])).unwrap_or(0)
}

pub(crate) fn check_blocks(blocks: &[Weighted<'_>]) -> Result<(), ModelError> {
    if blocks.is_empty() || blocks.iter().any(|block| block.weights() != blocks[0].weights()) {
        return Err(ModelError::Unsupported(
            "the blocks must have the same rows and weights, as a data set's views do".into(),
        ));
    }
    Ok(())
}

impl Mixture {
    /// Scores rows, given as one view for each block.
    pub fn classify(
        &self,
        blocks: &[Weighted<'_>],
        ctx: &Context,
    ) -> Result<Classification, ModelError> {
        self.classify_within(blocks, 2_500_000_000, ctx)
    }

    pub(crate) fn classify_within(
        &self,
        blocks: &[Weighted<'_>],
        budget: u64,
        ctx: &Context,
    ) -> Result<Classification, ModelError> {
        check_blocks(blocks)?;
        if blocks.len() != self.components[0].models.len() {
            return Err(ModelError::Unsupported(format!(
                "the model has {} blocks but the data have {}",
                self.components[0].models.len(),
                blocks.len()
            )));
        }
        let table = |(index, block): (usize, &Weighted<'_>)| {
            let models: Vec<_> =
                self.components.iter().map(|component| &*component.models[index]).collect();
            ln_probability_table(&models, block.rows(), budget / blocks.len() as u64, ctx)
        };
        let tables = blocks.iter().enumerate().map(table).collect::<Result<Vec<_>, _>>()?;
        let (weights, mut memberships, mut ln_probabilities) =
            (blocks[0].weights(), Vec::new(), Vec::new());
        for row in 0..weights.len() {
            let within = |cluster: usize| {
                Estimate::weighted_sum(tables.iter().map(|table| (table[cluster][row], 1.0)))
            };
            let joint: Vec<f64> = self
                .components
                .iter()
                .enumerate()
                .map(|(cluster, own)| own.weight.ln() + within(cluster).value)
                .collect();
            let total = raw::ln_sum(&joint);
            if !total.is_finite() {
                let circle = |block| ModelError::contradiction(block, block.rows().row(row));
                return Err(blocks.iter().find_map(circle).unwrap_or(ModelError::Impossible));
            }
            let shares: Vec<f64> = joint.iter().map(|ln| (ln - total).exp()).collect();
            // The clusters share their random numbers, so their errors are added, not their squares.
            let error = shares
                .iter()
                .enumerate()
                .filter_map(|(cluster, share)| Some(share * within(cluster).standard_error?))
                .reduce(|a, b| a + b);
            ln_probabilities.push(
                error.map_or(Estimate::exact(total), |error| Estimate::simulated(total, error)),
            );
            memberships.push(shares);
        }
        let mass = |cluster: usize| {
            memberships
                .iter()
                .zip(weights)
                .map(|(shares, weight)| shares[cluster] * weight)
                .sum::<f64>()
        };
        let normalizers = self.components.iter().enumerate().flat_map(|(cluster, own)| {
            own.models.iter().filter_map(move |model| Some((cluster, model.normalizer_error()?)))
        });
        let shared = normalizers
            .clone()
            .map(|(cluster, error)| (Estimate::simulated(0.0, error), mass(cluster)));
        let log_likelihood = Estimate::weighted_sum(
            ln_probabilities.iter().copied().zip(weights.iter().copied()).chain(shared),
        );
        if let Some(shared) = normalizers.map(|normalizer| normalizer.1).reduce(f64::max) {
            ln_probabilities.iter_mut().for_each(|own| {
                own.standard_error = Some(shared.hypot(own.standard_error.unwrap_or(0.0)))
            });
        }
        Ok(Classification {
            memberships,
            ln_probabilities,
            log_likelihood,
            within: tables,
            weights: weights.to_vec(),
        })
    }
}
