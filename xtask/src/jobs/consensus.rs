use crate::{Agreement, Job, Peer, Plan, Timing, hand_over, load, plan};
use anyhow::{Context as _, Result, ensure};
use rankwise::consensus::{Context, Kemeny, Median, Method, Metric, Solver};
use rankwise::data::{PairTable, Unranked};
use rankwise::io::{Layout, ReadOptions, Source};
use serde_json::Value;
use std::path::Path;
use std::time::Duration;

fn table(data: &Path, line: &Value) -> Result<PairTable> {
    let (mut options, has) = (ReadOptions::default(), |word: &str| {
        line["args"].as_array().is_some_and(|all| all.iter().any(|own| own == word))
    });
    (options.layout, options.unranked) =
        (has("matrix").then_some(Layout::Matrix), has("unknown").then_some(Unranked::Unknown));
    let file = data.join(line["data"].as_str().context("the line names no data")?);
    Ok(rankwise::io::read_pair_tables(Source::path(file), &options)?.0.swap_remove(0).table)
}

/// Both sides start from the pair table, and prove the optimum.
fn proof(table: PairTable, is_hard_proof: bool, scratch: &Path) -> Result<Job> {
    let (n, path) = (table.n_items(), scratch.join("costs.json"));
    let above =
        |a: usize| (0..n).map(|b| table.wins(b, a) + table.ties(a, b) / 2.0).collect::<Vec<_>>();
    std::fs::write(&path, serde_json::to_string(&(0..n).map(above).collect::<Vec<_>>())?)?;
    let job = Job::new(
        Peer::Python("HiGHS", vec!["highs".into(), path.display().to_string()]),
        Agreement::Within(1e-6),
        1.0,
        move || {
            let found = Kemeny::default()
                .check_uniqueness(false)
                .solve((&table).into(), &Context::default())?;
            ensure!(found.optimal, "not proved");
            Ok(found.cost)
        },
    );
    Ok(Job { is_hard_proof, ..job })
}

fn record(table: PairTable, cost: f64) -> Job {
    Job::new(
        Peer::Record(cost),
        Agreement::AtMost(if table.n_items() > 100 { 1.005 } else { 1.0 }),
        0.0,
        move || {
            Ok(Kemeny::default()
                .solve(
                    (&table).into(),
                    &Context::default().with_time_limit(Duration::from_secs(10)),
                )?
                .cost)
        },
    )
}

pub(crate) fn plans(folder: &Path) -> Result<Vec<Plan>> {
    let mut plans = Vec::new();
    for text in std::fs::read_to_string(folder.join("reference/consensus.jsonl"))?.lines() {
        let (line, data): (Value, _) = (serde_json::from_str(text)?, folder.join("data"));
        let name = line["data"].as_str().unwrap_or_default().to_owned();
        if let Some(seconds) = line["highs_seconds"].as_f64() {
            plans.push(plan(format!("prove {name}"), move |scratch| {
                proof(table(&data, &line)?, seconds >= 0.3, scratch)
            }));
        } else if let Some(cost) = line["cost"]
            .as_f64()
            .filter(|_| line["kind"] == "best-known" && name.starts_with("lolib"))
        {
            plans.push(plan(format!("10 s on {name}"), move |_| {
                Ok(record(table(&data, &line)?, cost))
            }));
        }
    }
    for (name, task, ties) in [
        ("all optima, emond-mason", "consrank-strict", false),
        ("optimum with ties, emond-mason", "consrank-ties", true),
    ] {
        let path = folder.join("data/classic/emond-mason.csv");
        plans.push(plan(name, move |scratch| {
            let data = load(&path, |options| options.unranked = Some(Unranked::Unknown))?;
            Ok(Job::new(
                Peer::R("ConsRank", hand_over(task, &data, true, scratch)?),
                Agreement::Within(1e-6),
                1000.0,
                move || {
                    let found = Kemeny::default()
                        .ties(ties)
                        .all_optima(1000)
                        .solve(data.single()?.into(), &Context::default())?;
                    ensure!(found.optimal && found.all_listed, "not proved");
                    Ok(found.tau_x)
                },
            ))
        }));
    }
    for (name, budget, target, factor) in [
        ("short search, uniform-100x15", 10_000_000, 1.0, 1.0),
        ("longer search, uniform-100x15", 500_000_000, 0.0, 1.0 - 1e-9),
    ] {
        let path = folder.join("data/synthetic/uniform-100x15.csv");
        plans.push(plan(name, move |scratch| {
            let data = load(&path, |_| {})?;
            Ok(Job::new(
                Peer::Python("corankco", hand_over("bioconsert", &data, false, scratch)?),
                Agreement::AtMost(factor),
                target,
                move || {
                    Ok(Kemeny::default()
                        .method(Method::Search)
                        .budget(budget)
                        .solve(data.single()?.into(), &Context::default())?
                        .cost)
                },
            ))
        }));
    }
    let path = folder.join("data/synthetic/cayley-13x50.csv");
    plans.push(plan("exact Cayley median, cayley-13x50", move |scratch| {
        let data = load(&path, |_| {})?;
        Ok(Job::new(
            Peer::R("PerMallows", hand_over("cayley-median", &data, false, scratch)?),
            Agreement::AtMost(1.0),
            20.0,
            move || {
                let found = Median::new(Metric::Cayley)
                    .solve(data.single()?.into(), &Context::default())?;
                ensure!(found.optimal, "not proved");
                Ok(found.cost)
            },
        ))
    }));
    plans.push(plan("read 10 million rows of 10 items", |scratch| {
        let path = scratch.join("large.csv");
        crate::write_ranks(&path, 10_000_000, 10)?;
        let peer = Peer::Python("pandas", vec!["pandas".into(), path.display().to_string()]);
        Ok(Job {
            timing: Timing::Process(path),
            peer,
            agreement: Agreement::Within(0.0),
            target: Some(1.0),
            is_hard_proof: false,
        })
    }));
    Ok(plans)
}
