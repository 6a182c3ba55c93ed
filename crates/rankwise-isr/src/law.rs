use crate::polynomial::{self, Powers};
use crate::{Odds, simulated, subsets};
use rand::RngExt;
use rand::seq::SliceRandom;
use rankwise_model::{
    Context, Draws, Estimate, Model, ModelError, Ordering, Parameters, Ranking, RankingRef, Rows,
    Sampler, sampling,
};
use rankwise_perm::raw;

#[derive(Debug, Clone)]
pub(crate) struct IsrModel {
    center: Ordering,
    places: Ranking,
    pi: f64,
    powers: Powers,
    simulated: bool,
    is_rough: bool,
}

impl IsrModel {
    pub(crate) fn new(center: &Ordering, pi: f64, simulated: bool) -> Self {
        Self {
            center: center.clone(),
            places: center.to_ranking(),
            pi,
            powers: Powers::new(Odds::new(pi)),
            simulated,
            is_rough: false,
        }
    }

    fn estimate(&self, order: &[u32]) -> Estimate {
        let (x, odds) = (raw::compose(self.places.ranks(), order), Odds::new(self.pi));
        match x.len() {
            _ if self.simulated => simulated::ln_probability(&x, odds, self.is_rough),
            n @ ..=polynomial::LIMIT => {
                Estimate::exact(self.powers.evaluate(n, raw::small_index(&x)).0.ln())
            }
            _ => Estimate::exact(subsets::ln_probability(&x, odds)),
        }
    }
}

impl Model for IsrModel {
    fn n_items(&self) -> usize {
        self.center.n_items()
    }

    fn parameters(&self) -> Parameters {
        Parameters::new(Some(self.center.clone()), vec![self.pi])
    }

    fn ln_pmf(&self, ranking: RankingRef<'_>) -> f64 {
        self.estimate(ranking.to_ordering().items()).value
    }

    fn estimated_ln_pmf(&self, ranking: RankingRef<'_>) -> Option<Estimate> {
        self.simulated.then(|| self.estimate(ranking.to_ordering().items()))
    }

    fn rough(&self) -> Option<std::sync::Arc<dyn Model>> {
        self.simulated.then(|| std::sync::Arc::new(Self { is_rough: true, ..self.clone() }) as _)
    }

    fn ln_batch(&self, rows: &Rows, range: std::ops::Range<usize>, out: &mut Vec<f64>) {
        let exact = |index: usize| {
            Some(rows.row(index)).filter(|row| !self.simulated && row.ranking().is_some())
        };
        out.extend(
            range.map(|index| {
                exact(index).map_or(f64::NAN, |row| self.estimate(row.listed()).value)
            }),
        );
    }

    fn sample(&self, count: usize, sampler: Sampler, ctx: &Context) -> Result<Draws, ModelError> {
        if !matches!(sampler, Sampler::Auto | Sampler::Multistage) {
            return Err(ModelError::Unsupported(
                "isr is sampled by running its insertion sort; use the default sampler".into(),
            ));
        }
        sampling::around(self.center.items(), count, ctx, |ranks, rng| {
            let (mut arrivals, mut list) = (raw::identity(ranks.len()), raw::Scratch::<u32>::new());
            arrivals.shuffle(rng);
            for new in arrivals {
                let place =
                    list.iter().position(|&other| rng.random_bool(self.pi) == (new < other));
                list.insert(place.unwrap_or(list.len()), new);
            }
            raw::invert_into(&list, ranks);
        })
    }
}
