use crate::blend::Blend;
use rankwise_model::{Context, Model, ModelError, Rankings, Sampler, Uniform, sampling};
use rankwise_perm::raw;
use std::sync::Arc;

/// One cluster.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Component {
    /// Its share of the judges.
    pub weight: f64,
    /// One model for each block.
    pub models: Vec<Arc<dyn Model>>,
    /// Whether it is the uniform noise.
    pub is_noise: bool,
}

impl Component {
    /// A cluster with one model for each block.
    pub fn new(weight: f64, models: Vec<Arc<dyn Model>>) -> Self {
        Self { weight, models, is_noise: false }
    }

    /// Judges who answer at random, in blocks of these sizes.
    pub fn noise(weight: f64, sizes: impl IntoIterator<Item = usize>) -> Self {
        Self {
            weight,
            models: sizes
                .into_iter()
                .map(|n| Arc::new(Uniform::new(n)) as Arc<dyn Model>)
                .collect(),
            is_noise: true,
        }
    }
}

/// Weighted clusters over the same blocks.
#[derive(Debug, Clone)]
pub struct Mixture {
    pub(crate) components: Vec<Component>,
}

/// Judges drawn from a mixture.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct MixtureDraws {
    /// Each block's rankings, one for each judge.
    pub blocks: Vec<Rankings>,
    /// Each judge's cluster.
    pub clusters: Vec<usize>,
    /// Whether the draws are independent and follow the mixture exactly.
    pub exact: bool,
}

impl Mixture {
    /// Checks that the weights sum to 1 and that all components have the same blocks.
    pub fn new(components: Vec<Component>) -> Result<Self, ModelError> {
        let total: f64 = components.iter().map(|component| component.weight).sum();
        if !components.iter().all(|component| component.weight >= 0.0) || (total - 1.0).abs() > 1e-9
        {
            return Err(ModelError::Parameters(format!(
                "the clusters' weights must be 0 or more and sum to 1, not {total}"
            )));
        }
        let sizes = |component: &Component| {
            component.models.iter().map(|model| model.n_items()).collect::<Vec<_>>()
        };
        if sizes(&components[0]).iter().min().is_none_or(|&n| n == 0)
            || components.iter().any(|component| sizes(component) != sizes(&components[0]))
        {
            return Err(ModelError::Parameters(
                "every cluster needs one model for each block, over the same items".into(),
            ));
        }
        Ok(Self { components })
    }

    /// The clusters. A fit gives the largest first, and the noise last.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// The free weights and the models' free values; centres do not count.
    pub fn n_parameters(&self) -> usize {
        let models = self.components.iter().flat_map(|component| &component.models);
        self.components.len() - 1 + models.map(|model| model.n_parameters()).sum::<usize>()
    }

    /// The same clusters over one block alone, if there is such a block.
    pub fn of_block(&self, block: usize) -> Option<Self> {
        let only = |component: &Component| {
            Some(Component {
                models: vec![component.models.get(block)?.clone()],
                ..component.clone()
            })
        };
        Some(Self { components: self.components.iter().map(only).collect::<Option<_>>()? })
    }

    /// The distribution of one block's rankings over all judges, if there is such a block.
    pub fn marginal(&self, block: usize) -> Option<Arc<dyn Model>> {
        let own = self.of_block(block)?;
        Some(if let [single] = &own.components[..] {
            single.models[0].clone()
        } else {
            Arc::new(Blend(own))
        })
    }

    /// Draws judges: a cluster for each, and then a ranking in each block.
    pub fn sample(
        &self,
        count: usize,
        sampler: Sampler,
        ctx: &Context,
    ) -> Result<MixtureDraws, ModelError> {
        let sizes = self.components[0].models.iter().map(|model| model.n_items());
        sampling::check_count(sizes.clone().sum(), count)?;
        let (mut rng, weights) = (
            ctx.stream(0),
            self.components.iter().map(|component| component.weight).collect::<Vec<_>>(),
        );
        let mut draws = MixtureDraws {
            blocks: Vec::new(),
            clusters: (0..count).map(|_| raw::pick(&weights, &mut rng)).collect(),
            exact: true,
        };
        for (block, n) in sizes.enumerate() {
            let part = |(cluster, component): (usize, &Component)| {
                let members = draws.clusters.iter().filter(|&&own| own == cluster).count();
                component.models[block].sample(
                    members,
                    sampler,
                    &ctx.fork((block * weights.len() + cluster) as u64),
                )
            };
            let mut parts =
                self.components.iter().enumerate().map(part).collect::<Result<Vec<_>, _>>()?;
            draws.exact &= parts.iter().all(|part| part.exact);
            if parts.len() == 1 {
                draws.blocks.extend(parts.pop().map(|part| part.rankings));
                continue;
            }
            let mut rest: Vec<_> = parts.iter().map(|part| part.rankings.iter()).collect();
            let ranks = draws
                .clusters
                .iter()
                .filter_map(|&cluster| rest[cluster].next())
                .flat_map(|ranking| ranking.ranks());
            draws.blocks.push(raw::rankings(n, ranks.copied().collect()));
        }
        Ok(draws)
    }
}
