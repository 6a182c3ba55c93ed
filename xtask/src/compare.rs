//! Times rankwise and its peers on the same input, in one run.

use crate::shell::{Binary, number, output, root};
use anyhow::{Result, ensure};
use jobs::{Job, Peer, Timing};
use rankwise::report::{Table, number as shown};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

/// A throw-away environment with the Python peers, made on first use.
fn python(folder: &Path) -> Result<PathBuf> {
    let python = folder.join("venv/bin/python");
    if python.exists() {
        return Ok(python);
    }
    output(Command::new("python3").args(["-m", "venv"]).arg(folder.join("venv")))?;
    output(
        Command::new(&python)
            .args(["-m", "pip", "install", "--quiet", "-r"])
            .arg(root().join("benches/peers/requirements.txt")),
    )?;
    Ok(python)
}

fn has_r_package(name: &str) -> bool {
    output(Command::new("Rscript").args(["-e", &format!("library({name})")])).is_ok()
}

/// The median time of up to 21 runs within about a second, and the answer.
fn time_ours(job: &Job, binary: &Binary) -> Result<(f64, f64)> {
    let run = || match &job.timing {
        Timing::Call(call) => call(),
        Timing::Process(file) => {
            let total = number(&binary.json("consensus", file, &[])?, "/n_observations")?;
            Ok(Box::new(move || total) as jobs::Returned)
        }
    };
    let (begun, mut times, mut answer) = (Instant::now(), Vec::new(), f64::NAN);
    while times.len() < 21
        && begun.elapsed().as_secs_f64() < if times.len() < 3 { 8.0 } else { 1.0 }
    {
        let start = Instant::now();
        let returned = run()?;
        times.push(start.elapsed().as_secs_f64());
        answer = returned();
    }
    times.sort_by(f64::total_cmp);
    Ok((times[times.len() / 2], answer))
}

/// The peer's seconds and answer; no answer if it ran out of time. `None` if it is not installed.
fn time_peer(job: &Job, scratch: &Path) -> Result<Option<(f64, Option<f64>)>> {
    let (mut command, arguments) = match &job.peer {
        Peer::Record(cost) => return Ok(Some((f64::NAN, Some(*cost)))),
        Peer::R(package, _) if !has_r_package(package) => return Ok(None),
        Peer::R(_, arguments) => (
            Command::new("Rscript"),
            [&[root().join("benches/peers/peers.R").display().to_string()], &arguments[..]]
                .concat(),
        ),
        Peer::Python(_, arguments) => (
            Command::new(python(scratch)?),
            [&[root().join("benches/peers/peers.py").display().to_string()], &arguments[..]]
                .concat(),
        ),
    };
    let start = Instant::now();
    let printed = output(command.args(arguments))?;
    let whole = start.elapsed().as_secs_f64();
    let result: Value = serde_json::from_str(printed.lines().last().unwrap_or_default())?;
    Ok(Some((
        if matches!(job.timing, Timing::Process(_)) { whole } else { number(&result, "/seconds")? },
        result["answer"].as_f64(),
    )))
}

fn duration(seconds: f64) -> String {
    match seconds {
        _ if seconds.is_nan() => String::new(),
        1.0.. => format!("{seconds:.2} s"),
        ..1e-4 => format!("{:.1} µs", 1e6 * seconds),
        _ => format!("{:.*} ms", if seconds < 0.01 { 2 } else { 0 }, 1e3 * seconds),
    }
}

pub(crate) fn print(folder: &Path, only: &[String]) -> Result<()> {
    let (scratch, binary) = (tempfile::tempdir()?, Binary::build()?);
    let (mut worse, mut hard) = (Vec::new(), Vec::new());
    let is_wanted = |name: &str| only.is_empty() || only.iter().any(|text| name.contains(text));
    let mut table = Table::new([
        "Job",
        "Timed",
        "Ours",
        "Peer",
        "Its time",
        "Ratio",
        "Target",
        "Our answer",
        "Its answer",
    ]);
    for plan in jobs::plans(folder)?.into_iter().filter(|plan| is_wanted(&plan.name)) {
        let job = (plan.prepare)(scratch.path())?;
        let ((ours, answer), peer) = (time_ours(&job, &binary)?, time_peer(&job, scratch.path())?);
        eprintln!(
            "{}: {} for {answer}; {} gives {peer:?}",
            plan.name,
            duration(ours),
            job.peer.name()
        );
        let first = [
            plan.name.clone(),
            if matches!(job.timing, Timing::Call(_)) { "call" } else { "process" }.into(),
            duration(ours),
            job.peer.name().into(),
        ];
        let Some((theirs, their_answer)) = peer else {
            table.row(first.into_iter().chain(["not run".into()]));
            continue;
        };
        let (ratio, more) = (theirs / ours, if their_answer.is_none() { "> " } else { "" });
        if their_answer.is_some_and(|theirs| !job.agreement.holds(answer, theirs)) {
            worse.push(plan.name.clone());
        }
        hard.extend(job.is_hard_proof.then_some(ratio.ln()));
        let verdict = job.target.map_or(String::new(), |target| {
            format!("{target}×{}", if ratio < target { " MISSED" } else { "" })
        });
        let ratio = if ratio.is_nan() {
            String::new()
        } else {
            format!("{more}{ratio:.*}×", usize::from(ratio < 100.0))
        };
        table.row(first.into_iter().chain([
            format!("{more}{}", duration(theirs)),
            ratio,
            verdict,
            shown(answer, 4),
            their_answer.map_or("none".into(), |own| shown(own, 4)),
        ]));
    }
    print!("{table}");
    if !hard.is_empty() {
        println!(
            "\nGeometric mean over the {} hard proofs: {:.0}× (target 10×)",
            hard.len(),
            (hard.iter().sum::<f64>() / hard.len() as f64).exp()
        );
    }
    ensure!(worse.is_empty(), "our answer is worse or differs on: {}", worse.join(", "));
    Ok(())
}
