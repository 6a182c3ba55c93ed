//! The release binary against answers from independent sources.

use crate::shell::{Binary, number};
use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;
use std::path::Path;

/// Counts the checks, and prints those that fail.
#[derive(Default)]
pub(crate) struct Tally {
    passed: usize,
    failed: usize,
}

impl Tally {
    pub(crate) fn record(&mut self, name: &str, result: Result<()>) {
        match result {
            Ok(()) => self.passed += 1,
            Err(error) => {
                println!("FAILED {name}: {error:#}");
                self.failed += 1;
            }
        }
    }
}

pub(crate) fn near(found: f64, expected: f64, tolerance: f64) -> Result<()> {
    ensure!(
        (found - expected).abs() <= tolerance,
        "found {found}, expected {expected} within {tolerance}"
    );
    Ok(())
}

fn check_consensus(line: &Value, run: impl Fn(&[&str]) -> Result<Value>) -> Result<()> {
    let (expected, is_record) = (number(line, "/cost")?, line["kind"] == "best-known");
    ensure!(is_record || line["kind"] == "optimum", "not covered: kind {}", line["kind"]);
    // The default budget counts work, so the result does not depend on the machine's speed.
    let found = run(if is_record && number(line, "/items")? > 100.0 {
        &["--method", "search", "--effort", "8"]
    } else {
        &[]
    })?;
    let cost = number(&found, "/cost")?;
    ensure!(
        number(&found, "/lower_bound")? <= expected,
        "the bound {} is above a known cost",
        found["lower_bound"]
    );
    ensure!(
        found["items"].as_array().map(Vec::len) == Some(number(line, "/items")? as usize),
        "the number of items differs"
    );
    if is_record {
        let allowed = expected * if number(line, "/items")? > 100.0 { 1.005 } else { 1.0 };
        ensure!(cost <= allowed, "cost {cost} is above {allowed}");
        return Ok(());
    }
    ensure!(found["optimal"] == true, "not proved: {} to {cost}", found["lower_bound"]);
    near(cost, expected, 0.0)
}

fn check_fit(line: &Value, tolerance: f64, found: &Value) -> Result<()> {
    let (expected, value) = (number(line, "/log_likelihood")?, number(found, "/log_likelihood")?);
    ensure!(found["exact"] == true, "the likelihood is not exact");
    match line["kind"].as_str() {
        Some("at-least") => ensure!(value >= expected - tolerance, "{value} is below {expected}"),
        Some("optimum") => near(value, expected, tolerance)?,
        _ => bail!("not covered: kind {}", line["kind"]),
    }
    // Centres can tie, and then the parameters may differ too.
    if found["components"][0]["center"] == line["center"] {
        for (index, expected) in line["parameters"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_f64)
            .enumerate()
        {
            near(number(found, &format!("/components/0/parameters/{index}"))?, expected, 0.002)
                .context("a parameter")?;
        }
    }
    Ok(())
}

fn check_line(binary: &Binary, data: &Path, set: &str, line: &Value) -> Result<()> {
    let file = data.join(line["data"].as_str().context("the line names no data")?);
    let arguments: Vec<&str> =
        line["args"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
    let run =
        |command: &str, more: &[&str]| binary.json(command, &file, &[&arguments, more].concat());
    match set {
        "consensus" => check_consensus(line, |more| run("consensus", more)),
        "fits" => check_fit(line, 0.002, &run("fit", &[])?),
        "mixtures" => ["1", "2", "3", "4", "5"].iter().try_for_each(|seed| {
            check_fit(line, 0.02, &run("fit", &["--seed", seed])?)
                .with_context(|| format!("seed {seed}"))
        }),
        _ => bail!("not covered: no check for {set}.jsonl"),
    }
}

pub(crate) fn check(folder: &Path) -> Result<()> {
    let (reference, data) = (folder.join("reference"), folder.join("data"));
    ensure!(
        reference.is_dir() && data.is_dir(),
        "{} must hold the folders reference and data",
        folder.display()
    );
    let (binary, mut tally) = (Binary::build()?, Tally::default());
    let mut files = std::fs::read_dir(&reference)?
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>>>()?;
    files.retain(|path| path.extension().is_some_and(|extension| extension == "jsonl"));
    files.sort();
    ensure!(!files.is_empty(), "{} holds no .jsonl file", reference.display());
    for path in files {
        let set = path.file_stem().unwrap_or_default().to_string_lossy();
        for text in std::fs::read_to_string(&path)?.lines().filter(|text| !text.trim().is_empty()) {
            let line: Value = serde_json::from_str(text)?;
            tally.record(
                &format!("{set} {} {}", line["data"], line["args"]),
                check_line(&binary, &data, &set, &line),
            );
        }
    }
    crate::published::check(&binary, &data, &mut tally)?;
    println!("conformance: {} passed, {} failed", tally.passed, tally.failed);
    ensure!(tally.failed == 0, "some answers are wrong or not covered");
    Ok(())
}

#[test]
fn wrong_values_and_unknown_kinds_fail() {
    use serde_json::json;
    let fit = |kind, value: f64| {
        check_fit(
            &json!({ "kind": kind, "log_likelihood": -5.0 }),
            0.002,
            &json!({ "log_likelihood": value, "exact": true }),
        )
    };
    assert!(fit("optimum", -5.001).is_ok() && fit("at-least", -4.0).is_ok());
    assert!(
        fit("optimum", -4.0).is_err()
            && fit("at-least", -5.01).is_err()
            && fit("other", -5.0).is_err()
    );
    let line = json!({ "kind": "optimum", "cost": 7, "items": 1 });
    assert!(
        check_consensus(&line, |_| Ok(
            json!({ "cost": 7, "lower_bound": 6, "optimal": false, "items": ["a"] })
        ))
        .is_err()
    );
    assert!(check(Path::new("no-such-folder")).is_err());
}
