//! Whole processes at two sizes.

use crate::shell::{Binary, output};
use anyhow::{Context, Result};
use rankwise::report::Table;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// The least time in seconds of up to three runs within about 10 s, and the peak memory in megabytes, by GNU time.
pub(crate) fn measure(binary: &Binary, line: &str, file: &Path) -> Result<(f64, f64)> {
    let (words, log): (Vec<&str>, _) = (line.split(' ').collect(), file.with_extension("memory"));
    let (begun, mut seconds) = (Instant::now(), f64::MAX);
    for _ in (0..3).take_while(|_| begun.elapsed().as_secs() < 10) {
        let start = Instant::now();
        output(
            Command::new("time")
                .args(["-f", "%M", "-o"])
                .arg(&log)
                .arg(&binary.0)
                .arg(words[0])
                .arg(file)
                .args(&words[1..])
                .arg("--json"),
        )?;
        seconds = seconds.min(start.elapsed().as_secs_f64());
    }
    Ok((
        seconds,
        std::fs::read_to_string(log)?.trim().parse::<f64>().context("this needs GNU time")?
            / 1000.0,
    ))
}

pub(crate) fn print() -> Result<()> {
    let (binary, folder) = (Binary::build()?, tempfile::tempdir()?);
    let mut table = Table::new([
        "Command",
        "Judges × items",
        "s",
        "MB",
        "10× judges: s",
        "MB",
        "10× items: s",
        "MB",
    ]);
    for (line, judges, items) in [
        ("consensus", 1_000_000, 10),
        ("consensus", 1_000, 100),
        ("consensus --method insertion", 1_000, 100),
        ("describe", 100_000, 10),
        ("convert --to ranks --output /dev/null", 100_000, 10),
        ("fit --model mallows-kendall", 10_000, 50),
        ("fit --model weighted-kendall", 1_000, 40),
        ("fit --model plackett-luce", 10_000, 50),
        ("fit --model mallows-kendall --clusters 3", 10_000, 10),
        ("fit --model plackett-luce --clusters 3", 10_000, 10),
    ] {
        let mut cells =
            vec![line.replace(" --output /dev/null", ""), format!("{judges} × {items}")];
        for (judges, items) in [(judges, items), (10 * judges, items), (judges, 10 * items)] {
            let file = folder.path().join("rows.csv");
            jobs::write_ranks(&file, judges, items)?;
            let (seconds, megabytes) = measure(&binary, line, &file)?;
            eprintln!("{line}, {judges} × {items}: {seconds:.3} s");
            cells.extend([format!("{seconds:.3}"), format!("{megabytes:.0}")]);
        }
        table.row(cells);
    }
    print!("{table}");
    Ok(())
}
