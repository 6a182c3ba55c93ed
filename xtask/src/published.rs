//! Figures from the papers and the peers that are not lines of a reference file.

use crate::conformance::{Tally, near};
use crate::shell::{Binary, number};
use anyhow::{Result, ensure};
use serde_json::Value;
use std::path::Path;

enum Expect {
    Near(&'static str, f64, f64),
    AtLeast(&'static str, f64),
    Names(&'static str, &'static str),
    Optima(usize),
    Proved,
}
use Expect::*;

/// The centres of the weighted Kendall clusters in the rankdist paper's Table 4.
pub(crate) const APA_CENTERS: &str =
    "--start-at C,A,B,E,D --start-at D,E,A,B,C --start-at E,B,D,A,C";
const NASCAR: &str = "fit classic/nascar-orderings.csv --model plackett-luce --unranked unknown";

fn cases() -> Vec<(String, Vec<Expect>)> {
    let tau = |value| Near("/tau_x", value, 1e-6);
    let label_ranking = |name: &str, features: usize, value| {
        let covariates: Vec<String> = (1..=features).map(|feature| format!("A{feature}")).collect();
        (
            // An independent count of neighbours' ranks gives the published figures with these settings.
            format!(
                "label-rank label-ranking/{name}.csv --neighbors 5 --equal-weights --covariates {}",
                covariates.join(",")
            ),
            vec![Near("/tau", value, 0.02)],
        )
    };
    let coefficient = |pointer, value| Near(pointer, value, 2e-5);
    let plain = [
        (
            "consensus classic/apa-complete.csv",
            vec![Names("/ordering", "A C E D B"), tau(0.060056)],
        ),
        (
            "fit classic/apa-complete.csv",
            vec![
                Near("/components/0/standard_errors/0", 0.006, 5e-4),
                Near("/pearson/statistic", 1946.07, 0.005),
            ],
        ),
        (
            "consensus classic/apa-all.csv --unranked unknown",
            vec![Names("/ordering", "C A E D B"), tau(0.023859)],
        ),
        (
            "consensus classic/sports.csv",
            vec![
                Names("/ordering", "Cycling Swimming Basketball Baseball Tennis Football Jogging"),
                tau(0.144322),
            ],
        ),
        // From the variance over all 7! rankings. It is published cut to 0.026.
        ("fit classic/sports.csv", vec![Near("/components/0/standard_errors/0", 0.026784, 1e-6)]),
        (
            "consensus classic/irish-poll.csv --unranked unknown",
            vec![Names("/ordering", "McAleese Banotti Roche Nally Scallon"), tau(0.285319)],
        ),
        (
            "consensus classic/emond-mason.csv --unranked unknown --all",
            vec![Optima(2), tau(0.163520)],
        ),
        (
            "consensus classic/emond-mason.csv --unranked unknown --ties",
            vec![Proved, tau(0.165561)],
        ),
        ("consensus classic/usa-states.csv --ties", vec![Proved, tau(0.297684)]),
        ("consensus classic/potato-visual.csv --all", vec![Optima(6)]),
        ("consensus classic/beers-gaps.csv --unranked unknown --all", vec![Optima(2)]),
        (
            "fit classic/sports-covariates.csv --model plackett-luce --covariates Gender",
            vec![
                coefficient("/coefficients/0/estimate", 0.68753),
                coefficient("/coefficients/0/standard_error", 0.08845),
                coefficient("/coefficients/1/estimate", -1.02754),
                coefficient("/coefficients/1/standard_error", 0.13646),
                coefficient("/coefficients/12/estimate", 0.53575),
                coefficient("/coefficients/12/standard_error", 0.08952),
                coefficient("/coefficients/13/estimate", -1.38404),
                coefficient("/coefficients/13/standard_error", 0.14197),
            ],
        ),
        (
            "describe classic/sports.csv --projections",
            vec![
                Near("/uniformity/mean_ranks/statistic", 36.97582, 1e-5),
                Near("/uniformity/mean_ranks/p_value", 1.7801e-6, 1e-10),
                Near("/uniformity/pairs/statistic", 61.01538, 1e-5),
                Near("/uniformity/marginals/statistic", 82.98462, 1e-5),
                Near("/preference_analysis/explained", 0.550115, 1e-6),
            ],
        ),
    ];
    let built = [
        (
            format!(
                "fit classic/apa-complete.csv --model weighted-kendall --clusters 3 {APA_CENTERS}"
            ),
            vec![AtLeast("/log_likelihood", -26803.69)],
        ),
        (
            format!("{NASCAR} --ignore 84,85,86,87"),
            vec![
                Near("/log_likelihood", -4191.0973, 1e-4),
                Near("/log_worths/57/estimate", 4.14766, 1e-5),
            ],
        ),
        label_ranking("iris", 4, 0.949),
        label_ranking("wine", 13, 0.946),
        label_ranking("glass", 9, 0.843),
    ];
    plain
        .into_iter()
        .map(|(command, expected)| (command.to_owned(), expected))
        .chain(built)
        .collect()
}

/// Runs a command line whose second word is a file under `data`.
pub(crate) fn run(binary: &Binary, data: &Path, line: &str) -> Result<Value> {
    let words: Vec<&str> = line.split_whitespace().collect();
    binary.json(words[0], &data.join(words[1]), &words[2..])
}

impl Expect {
    fn check(&self, found: &Value) -> Result<()> {
        match *self {
            Near(pointer, expected, tolerance) => {
                near(number(found, pointer)?, expected, tolerance)
                    .map_err(|error| error.context(pointer))?
            }
            AtLeast(pointer, least) => {
                ensure!(number(found, pointer)? >= least, "{pointer} is below {least}")
            }
            Names(pointer, names) => ensure!(
                found.pointer(pointer) == Some(&names.split(' ').collect()),
                "{pointer} is not {names}"
            ),
            Optima(count) => ensure!(
                found["solutions"].as_array().map(Vec::len) == Some(count)
                    && found["all_listed"] == true,
                "there are not {count} optima"
            ),
            Proved => ensure!(found["optimal"] == true, "not proved"),
        }
        Ok(())
    }
}

fn check_preflib(binary: &Binary, folder: &Path, tally: &mut Tally) -> Result<()> {
    let tables = |path: &Path| {
        binary.json("describe", path, &[]).map(|found| {
            [found["pairs"].clone(), found["ties"].clone(), found["n_observations"].clone()]
        })
    };
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        let legacy = folder.join("legacy").join(path.file_name().unwrap_or_default());
        let agree = || {
            let current = tables(&path)?;
            ensure!(!legacy.exists() || tables(&legacy)? == current, "the legacy file differs");
            Ok(())
        };
        if path.is_file() {
            tally.record(&format!("read {}", path.display()), agree());
        }
    }
    Ok(())
}

pub(crate) fn check(binary: &Binary, data: &Path, tally: &mut Tally) -> Result<()> {
    for (line, expected) in cases() {
        tally.record(
            &line,
            run(binary, data, &line)
                .and_then(|found| expected.iter().try_for_each(|one| one.check(&found))),
        );
    }
    let refusal =
        run(binary, data, NASCAR).err().map_or_else(String::new, |error| error.to_string());
    tally.record(
        NASCAR,
        refusal
            .contains("no finite maximum exists: 84, 85, 86, 87 never won")
            .then_some(())
            .ok_or_else(|| anyhow::anyhow!("not refused: {refusal}")),
    );
    check_preflib(binary, &data.join("preflib"), tally)
}
