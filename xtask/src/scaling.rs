//! Whole processes at two sizes.

use crate::shell::{Binary, output};
use anyhow::{Context, Result};
use rand::RngExt;
use rankwise::report::Table;
use std::fs::File;
use std::io::{BufWriter, Write};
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
                .current_dir(file.parent().context("the file has no folder")?)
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

/// Writes a file with so many rows and items.
type Writer = fn(&Path, usize, usize) -> Result<()>;

/// Writes a CSV file with two sides and an outcome in each row, of which a fifth are draws.
fn write_matches(path: &Path, rows: usize, items: usize) -> Result<()> {
    const OUTCOMES: [&str; 5] = ["left", "left", "right", "right", "tie"];
    let mut random = rankwise::model::Context::default().stream(0);
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "left,right,winner")?;
    for _ in 0..rows {
        let left = random.random_range(0..items);
        let right = (left + random.random_range(1..items)) % items;
        let outcome = OUTCOMES[random.random_range(0..OUTCOMES.len())];
        writeln!(file, "item{left},item{right},{outcome}")?;
    }
    Ok(file.flush()?)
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
    let rankings = [
        ("consensus", 1_000_000, 10),
        ("consensus", 1_000, 100),
        ("consensus --method insertion", 1_000, 100),
        ("describe", 100_000, 10),
        ("convert --to ranks --output converted.csv", 100_000, 10),
        ("fit --model mallows-kendall", 10_000, 50),
        ("fit --model weighted-kendall", 1_000, 40),
        ("fit --model plackett-luce", 10_000, 50),
        ("fit --model mallows-kendall --clusters 3", 10_000, 10),
        ("fit --model plackett-luce --clusters 3", 10_000, 10),
    ];
    let mut jobs = Vec::from(rankings.map(|job| (job, jobs::write_ranks as Writer)));
    jobs.push((("consensus --method borda", 1_000_000, 100), write_matches));
    for ((line, judges, items), write) in jobs {
        let mut cells = vec![line.into(), format!("{judges} × {items}")];
        for (judges, items) in [(judges, items), (10 * judges, items), (judges, 10 * items)] {
            let file = folder.path().join("rows.csv");
            write(&file, judges, items)?;
            let (seconds, megabytes) = measure(&binary, line, &file)?;
            eprintln!("{line}, {judges} × {items}: {seconds:.3} s");
            cells.extend([format!("{seconds:.3}"), format!("{megabytes:.0}")]);
        }
        table.row(cells);
    }
    print!("{table}");
    Ok(())
}
