//! What a user outside the checkout gets.

use crate::shell::{Binary, cargo_outside, metadata, output, outside_cache, root};
use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::process::Command;

/// A layer, a program that uses nothing else, and what it prints.
const LAYERS: [(&str, &str, &str); 2] = [
    (
        "rankwise-distance",
        r#"use rankwise_distance::{Distance, Metric, Ranking};
        fn main() { println!("{}", Metric::Kendall.to_identity(Ranking::new([2, 1, 0]).unwrap().view())); }"#,
        "3",
    ),
    (
        "rankwise-consensus",
        r#"use rankwise_consensus::{Context, Kemeny, PairTable, Solver};
        fn main() {
            let table = PairTable::from_wins(2, vec![0.0, 2.0, 5.0, 0.0]).unwrap();
            println!("{}", Kemeny::default().solve((&table).into(), &Context::default()).unwrap().cost);
        }"#,
        "2",
    ),
];
const HEAVY: [&str; 6] =
    ["rankwise-model", "rankwise-mallows", "rankwise-io", "clap", "calamine", "nalgebra"];

/// Unpacks the packaged crates, and returns a Cargo configuration that stands them in for the registry's.
fn unpack(packages: &Path, into: &Path) -> Result<String> {
    let (metadata, mut config) = (metadata()?, String::from("[patch.crates-io]\n"));
    for package in metadata["packages"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|package| package["publish"].is_null())
    {
        let (name, version) = package["name"]
            .as_str()
            .zip(package["version"].as_str())
            .context("a package has no name or version")?;
        output(
            Command::new("tar")
                .arg("-xzf")
                .arg(packages.join(format!("{name}-{version}.crate")))
                .arg("-C")
                .arg(into),
        )?;
        std::fs::rename(into.join(format!("{name}-{version}")), into.join(name))?;
        ensure!(
            ["LICENSE-MIT", "LICENSE-APACHE", "README.md"]
                .iter()
                .all(|file| into.join(name).join(file).is_file()),
            "{name} lacks a licence or the README"
        );
        config += &format!("{name} = {{ path = {:?} }}\n", into.join(name));
    }
    Ok(config)
}

pub(crate) fn check() -> Result<()> {
    let outside = tempfile::tempdir()?;
    let folder = outside.path();
    let install = |name: &str, source: &[&str]| {
        output(
            cargo_outside(folder)?
                .args(["install", "--debug", "--root"])
                .arg(folder.join(name))
                .args(source),
        )?;
        let found = Binary(folder.join(name).join("bin/rankwise")).json(
            "analyze",
            &folder.join("answers.csv"),
            &[],
        )?;
        ensure!(
            found["consensus"]["solutions"][0] == serde_json::json!([2, 1]),
            "the binary installed from {name} gives {found}"
        );
        Ok(())
    };
    std::fs::write(folder.join("answers.csv"), "A,B,count\n2,1,5\n1,2,2\n")?;
    install(
        "git",
        &["--locked", "--git", &format!("file://{}", root().display()), "rankwise-cli"],
    )?;
    // Installing from the unpacked crates below is the verification, and unlike cargo's own it cannot
    // pick up an earlier build of the same version.
    output(cargo_outside(root())?.args([
        "package",
        "--workspace",
        "--locked",
        "--allow-dirty",
        "--no-verify",
    ]))?;
    std::fs::create_dir_all(folder.join(".cargo"))?;
    std::fs::write(
        folder.join(".cargo/config.toml"),
        unpack(&outside_cache()?.join("package"), folder)?,
    )?;
    let lock = |at: &Path| std::fs::copy(root().join("Cargo.lock"), at.join("Cargo.lock"));
    lock(&folder.join("rankwise-cli"))?;
    install("packages", &["--path", "rankwise-cli"])?;
    for (layer, program, expected) in LAYERS {
        let user = folder.join(format!("uses-{layer}"));
        std::fs::create_dir_all(user.join("src"))?;
        std::fs::write(
            user.join("Cargo.toml"),
            format!(
                "[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\n{layer} = \"0\"\n"
            ),
        )?;
        std::fs::write(user.join("src/main.rs"), program)?;
        lock(&user)?;
        ensure!(
            output(cargo_outside(&user)?.args(["run", "--quiet"]))?.trim() == expected,
            "a program on {layer} prints the wrong answer"
        );
        let tree = output(cargo_outside(&user)?.args(["tree", "--prefix", "none"]))?;
        ensure!(
            !tree.lines().any(|line| HEAVY.contains(&line.split(' ').next().unwrap_or(""))),
            "{layer} pulls in too much:\n{tree}"
        );
    }
    println!("package: installs from git and from the packages, and single layers build alone");
    Ok(())
}
