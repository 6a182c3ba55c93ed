//! Our results beside the papers' tables.

use crate::published::{APA_CENTERS, run};
use crate::shell::{Binary, number};
use anyhow::{Context as _, Result};
use rankwise::distance::{Distance, Metric};
use rankwise::mallows::{Form, Mallows};
use rankwise::model::{
    Context, Family, Ordering, Parameters, Ranking, Request, Rows, Sampler, Search, Weighted, fit,
};
use rankwise::report::Table;
use rayon::prelude::*;
use std::path::Path;

const ITEMS: usize = 40;
const RUNS: u64 = 500;

/// The Kendall distances from the truth of the Borda ranking, of the centre found by adjacent swaps
/// at the true weights, and of the centres fitted with the weights by that search and by ours.
fn simulate(judges: usize, seed: u64) -> Result<[usize; 4]> {
    let (family, ctx) =
        (Mallows::new(Form::WeightedKendall), Context::new(seed + 1000 * judges as u64));
    let weights: Vec<f64> = (1..ITEMS).map(|i| ((ITEMS + 1 - i) as f64).ln() / 5.0).collect();
    // A random centre, since ties in a search fall to the items' order.
    let truth = Ranking::random(ITEMS, &mut ctx.stream(u64::MAX));
    let at = |center: &Ordering| {
        family.build(ITEMS, &Parameters::new(Some(center.clone()), weights.clone()))
    };
    let draws = at(&truth.to_ordering())?.sample(judges, Sampler::Auto, &ctx)?.rankings;
    let (rows, ones) = (Rows::from(&draws), vec![1.0; judges]);
    let center = |search| {
        let mut request = Request::default();
        request.search = search;
        fit(&family, &Weighted::new(&rows, &ones)?, &request, &ctx)?
            .model
            .parameters()
            .center
            .context("no centre")
    };
    let likelihood = |center: &Ordering| {
        at(center).map(|model| draws.iter().map(|ranking| model.ln_pmf(ranking)).sum::<f64>())
    };
    let borda = center(Search::Borda)?;
    let mut known = (likelihood(&borda)?, borda.clone());
    loop {
        let before = known.clone();
        for place in 1..ITEMS {
            let mut neighbour = before.1.clone();
            neighbour.swap(place - 1, place)?;
            let value = likelihood(&neighbour)?;
            if value > known.0 {
                known = (value, neighbour);
            }
        }
        if known.1 == before.1 {
            break;
        }
    }
    let centers = [borda, known.1, center(Search::Adjacent)?, center(Search::Global)?];
    Ok(centers.map(|center| {
        Metric::Kendall
            .between(center.to_ranking().view(), truth.view())
            .map_or(ITEMS, |distance| distance as usize)
    }))
}

fn simulations() -> Result<()> {
    let mut table =
        Table::new(["Table", "Judges", "Centre", "Paper: 0, 1, 2, 3+", "Ours: 0, 1, 2, 3+"]);
    let runs = |judges| {
        (0..RUNS).into_par_iter().map(|seed| simulate(judges, seed)).collect::<Result<Vec<_>>>()
    };
    let (small, large) = (runs(200)?, runs(500)?);
    for (name, runs, column, kind, paper) in [
        ("1", &small, 0, "Borda", "263 190 42 5"),
        ("1", &small, 1, "adjacent swaps, true weights", "354 128 16 2"),
        ("1", &large, 0, "Borda", "422 76 2 0"),
        ("1", &large, 1, "adjacent swaps, true weights", "450 49 1 0"),
        ("2", &large, 0, "Borda", "414 84 2 0"),
        ("2", &large, 2, "adjacent swaps, fitted weights", "467 33 0 0"),
        ("2", &large, 3, "default search, fitted weights", ""),
    ] {
        let counts = [0, 1, 2, 3].map(|distance| {
            runs.iter().filter(|run| run[column].min(3) == distance).count().to_string()
        });
        table.row([
            name,
            if std::ptr::eq(runs, &small) { "200" } else { "500" },
            kind,
            paper,
            &counts.join(" "),
        ]);
    }
    println!(
        "rankdist, Tables 1 and 2: runs of {RUNS} by the centre's Kendall distance from the truth\n\n{table}"
    );
    Ok(())
}

