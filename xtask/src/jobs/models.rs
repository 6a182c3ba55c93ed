use crate::{Agreement, Job, Peer, Plan, draw, hand_over, load, plan};
use anyhow::{Result, ensure};
use rankwise::data::{Dataset, Unranked};
use rankwise::distance::{Distance, Metric};
use rankwise::luce::RankOrderedLogit;
use rankwise::mixture::Clustering;
use rankwise::model::{CenterStatus, Context, Ranking, Request, fit};
use std::ops::RangeInclusive;
use std::path::Path;

const DRAWS: usize = 100_000;

/// The log-likelihood with the most clusters.
fn likelihood(family: &str, data: &Dataset, clusters: RangeInclusive<usize>) -> Result<f64> {
    let fits = Clustering::new(rankwise::families(Default::default())?.get(family)?).fit_range(
        &data.views(),
        clusters,
        &Context::default(),
    )?;
    Ok(fits.last().map_or(f64::NAN, |fit| fit.log_likelihood.value))
}

fn sampling() -> Vec<Plan> {
    let one = |(metric, theta, target): (&'static str, f64, f64)| {
        plan(format!("draw 100,000 × 100, {metric}"), move |_| {
            // Both answer with the mean rank of the first item, whose standard error is below 0.1.
            Ok(Job::returning(
                Peer::R("PerMallows", vec!["draw".into(), metric.into(), theta.to_string()]),
                Agreement::Within(0.6),
                target,
                move || {
                    let draws = draw(&format!("mallows-{metric}"), 100, theta, DRAWS)?;
                    Ok(Box::new(move || {
                        draws.iter().map(|own| f64::from(own.ranks()[0] + 1)).sum::<f64>()
                            / DRAWS as f64
                    }))
                },
            ))
        })
    };
    [("kendall", 0.1, 20.0), ("cayley", 3.0, 10.0), ("hamming", 3.0, 50.0)].map(one).into()
}

fn simulated() -> [Plan; 2] {
    let kendall = plan("fit mallows-kendall, 100,000 × 100", |scratch| {
        let data = Dataset::from_rankings(
            (1..=100).map(|item| format!("item{item}")).collect(),
            &draw("mallows-kendall", 100, 0.1, DRAWS)?,
        )?;
        Ok(Job::new(
            Peer::R("PerMallows", hand_over("fit-kendall", &data, false, scratch)?),
            Agreement::AtLeast,
            100.0,
            move || {
                let found = fit(
                    rankwise::families(Default::default())?.get("mallows-kendall")?,
                    &data.single()?,
                    &Request::default(),
                    &Context::default(),
                )?;
                ensure!(found.center_status == CenterStatus::Proved, "the centre is not proved");
                Ok(found.log_likelihood.value)
            },
        ))
    });
    let distance = plan("Kendall distance, a million items", |scratch| {
        let (pair, path) = (
            [0, 1].map(|task| Ranking::random(1_000_000, &mut Context::default().stream(task))),
            scratch.join("pair.json"),
        );
        std::fs::write(&path, serde_json::to_string(&[pair[0].ranks(), pair[1].ranks()])?)?;
        let peer = Peer::Python("SciPy", vec!["kendalltau".into(), path.display().to_string()]);
        Ok(Job::new(peer, Agreement::Within(0.5), 10.0, move || {
            Ok(Metric::Kendall.between(pair[0].view(), pair[1].view())?)
        }))
    });
    [kendall, distance]
}

pub(crate) fn plans(data: &Path) -> Vec<Plan> {
    let mut plans: Vec<Plan> = sampling().into_iter().chain(simulated()).collect();
    for (name, file, family, clusters, package, task, target) in [
        (
            "weighted-kendall, 40 × 500",
            "synthetic/weighted-kendall-40x500.csv",
            "weighted-kendall",
            1..=1,
            "rankdist",
            "rankdist-one",
            10_000.0,
        ),
        (
            "3 weighted-kendall clusters, APA",
            "classic/apa-complete.csv",
            "weighted-kendall",
            3..=3,
            "rankdist",
            "rankdist-apa",
            300.0,
        ),
        (
            "isr, 1 to 5 clusters, words",
            "classic/words.csv",
            "isr",
            1..=5,
            "Rankcluster",
            "rankcluster-words",
            500.0,
        ),
        (
            "isr, 1 to 3 clusters, Big Four",
            "classic/big4.csv",
            "isr",
            1..=3,
            "Rankcluster",
            "rankcluster-big4",
            200.0,
        ),
    ] {
        let path = data.join(file);
        plans.push(plan(name, move |scratch| {
            let (data, clusters) = (load(&path, |_| {})?, clusters.clone());
            let peer = Peer::R(package, hand_over(task, &data, package == "rankdist", scratch)?);
            Ok(Job::new(peer, Agreement::AtLeast, target, move || {
                likelihood(family, &data, clusters.clone())
            }))
        }));
    }
    for (name, file, task, target) in [
        ("plackett-luce, Dublin West", "preflib/00001-00000002.soi", "choix-top", 200.0),
        ("plackett-luce, NASCAR", "classic/nascar-orderings.csv", "choix-subsets", 30.0),
    ] {
        let path = data.join(file);
        plans.push(plan(name, move |scratch| {
            let data = load(&path, |options| {
                if task == "choix-subsets" {
                    (options.unranked, options.items) = (
                        Some(Unranked::Unknown),
                        (1..=83).map(|driver| driver.to_string()).collect(),
                    );
                }
            })?;
            Ok(Job::new(
                Peer::Python("choix", hand_over(task, &data, false, scratch)?),
                Agreement::AtLeast,
                target,
                move || likelihood("plackett-luce", &data, 1..=1),
            ))
        }));
    }
    let path = data.join("classic/sports-covariates.csv");
    plans.push(plan("rank-ordered logit, sports", move |_| {
        let data = load(&path, |_| {})?;
        Ok(Job::new(
            Peer::R("survival", vec!["coxph".into(), path.display().to_string()]),
            Agreement::Within(1e-3),
            5.0,
            move || {
                Ok(RankOrderedLogit::fit(&data, &["Gender".into()], 0, &Context::default())?
                    .log_likelihood
                    .value)
            },
        ))
    }));
    plans
}
