//! Running other programs.

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

pub(crate) fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(folder);
    command
}

/// Where builds outside the checkout keep their results.
pub(crate) fn outside_cache() -> Result<PathBuf> {
    Ok(target_folder()?.join("outside"))
}

/// Cargo for unoptimised builds with a shared cache, which check what builds and not how fast it is.
pub(crate) fn cargo_outside(folder: &Path) -> Result<Command> {
    let mut command = cargo(folder);
    command
        .env("CARGO_TARGET_DIR", outside_cache()?)
        .env("CARGO_PROFILE_DEV_OPT_LEVEL", "0")
        .env("CARGO_PROFILE_DEV_DEBUG", "false");
    Ok(command)
}

/// The standard output of a command that must succeed.
pub(crate) fn output(command: &mut Command) -> Result<String> {
    let done = command.output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(
        done.status.success(),
        "{command:?} ended with {}:\n{}{}",
        done.status,
        String::from_utf8_lossy(&done.stdout),
        String::from_utf8_lossy(&done.stderr)
    );
    Ok(String::from_utf8(done.stdout)?)
}

pub(crate) fn metadata() -> Result<Value> {
    Ok(serde_json::from_str(&output(cargo(root()).args([
        "metadata",
        "--no-deps",
        "--format-version",
        "1",
    ]))?)?)
}

pub(crate) fn target_folder() -> Result<PathBuf> {
    Ok(metadata()?["target_directory"].as_str().context("cargo names no target folder")?.into())
}

/// The release binary.
pub(crate) struct Binary(pub(crate) PathBuf);

impl Binary {
    pub(crate) fn build() -> Result<Self> {
        output(cargo(root()).args([
            "build",
            "--release",
            "--locked",
            "--package",
            "rankwise-cli",
            "--bin",
            "rankwise",
        ]))?;
        Ok(Self(
            target_folder()?
                .join("release")
                .join(format!("rankwise{}", std::env::consts::EXE_SUFFIX)),
        ))
    }

    pub(crate) fn command(&self, name: &str, file: &Path, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.0);
        command.arg(name).arg(file).args(arguments);
        command
    }

    pub(crate) fn json(&self, name: &str, file: &Path, arguments: &[&str]) -> Result<Value> {
        Ok(serde_json::from_str(&output(self.command(name, file, arguments).arg("--json"))?)?)
    }
}

/// The number at a JSON pointer.
pub(crate) fn number(value: &Value, pointer: &str) -> Result<f64> {
    value
        .pointer(pointer)
        .and_then(Value::as_f64)
        .with_context(|| format!("there is no number at {pointer}"))
}
