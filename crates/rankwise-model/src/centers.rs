//! The search for a centre, for families whose best centre depends on their other parameters. Not
//! part of the public API.

use crate::newton::Optimum;
use crate::{CenterStatus, Context, Request, Search, Stop, Weighted};
use rankwise_consensus::search::{self, Found, Moves, is_lower};
use rankwise_perm::raw;

/// One family's likelihood on one data set, for each unit of weight, as a function of the centre.
pub trait Profile: Sync {
    /// The best values at this centre, and no worse than `warm`.
    fn fit_at(&self, center: &[u32], warm: Option<&[f64]>, ctx: &Context) -> Optimum;

    /// The steps of work in one `fit_at`.
    fn fit_steps(&self) -> f64;

    /// Moves the centre so that the likelihood at these values does not fall.
    fn improve(&self, center: &mut Vec<u32>, values: &[f64], budget: u64, ctx: &Context);

    /// Like `fit_at`, but may stop after any gain.
    fn step_at(&self, center: &[u32], warm: &[f64], ctx: &Context) -> Optimum {
        self.fit_at(center, Some(warm), ctx)
    }

    /// Whether `fit_at` finds the global maximum, so that trying every centre is a proof.
    fn is_concave(&self) -> bool {
        true
    }

    /// Good centres besides the Borda ranking.
    fn starts(&self, _ctx: &Context) -> Vec<Vec<u32>> {
        Vec::new()
    }

    /// The family's own exact search, from a good centre with its likelihood.
    fn prove(
        &self,
        _center: &[u32],
        _value: f64,
        _budget: u64,
        _ctx: &Context,
    ) -> Option<Vec<u32>> {
        None
    }
}

/// For `Profile::improve`: descends on a cost that takes `steps` to evaluate.
pub fn improve_by(
    center: &mut Vec<u32>,
    steps: usize,
    budget: u64,
    ctx: &Context,
    cost: impl Fn(&[u32]) -> f64,
) {
    let mut found = Found::at(center, &cost);
    search::descend(
        &mut found,
        Moves::InsertAndSwap,
        &mut (budget / steps.max(1) as u64).max(4),
        ctx,
        cost,
    );
    *center = found.order;
}

/// A walk ends after this many steps in a row that each make things worse.
const PATIENCE: usize = 6;

/// Moves items of the centre while that lowers a cost, walking each by adjacent swaps.
///
/// `swap(at, first, second)` records that the items at `at` and `at + 1` trade places, and returns
/// the change in cost. At most about `swaps` are made.
pub fn improve_by_swaps(
    center: &mut [u32],
    mut swaps: u64,
    ctx: &Context,
    mut swap: impl FnMut(usize, usize, usize) -> f64,
) {
    let n = center.len();
    let mut exchange = |center: &mut [u32], at: usize| {
        center.swap(at, at + 1);
        swap(at, center[at + 1] as usize, center[at] as usize)
    };
    let mut improved = true;
    while std::mem::take(&mut improved) {
        for (from, down) in (0..n).flat_map(|from| [(from, true), (from, false)]) {
            let place = |step: usize| if down { from + step } else { from - step - 1 };
            let (mut change, mut best, mut steps, mut worse) = (0.0, (-1e-12, 0), 0, 0);
            while steps < if down { n - 1 - from } else { from } && worse < PATIENCE {
                let step = exchange(center, place(steps));
                (change, steps, worse) =
                    (change + step, steps + 1, if step > 0.0 { worse + 1 } else { 0 });
                if change < best.0 {
                    best = (change, steps);
                }
            }
            (best.1..steps).rev().for_each(|step| _ = exchange(center, place(step)));
            improved |= best.1 > 0;
            swaps = swaps.saturating_sub(2 * steps as u64);
            if swaps == 0 || from % 16 == 15 && ctx.cut_short().is_some() {
                return;
            }
        }
    }
}

#[derive(Debug, Clone)]
pub struct Centered {
    pub center: Vec<u32>,
    pub optimum: Optimum,
    pub status: CenterStatus,
}

impl Centered {
    pub fn stop(&self, ctx: &Context) -> Stop {
        let whole = self.optimum.converged && self.status != CenterStatus::Searched;
        ctx.cut_short().filter(|_| !whole).unwrap_or(if self.optimum.converged {
            Stop::Finished
        } else {
            Stop::Budget
        })
    }

    fn or_better(self, other: Self) -> Self {
        if is_lower(-other.optimum.value, -self.optimum.value) { other } else { self }
    }
}

