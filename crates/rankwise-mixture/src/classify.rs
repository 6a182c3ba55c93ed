use crate::Mixture;
use rankwise_model::data::{Dataset, Panel};
use rankwise_model::{Context, Criteria, Estimate, ModelError, Weighted, ln_probability_table};
use rankwise_perm::raw;

/// How some rows fall among a mixture's clusters.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Classification {
    /// For each row, its probability of belonging to each cluster. In a panel, that is the mean
    /// over the judges who gave the row.
    pub memberships: Vec<Vec<f64>>,
    /// For each judge of a [`Panel`], the probability of belonging to each cluster, given all of
    /// that judge's rows. Empty without a panel.
    pub judge_memberships: Vec<Vec<f64>>,
    /// For each row, its log-probability under the mixture.
    pub ln_probabilities: Vec<Estimate>,
    /// Their weighted sum; in a panel, the sum over the judges.
    pub log_likelihood: Estimate,
    /// Each row's log-probability by block and cluster.
    pub(crate) within: Vec<Vec<Vec<Estimate>>>,
    weights: Vec<f64>,
    /// How often each judge of a panel counts.
    judge_counts: Vec<f64>,
}

/// −Σ p ln p.
fn entropy_of(shares: &[f64]) -> f64 {
    shares.iter().filter(|&&p| p > 0.0).map(|p| -p * p.ln()).sum::<f64>().max(0.0)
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
        entropy_of(&self.memberships[row])
    }

    /// The likeliest cluster of one of a data set's records, with the entropy and the memberships.
    /// In a panel they are those of its judge, and otherwise those of its row.
    ///
    /// # Panics
    /// Like a slice, if there is no such record, or if other data were classified.
    pub fn of_record(&self, data: &Dataset, record: usize) -> (usize, f64, &[f64]) {
        let shares = match data.panel().filter(|_| !self.judge_memberships.is_empty()) {
            Some(panel) => &self.judge_memberships[panel.judge_of(record)],
            None => &self.memberships[data.judges()[record].row],
        };
        (likeliest(shares), entropy_of(shares), shares)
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
        let (memberships, weights) = if self.judge_memberships.is_empty() {
            (&self.memberships, &self.weights)
        } else {
            (&self.judge_memberships, &self.judge_counts)
        };
        let entropies =
            memberships.iter().zip(weights).map(|(shares, weight)| weight * entropy_of(shares));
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
        let mut judge_memberships = Vec::new();
        let mut value_by_judge = None;
        if let Some(panel) = blocks[0].panel() {
            let value;
            (judge_memberships, value) = self.classify_judges(panel, &tables)?;
            value_by_judge = Some(value);
            average_by_row(&judge_memberships, panel, weights, &mut memberships);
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
        let mut log_likelihood = Estimate::weighted_sum(
            ln_probabilities.iter().copied().zip(weights.iter().copied()).chain(shared),
        );
        log_likelihood.value = value_by_judge.unwrap_or(log_likelihood.value);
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
            judge_memberships,
            judge_counts: blocks[0].panel().map_or_else(Vec::new, |panel| panel.counts().to_vec()),
        })
    }

    /// Each judge's memberships and the log-likelihood, from the rows' log-probabilities by block
    /// and cluster.
    fn classify_judges(
        &self,
        panel: &Panel,
        tables: &[Vec<Vec<Estimate>>],
    ) -> Result<(Vec<Vec<f64>>, f64), ModelError> {
        let mut memberships = Vec::new();
        let mut log_likelihood = 0.0;
        for (judge, count) in panel.counts().iter().enumerate() {
            let mut joint: Vec<f64> =
                self.components.iter().map(|component| component.weight.ln()).collect();
            for &(row, weight) in panel.answers(judge).iter().filter(|&&(_, weight)| weight > 0.0) {
                for (cluster, ln) in joint.iter_mut().enumerate() {
                    *ln +=
                        weight * tables.iter().map(|table| table[cluster][row].value).sum::<f64>();
                }
            }
            let total = raw::ln_sum(&joint);
            if !total.is_finite() {
                return Err(ModelError::Impossible);
            }
            log_likelihood += count * total;
            memberships.push(joint.iter().map(|ln| (ln - total).exp()).collect());
        }
        Ok((memberships, log_likelihood))
    }
}

/// Gives each row of positive weight the mean of its judges' memberships.
fn average_by_row(
    of_judges: &[Vec<f64>],
    panel: &Panel,
    row_weights: &[f64],
    of_rows: &mut [Vec<f64>],
) {
    for cluster in 0..of_judges[0].len() {
        let counts: Vec<f64> = of_judges
            .iter()
            .zip(panel.counts())
            .map(|(shares, count)| shares[cluster] * count)
            .collect();
        for ((shares, mass), &weight) in
            of_rows.iter_mut().zip(panel.row_weights(&counts)).zip(row_weights)
        {
            if weight > 0.0 {
                shares[cluster] = mass / weight;
            }
        }
    }
}
