//! Which families suit the data, and how many clusters.

use super::comparisons::are_single_comparisons;
use super::{CRITERION, Candidate};
use rankwise_data::{Kind, Observation, Weighted};
use rankwise_mixture::{Clustering, MixtureFit};
use rankwise_model::{Context, Family, ModelError, Registry, Request};
use rayon::prelude::*;

const FIT_BUDGET: u64 = 250_000_000;
const CLUSTER_BUDGET: u64 = 500_000_000;
const MOST_CLUSTERS: usize = 6;

/// The work of one step of EM, or `None` if the rows' probabilities would be too rough to compare.
fn step_work(family: &dyn Family, views: &[Weighted<'_>]) -> Option<f64> {
    let of_block = |view: &Weighted<'_>| {
        let (n, rows) = (view.n_items(), view.rows());
        // A draw agrees with every ranking, so there is nothing to sum.
        let is_draw =
            |row: &Observation<'_>| row.kind() == Kind::TiedSubset && row.groups().count() == 1;
        let open = rows
            .iter()
            .filter(|row| !family.accepts(row.kind()) && !row.is_blank() && !is_draw(row));
        let completions: f64 = open
            .map(|row| row.ln_completions().filter(|_| n <= 8).map_or(f64::INFINITY, f64::exp))
            .sum();
        // These two have stages that are true probabilities, so their sums stay cheap and tight.
        let is_staged = matches!(family.name(), "mallows-kendall" | "plackett-luce") && n <= 60;
        let extra = if completions <= 50_000.0 {
            completions.min(rankwise_perm::raw::factorial(n))
        } else {
            Some(20.0 * rows.len() as f64).filter(|_| is_staged)?
        };
        Some(family.step_work(n, rows.len() + extra as usize))
    };
    views.iter().map(of_block).sum()
}

fn clustering(family: &dyn Family, budget: u64) -> Clustering<'_> {
    let mut request = Request::default();
    request.budget = budget;
    Clustering::new(family).request(request).stop_by(CRITERION)
}

pub(super) fn compare(
    registry: &Registry,
    views: &[Weighted<'_>],
    left_out: &mut Vec<String>,
    ctx: &Context,
) -> Vec<Candidate> {
    const SLOW: &str = "too slow for this size or kind of data; `rankwise fit` tries one";
    let attempt = |family: &&dyn Family| {
        let n = views.iter().map(Weighted::n_items).max().unwrap_or(0);
        // The counts behind these two take a while to build, however cheap a step is.
        let has_slow_table =
            family.name() == "mallows-rho" && n > 16 || family.name() == "mallows-ulam" && n > 50;
        let limit =
            if matches!(family.name(), "mallows-kendall" | "plackett-luce") { 2e9 } else { 4e7 };
        if ctx.cut_short().is_some() {
            return Err("the run was cut short".to_owned());
        } else if has_slow_table || !step_work(*family, views).is_some_and(|work| work <= limit) {
            return Err(SLOW.to_owned());
        }
        ctx.report(format_args!("fitting {}", family.name()));
        let fit = clustering(*family, FIT_BUDGET).fit(views, 1, &ctx.fork(0));
        fit.map(|fit| Candidate { family: family.name().into(), fit }).map_err(
            |error| match error {
                ModelError::TooManyItems { .. } => SLOW.to_owned(),
                other => other.to_string(),
            },
        )
    };
    let families: Vec<&dyn Family> = registry.iter().collect();
    let (mut fitted, mut refused) = (Vec::new(), Vec::<(String, Vec<&str>)>::new());
    for (family, result) in
        families.iter().zip(families.par_iter().with_max_len(1).map(attempt).collect::<Vec<_>>())
    {
        match result {
            Ok(candidate) => fitted.push(candidate),
            Err(reason) => match refused.iter_mut().find(|entry| entry.0 == reason) {
                Some(entry) => entry.1.push(family.name()),
                None => refused.push((reason, vec![family.name()])),
            },
        }
    }
    left_out.extend(refused.into_iter().map(|(reason, names)| {
        format!(
            "{}: {reason}.",
            if names.len() == families.len() { "All models".into() } else { names.join(", ") }
        )
    }));
    fitted.sort_by(|a, b| CRITERION.of(&a.fit).total_cmp(&CRITERION.of(&b.fit)));
    fitted
}

/// Clusters with the best family whose steps are cheap enough for a real search, and with Mallows'
/// own: a family that suits one group can lose to a simpler one in several. Keeps the better.
pub(super) fn cluster(
    registry: &Registry,
    views: &[Weighted<'_>],
    fitted: &[Candidate],
    left_out: &mut Vec<String>,
    ctx: &Context,
) -> Vec<Candidate> {
    let panel = views[0].panel();
    let judges = panel.map_or(views[0].total_weight(), |panel| panel.n_judges() as f64);
    let most = MOST_CLUSTERS.min(views[0].rows().len()).min((judges / 5.0) as usize);
    // The search runs on a sample of the rows when there are many, unless judges hold them together.
    let sampled =
        if panel.is_some() { 1.0 } else { (3000.0 / views[0].rows().len() as f64).min(1.0) };
    let families = || fitted.iter().filter_map(|candidate| registry.get(&candidate.family).ok());
    let is_within = |family: &dyn Family, limit: f64| {
        step_work(family, views).is_some_and(|work| work * sampled <= limit)
    };
    let within = |limit: f64| families().find(|family| is_within(*family, limit));
    let run = |family: &dyn Family| {
        let fits = clustering(family, CLUSTER_BUDGET).fit_range(views, 1..=most, ctx);
        fits.map(|fits| (family.name().to_owned(), fits)).map_err(|error| error.to_string())
    };
    let score =
        |fits: &[MixtureFit]| CRITERION.choose(fits).map_or(f64::INFINITY, |fit| CRITERION.of(fit));
    let attempt = match within(1.5e5).or_else(|| within(5e6)) {
        _ if ctx.cut_short().is_some() => Err("the run was cut short".into()),
        _ if fitted.is_empty() => Err("no model was fitted".into()),
        _ if most < 2 => Err("there are too few judges or distinct answers".into()),
        _ if views.len() == 1 && panel.is_none() && are_single_comparisons(&views[0]) => {
            Err("single comparisons cannot tell judges apart".into())
        }
        None => Err("too slow at this size; try `rankwise fit --clusters 1..3`".into()),
        Some(family) => {
            let is_rival = |own: &&dyn Family| {
                own.name() == "mallows-kendall"
                    && own.name() != family.name()
                    && is_within(*own, 1.5e5)
            };
            match rayon::join(|| run(family), || families().find(is_rival).map(run)) {
                (Ok(first), Some(Ok(rival))) if score(&rival.1) < score(&first.1) - 1e-6 => {
                    Ok(rival)
                }
                (first, _) => first,
            }
        }
    };
    match attempt {
        Ok((family, fits)) => {
            fits.into_iter().map(|fit| Candidate { family: family.clone(), fit }).collect()
        }
        Err(reason) => {
            left_out.push(format!("Clusters: {reason}."));
            Vec::new()
        }
    }
}
