//! Programs written against a released version still build and run.

use crate::shell::{cargo_outside, metadata, output, root};
use anyhow::{Context, Result, ensure};
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The commit of version 0.1.0.
const RELEASE: &str = "5f42423";

/// The pages whose examples were tested in that release.
const PAGES: [&str; 2] = ["README.md", "docs/adding-a-model.md"];

/// Other people's crates that the examples use, in the versions that are part of the promise.
const FOREIGN: &str = "rand = \"0.10\"\nnum-bigint = \"0.5\"\nserde_json = \"1\"\n";

/// Writes the released source into `folder`.
fn unpack_release(folder: &Path) -> Result<()> {
    let archive = folder.with_extension("tar");
    let mut git = Command::new("git");
    git.current_dir(root()).args(["archive", RELEASE, "--output"]).arg(&archive);
    output(&mut git).context("this needs the history; run git fetch --unshallow")?;
    std::fs::create_dir(folder)?;
    output(Command::new("tar").arg("-xf").arg(&archive).arg("-C").arg(folder))?;
    Ok(())
}

/// The released Rust files in each crate's folder of this name.
fn released_files(folder: &str) -> Result<Vec<PathBuf>> {
    let mut git = Command::new("git");
    git.current_dir(root()).args(["ls-tree", "-r", "--name-only", RELEASE, "crates"]);
    let listing = output(&mut git)?;
    let is_wanted = |path: &&str| path.ends_with(".rs") && path.split('/').nth(2) == Some(folder);
    Ok(listing.lines().filter(is_wanted).map(PathBuf::from).collect())
}

/// A source file's doc comments as one Markdown page.
fn doc_comments(source: &str) -> String {
    let mut page = String::new();
    for line in source.lines().map(str::trim_start) {
        let comment = line.strip_prefix("///").or_else(|| line.strip_prefix("//!")).unwrap_or("");
        page.push_str(comment.strip_prefix(' ').unwrap_or(comment));
        page.push('\n');
    }
    page
}

/// The manifest of a package that depends on each of today's published libraries.
fn user_manifest() -> Result<String> {
    let mut manifest =
        format!("[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\n{FOREIGN}");
    for package in metadata()?["packages"].as_array().into_iter().flatten() {
        let name = package["name"].as_str().context("a package has no name")?;
        if package["publish"].is_null() && name != "rankwise-cli" {
            writeln!(manifest, "{name} = {{ path = {:?} }}", root().join("crates").join(name))?;
        }
    }
    Ok(manifest)
}

/// Writes a package that holds the release's examples and doc examples, and none of its code.
fn write_user(release: &Path, user: &Path) -> Result<()> {
    std::fs::create_dir_all(user.join("src"))?;
    std::fs::create_dir_all(user.join("examples"))?;
    std::fs::write(user.join("Cargo.toml"), user_manifest()?)?;
    std::fs::copy(root().join("Cargo.lock"), user.join("Cargo.lock"))?;
    for example in released_files("examples")? {
        let name = example.file_name().context("an example has no name")?;
        std::fs::copy(release.join(&example), user.join("examples").join(name))?;
    }

    let mut library = String::new();
    for path in released_files("src")?.into_iter().chain(PAGES.map(PathBuf::from)) {
        let text = std::fs::read_to_string(release.join(&path))?;
        let is_source = path.extension().is_some_and(|extension| extension == "rs");
        let page = if is_source { doc_comments(&text) } else { text };
        // A failing example is reported under this name.
        let module = path.to_string_lossy().replace(['/', '-', '.'], "_").to_lowercase();
        writeln!(library, "#[doc = {page:?}]\npub mod {module} {{}}")?;
    }
    Ok(std::fs::write(user.join("src/lib.rs"), library)?)
}

/// Runs the release's examples on today's crates, and returns how many there were.
///
/// cargo-semver-checks cannot follow a re-export into another crate, but the compiler does.
fn run_examples(release: &Path, user: &Path) -> Result<usize> {
    write_user(release, user)?;
    let printed = output(cargo_outside(user)?.args(["test", "--doc"]))?;
    let n_doc_examples = printed.lines().filter(|line| line.ends_with("... ok")).count();
    ensure!(n_doc_examples > 0, "no doc example of the release was run");

    let examples = released_files("examples")?;
    for example in &examples {
        let name = example.file_stem().context("an example has no name")?;
        output(cargo_outside(user)?.args(["run", "--example"]).arg(name))?;
    }
    Ok(n_doc_examples + examples.len())
}

pub(crate) fn check() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let release = scratch.path().join("release");
    unpack_release(&release)?;
    let n_examples = run_examples(&release, &scratch.path().join("user"))?;
    println!("released: {n_examples} examples of {RELEASE} run on today's crates");
    let n_crates = crate::semver::check(&release)?;
    println!("released: {n_crates} crates keep their public API");
    Ok(())
}
