//! Checks what the docs promise, and measures what they report.

mod browser;
mod compare;
mod conformance;
mod fixtures;
mod layers;
mod package;
mod published;
mod released;
mod reproduce;
mod scaling;
mod semver;
mod shell;

use clap::Parser;
use std::path::PathBuf;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Fail if a crate depends on its own row or a later one
    Layers,
    /// Run the release binary on every reference answer in FOLDER/reference, with the data in FOLDER/data
    Conformance { folder: PathBuf },
    /// Write the simulated survey and the README's picture
    Fixtures {
        /// Only check that the files are up to date
        #[arg(long)]
        check: bool,
    },
    /// Load reports in headless Chromium and check them
    Browser,
    /// Package the crates, install the binary outside the checkout, and build on single layers
    Package,
    /// Check the public API against the released version's, and run that version's examples
    Released,
    /// Print our results beside the papers' tables; those on real data need FOLDER
    Reproduce { folder: Option<PathBuf> },
    /// Time rankwise and its peers on the same input, and print the ratios
    Compare {
        folder: PathBuf,
        /// Only the jobs whose name holds one of these texts
        #[arg(long, value_delimiter = ',')]
        only: Vec<String>,
    },
    /// Measure time and peak memory at ten times the judges and ten times the items
    Scaling,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Layers => layers::check(),
        Task::Conformance { folder } => conformance::check(&folder),
        Task::Fixtures { check } => fixtures::write(check),
        Task::Browser => browser::check(),
        Task::Package => package::check(),
        Task::Released => released::check(),
        Task::Reproduce { folder } => reproduce::print(folder.as_deref()),
        Task::Compare { folder, only } => compare::print(&folder, &only),
        Task::Scaling => scaling::print(),
    }
}