fn real_data(data: &Path) -> Result<()> {
    let (binary, mut table) = (
        Binary::build()?,
        Table::new(["Source", "Fit", "Paper", "Ours", "Clusters: share, centre"]),
    );
    let paper_start =
        format!("apa-complete.csv --model weighted-kendall --clusters 3 {APA_CENTERS}");
    // rankdist's log-likelihoods are from its BIC, less the constant for each ballot's depth in Table 5.
    for (source, line, paper) in [
        ("rankdist Table 3", "apa-complete.csv --model weighted-kendall --clusters 3", "-26803.75"),
        ("rankdist Table 4", &paper_start, "-26803.75"),
        ("rankdist Table 3", "apa-complete.csv --model mallows-kendall --clusters 5", "-26825.70"),
        (
            "rankdist Table 3",
            "apa-complete.csv --model weighted-tau --allow-negative --clusters 3",
            "-26819.03",
        ),
        ("rankdist Table 3", "apa-complete.csv --model isr --clusters 4", "-27120.30"),
        ("rankdist Table 5", "apa-all.csv --model weighted-kendall --clusters 3", "-50529.93"),
        (
            "rankdist Table 5",
            "apa-all.csv --model weighted-kendall --clusters 3 --incomplete equal-probability",
            "-50529.93",
        ),
        (
            "rankdist Table 5",
            "apa-all.csv --model weighted-kendall --clusters 3 --incomplete tied-rank",
            "-50636.25",
        ),
        ("Rankcluster 5.1", "words.csv --model isr --clusters 3", ""),
        ("Rankcluster 5.2", "big4.csv --model isr --clusters 2", "-108.58"),
    ] {
        let found = run(&binary, data, &format!("fit classic/{line}"))?;
        let cluster = |own: &serde_json::Value| {
            let names = own["center"]
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(|name| name.as_str()?.rsplit(':').next());
            format!(
                "{:.2} {}",
                own["weight"].as_f64().unwrap_or(f64::NAN),
                names.collect::<Vec<_>>().join(" ")
            )
        };
        let mut clusters = found["components"].as_array().into_iter().flatten().map(cluster);
        let label = line
            .replace(APA_CENTERS, "from the paper's centres")
            .replace("--model ", "")
            .replace("--", "");
        table.row([
            source,
            &label,
            paper,
            &format!("{:.2}", number(&found, "/log_likelihood")?),
            &clusters.next().unwrap_or_default(),
        ]);
        clusters.for_each(|own| table.row(["", "", "", "", &own]));
    }
    println!("Mixtures: log-likelihoods\n\n{table}");
    println!("The papers' clusters:");
    println!("  APA, weighted Kendall: 0.37 C A B E D; 0.33 D E A B C; 0.30 E B D A C");
    println!(
        "  words: 0.49 Play Attention Dream Theory Thought; 0.31 Play Attention Theory Dream Thought; 0.20 Attention Play Dream Theory Thought"
    );
    println!(
        "  Big Four, UEFA and league: 0.61 Manchester Chelsea Liverpool Arsenal, Manchester Chelsea Arsenal Liverpool; 0.39 Manchester Arsenal Liverpool Chelsea in both"
    );
    Ok(())
}

pub(crate) fn print(folder: Option<&Path>) -> Result<()> {
    simulations()?;
    let beside = crate::shell::root().join("../shared");
    match folder.or(Some(beside.as_path()).filter(|folder| folder.is_dir())) {
        Some(folder) => real_data(&folder.join("data"))?,
        None => println!(
            "The APA, words and Big Four tables need the folder with their data: cargo xtask reproduce FOLDER"
        ),
    }
    Ok(())
}
