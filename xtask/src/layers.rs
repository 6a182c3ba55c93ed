use crate::shell::metadata;
use anyhow::{Context, Result, ensure};
use serde_json::Value;

const ROWS: [&[&str]; 10] = [
    &["rankwise-perm"],
    &["rankwise-context"],
    &["rankwise-count", "rankwise-partial"],
    &["rankwise-distance", "rankwise-data"],
    &["rankwise-consensus", "rankwise-io"],
    &["rankwise-model"],
    &["rankwise-mallows", "rankwise-luce", "rankwise-isr", "rankwise-mixture", "rankwise-stats"],
    &["rankwise-report"],
    &["rankwise"],
    &["rankwise-cli"],
];

fn check_package(package: &Value) -> Result<()> {
    let row = |name: &str| {
        ROWS.iter()
            .position(|row| row.contains(&name))
            .with_context(|| format!("{name} has no row; add it here and to docs/architecture.md"))
    };
    let name = package["name"].as_str().context("a package has no name")?;
    // Tests may reach further.
    let dependencies = package["dependencies"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|dependency| dependency["kind"] != "dev");
    for dependency in dependencies
        .filter_map(|dependency| dependency["name"].as_str())
        .filter(|name| name.starts_with("rankwise"))
    {
        ensure!(
            row(dependency)? < row(name)?,
            "{name} depends on {dependency}, which is not in an earlier row"
        );
    }
    row(name).map(drop)
}

pub(crate) fn check() -> Result<()> {
    let metadata = metadata()?;
    let published: Vec<&Value> = metadata["packages"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|package| package["publish"].is_null())
        .collect();
    ensure!(
        published.len() == ROWS.concat().len(),
        "the rows name {} crates, but {} are published",
        ROWS.concat().len(),
        published.len()
    );
    published.iter().try_for_each(|package| check_package(package))?;
    println!("layers: {} crates depend only on earlier rows", published.len());
    Ok(())
}

#[test]
fn a_dependency_on_the_same_or_a_later_row_fails() {
    let luce = |name, kind: Option<&str>| {
        check_package(
            &serde_json::json!({ "name": "rankwise-luce", "dependencies": [{ "name": name, "kind": kind }] }),
        )
    };
    assert!(luce("rankwise-model", None).is_ok() && luce("rankwise-mallows", Some("dev")).is_ok());
    assert!(luce("rankwise-mallows", None).is_err() && luce("rankwise", None).is_err());
}