/// The items by mean position.
pub fn borda(data: &Weighted<'_>) -> Vec<u32> {
    let n = data.n_items();
    let (mut sums, mut earliest, mut latest) = (vec![0.0; n], vec![0; n], vec![0; n]);
    for (row, weight) in data.iter() {
        let (earliest, latest) = row.ranking().map_or_else(
            || {
                row.windows(&mut earliest, &mut latest);
                (&earliest[..], &latest[..])
            },
            |ranking| (ranking.ranks(), ranking.ranks()),
        );
        sums.iter_mut()
            .zip(earliest.iter().zip(latest))
            .for_each(|(sum, (a, b))| *sum += weight * f64::from(a + b));
    }
    raw::sorted_by_key(&sums)
}

/// Alternates between the values and the centre.
fn climb(
    profile: &impl Profile,
    mut center: Vec<u32>,
    warm: Option<&[f64]>,
    budget: u64,
    ctx: &Context,
) -> Centered {
    let mut optimum = profile.fit_at(&center, warm, ctx);
    for _ in 0..(budget as f64 / profile.fit_steps()).clamp(2.0, 50.0) as usize {
        let before = center.clone();
        profile.improve(&mut center, &optimum.x, budget / 4, ctx);
        if center == before {
            break;
        }
        optimum = profile.fit_at(&center, Some(&optimum.x), ctx);
    }
    Centered { center, optimum, status: CenterStatus::Searched }
}

pub fn search(
    profile: &impl Profile,
    data: &Weighted<'_>,
    request: &Request<'_>,
    ctx: &Context,
) -> Centered {
    let start = request.start.map(|model| model.parameters());
    let warm = start.as_ref().map(|start| &start.values[..]);
    let previous = start
        .as_ref()
        .and_then(|start| start.center.as_ref())
        .map(|center| center.items().to_vec());
    let at = |center: Vec<u32>, warm: Option<&[f64]>, status| Centered {
        optimum: profile.fit_at(&center, warm, ctx),
        center,
        status,
    };
    let evaluations = (request.budget as f64 / profile.fit_steps()) as u64;
    let descend = |from: Centered, mut evaluations: u64| {
        let cost = |center: &[u32]| -profile.fit_at(center, Some(&from.optimum.x), ctx).value;
        let mut found = Found { order: from.center.clone(), cost: -from.optimum.value };
        search::descend(&mut found, Moves::Adjacent, &mut evaluations, ctx, cost);
        if found.order == from.center {
            from
        } else {
            at(found.order, Some(&from.optimum.x), CenterStatus::Searched)
        }
    };
    match (request.center, request.search, previous) {
        (Some(center), ..) => at(center.items().to_vec(), warm, CenterStatus::Given),
        (_, Search::Borda, previous) => {
            at(previous.unwrap_or_else(|| borda(data)), warm, CenterStatus::Searched)
        }
        (_, Search::Adjacent, previous) => descend(
            at(previous.unwrap_or_else(|| borda(data)), warm, CenterStatus::Searched),
            evaluations,
        ),
        (_, Search::Step, None) => climb(profile, borda(data), None, request.budget, ctx),
        (_, Search::Step, Some(mut center)) => {
            let warm = warm.unwrap_or_default();
            profile.improve(&mut center, warm, request.budget, ctx);
            Centered {
                optimum: profile.step_at(&center, warm, ctx),
                center,
                status: CenterStatus::Searched,
            }
        }
        (_, Search::Global, previous) => {
            let mut starts = profile.starts(ctx);
            starts.insert(0, borda(data));
            starts.dedup();
            let cold = starts
                .into_iter()
                .map(|center| climb(profile, center, None, request.budget / 4, ctx));
            let climbed = previous
                .map(|center| climb(profile, center, warm, request.budget / 4, ctx))
                .into_iter()
                .chain(cold);
            let Some(best) = climbed.reduce(Centered::or_better) else {
                return at(borda(data), warm, CenterStatus::Searched);
            };
            let (n, values) = (data.n_items(), best.optimum.x.clone());
            let proved =
                if profile.is_concave() { CenterStatus::Proved } else { CenterStatus::Searched };
            // Where local maxima exist, the best centre's values may be a poor start elsewhere.
            let warm = profile.is_concave().then_some(&values[..]);
            let cost = |center: &[u32]| -profile.fit_at(center, warm, ctx).value;
            let exact = profile
                .prove(&best.center, best.optimum.value, request.budget, ctx)
                .or_else(|| {
                    let affordable = raw::factorial(n) <= evaluations as f64;
                    affordable.then(|| search::best_of_all(n, ctx, cost))?.map(|found| found.order)
                });
            if let Some(center) = exact.filter(|_| ctx.cut_short().is_none()) {
                return Centered { status: proved, ..best.or_better(at(center, warm, proved)) };
            }
            if n > 12 || evaluations < 200 {
                return descend(best, evaluations / 2);
            }
            let starts = [best.center.clone(), borda(data)];
            best.or_better(at(
                search::iterate(&starts, evaluations / 2, ctx, cost).order,
                warm,
                CenterStatus::Searched,
            ))
        }
    }
}
