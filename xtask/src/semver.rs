//! The public API against a released one, by cargo-semver-checks.

use crate::shell::{cargo, cargo_outside, output, outside_cache, root};
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};

/// Edits to the released source that hide what has since moved to another crate: the file, the old
/// text and the new. The tool would call those items gone, since it cannot follow their re-exports.
/// The released examples and `rankwise-context`'s tests hold them instead.
const MOVED: [(&str, &str, &str); 2] = [
    (
        "crates/rankwise-consensus/src/context.rs",
        "pub struct Context",
        "#[doc(hidden)] pub struct Context",
    ),
    ("crates/rankwise-consensus/src/solver.rs", "pub enum Stop", "#[doc(hidden)] pub enum Stop"),
];

/// Writes rustdoc's JSON for each library of a workspace, and returns the folder that holds it.
///
/// The tool could do that itself, but would build the dependencies anew for each crate.
fn describe(workspace: &Path, cache: &str) -> Result<PathBuf> {
    let target = outside_cache()?.join(cache);
    let mut command = cargo_outside(workspace)?;
    command
        .args(["doc", "--locked", "--no-deps", "--lib", "--package", "rankwise*"])
        .env("CARGO_TARGET_DIR", &target)
        // The JSON format is unstable, and this is how the tool asks for it too.
        .env("RUSTC_BOOTSTRAP", "1")
        .env("RUSTDOCFLAGS", "-Z unstable-options --output-format=json --document-private-items --document-hidden-items --cap-lints=allow");
    output(&mut command)?;
    Ok(target.join("doc"))
}

/// Fails if a program on the source in `release` could break. Returns the number of crates checked.
pub(crate) fn check(release: &Path) -> Result<usize> {
    for (file, old, new) in MOVED {
        let source = std::fs::read_to_string(release.join(file))?;
        ensure!(source.contains(old), "the released {file} lacks {old:?}");
        std::fs::write(release.join(file), source.replace(old, new))?;
    }
    let before = describe(release, "api-released")?;
    let after = describe(root(), "api-current")?;

    let mut n_crates = 0;
    for entry in std::fs::read_dir(release.join("crates"))? {
        let folder = entry?.path();
        if !folder.join("src/lib.rs").is_file() {
            continue;
        }
        let name = folder.file_name().context("a crate has no name")?.to_string_lossy();
        let file = format!("{}.json", name.replace('-', "_"));
        let mut command = cargo(root());
        command
            .args(["semver-checks", "--release-type", "minor"])
            .arg("--baseline-rustdoc")
            .arg(before.join(&file))
            .arg("--current-rustdoc")
            .arg(after.join(&file));
        output(&mut command).with_context(|| format!("{name} breaks its released API"))?;
        n_crates += 1;
    }
    Ok(n_crates)
}
