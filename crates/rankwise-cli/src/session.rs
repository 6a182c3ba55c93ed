//! What all commands share: the seed, threads, time, progress and the two output streams.

use crate::failure::{Failure, Outcome, usage};
use crate::phases::Phases;
use indicatif::{ProgressBar, ProgressStyle};
use rankwise::consensus::Context;
use rankwise::report::{Document, Plot, printable};
use serde_json::Value;
use std::io::{IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

#[derive(clap::Args)]
#[command(next_help_heading = "Everywhere")]
pub(crate) struct Common {
    /// Print one JSON object instead of tables
    #[arg(long, global = true)]
    json: bool,
    /// The seed of all random choices
    #[arg(long, global = true, default_value_t = 1, value_name = "N")]
    seed: u64,
    /// The number of threads [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Stop after this long, with the best result so far
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let value = text.parse().ok().filter(|&value: &f64| value > 0.0 && value < 1e9);
    value.map(Duration::from_secs_f64).ok_or_else(|| "give a positive number of seconds".into())
}

pub(crate) fn to_stderr(line: &str) {
    // If standard error is closed, there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "{}", printable(line));
}

pub(crate) struct Session {
    pub(crate) json: bool,
    ctx: Context,
    progress: ProgressBar,
    phases: Arc<Phases>,
}

impl Session {
    pub(crate) fn new(common: Common) -> Outcome<Self> {
        if let Some(threads) = common.threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
        }
        let ctx =
            common.time_limit.into_iter().fold(Context::new(common.seed), Context::with_time_limit);
        let progress = if std::io::stderr().is_terminal() {
            ProgressBar::new_spinner()
        } else {
            ProgressBar::hidden()
        };
        progress.set_style(ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")?);
        Ok(Self { json: common.json, ctx, progress, phases: Arc::default() })
    }

    /// The context for the computation. From here on, a first Ctrl-C asks for the best result so
    /// far, and a second ends the process.
    pub(crate) fn context(&self) -> Context {
        let interrupted = Arc::new(AtomicBool::new(false));
        let (flag, progress) = (interrupted.clone(), self.progress.clone());
        // Without a handler, Ctrl-C simply ends the process.
        let _ = ctrlc::set_handler(move || {
            if flag.swap(true, Ordering::Relaxed) {
                std::process::exit(130);
            }
        });
        let ctx = self.ctx.clone().with_interrupt(interrupted);
        if !progress.is_hidden() {
            progress.enable_steady_tick(Duration::from_millis(200));
        } else if !self.phases.is_started() {
            return ctx;
        }
        let phases = self.phases.clone();
        ctx.with_progress(move |status| {
            let status = printable(&status.to_string());
            phases.enter(&status);
            progress.set_message(status);
        })
    }

    /// From here on phases are timed, and listed on standard error at the end.
    pub(crate) fn time_phases(&self, first: &str) {
        self.phases.start(first);
    }

    pub(crate) fn phase(&self, name: &str) {
        self.phases.enter(name);
    }

    pub(crate) fn notice(&self, line: &str) {
        self.progress.suspend(|| to_stderr(line));
    }

    /// Prints the result, in the one form that was asked for.
    pub(crate) fn show(
        &self,
        json: impl FnOnce() -> Value,
        text: impl FnOnce() -> Document,
    ) -> Outcome {
        let rendered = if self.json { format!("{}\n", json()) } else { text().to_text() };
        // JSON escapes the ASCII controls itself, but not those that some terminals also obey.
        let escape = |c: char| {
            if c > '~' && printable(&c.to_string()).len() != c.len_utf8() {
                format!("\\u{:04x}", c as u32)
            } else {
                c.into()
            }
        };
        self.emit(
            None,
            if self.json && !rendered.is_ascii() {
                rendered.chars().map(escape).collect()
            } else {
                rendered
            }
            .as_bytes(),
        )
    }

    /// Writes bytes to a file, or else to standard output.
    pub(crate) fn emit(&self, path: Option<&Path>, bytes: &[u8]) -> Outcome {
        if let Some(path) = file_of(path) {
            let unwritable = |error: std::io::Error| {
                Failure::Data(format!(
                    "{}: cannot be written ({}); check the folder and its permissions",
                    path.display(),
                    error.kind()
                ))
            };
            return rankwise::io::write_atomically(path, bytes).map_err(unwritable);
        }
        self.progress.finish_and_clear();
        let mut stdout = std::io::stdout().lock();
        if stdout.is_terminal() {
            return Ok(String::from_utf8_lossy(bytes)
                .lines()
                .try_for_each(|line| writeln!(stdout, "{}", printable(line)))?);
        }
        Ok(stdout.write_all(bytes).and_then(|()| stdout.flush())?)
    }

    /// Writes each plot into the folder, under its name and a number if that name is taken.
    pub(crate) fn emit_plots(&self, folder: &Path, plots: &[Plot]) -> Outcome {
        std::fs::create_dir_all(folder).map_err(|error| {
            Failure::Data(format!(
                "{}: cannot be made a folder ({})",
                folder.display(),
                error.kind()
            ))
        })?;
        plots.iter().enumerate().try_for_each(|(index, plot)| {
            let earlier = plots[..index].iter().filter(|other| other.name() == plot.name()).count();
            let suffix = if earlier > 0 { format!("-{}", earlier + 1) } else { String::new() };
            self.emit(
                Some(&folder.join(format!("{}{suffix}.svg", plot.name()))),
                plot.svg().as_bytes(),
            )
        })
    }

    pub(crate) fn emit_csv(&self, path: Option<&Path>, rows: &[Vec<String>]) -> Outcome {
        let mut bytes = Vec::new();
        rankwise::io::write_csv(&mut bytes, rows)?;
        self.emit(path, &bytes)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.progress.finish_and_clear();
        self.phases.lines().iter().for_each(|line| to_stderr(line));
    }
}

/// Runs work that has no partial result, and gives up on it at the time limit or on Ctrl-C.
pub(crate) fn within_limit<T: Send + 'static>(
    ctx: &Context,
    work: impl FnOnce() -> T + Send + 'static,
) -> Outcome<T> {
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::Builder::new().spawn(move || sender.send(work()).is_ok())?;
    loop {
        match receiver.recv_timeout(Duration::from_millis(50)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) if ctx.cut_short().is_none() => {}
            Err(_) => return Err(rankwise::model::ModelError::CutShort.into()),
        }
    }
}

/// For a command whose one output may go to standard output: the file, unless it is `-`.
pub(crate) fn file_of(output: Option<&Path>) -> Option<&Path> {
    output.filter(|path| *path != Path::new("-"))
}

/// Refuses, before any work is done, outputs that would replace an input or each other, or that
/// have no folder to go to.
pub(crate) fn check_outputs(inputs: &[&Path], outputs: &[Option<&Path>]) -> Outcome {
    let resolved =
        |path: &Path| std::fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    let mut taken: Vec<_> = inputs.iter().map(|path| resolved(path)).collect();
    for path in outputs.iter().flatten() {
        let own = resolved(path);
        if *path == Path::new("-") {
            return Err(usage(
                "standard output holds the command's own result; name a file instead of -",
            ));
        } else if let Some(ending) = path.extension().filter(|ending| {
            ["xlsx", "xls", "gz", "zip"].iter().any(|own| ending.eq_ignore_ascii_case(own))
        }) {
            return Err(usage(format!(
                "{}: the output is plain text, not .{}; choose another ending, such as .csv",
                path.display(),
                ending.display()
            )));
        } else if taken.contains(&own) && (path.is_file() || !path.exists()) {
            return Err(usage(format!(
                "{} is already an input or an output of this command; choose another name",
                path.display()
            )));
        } else if !own.as_ref().and_then(|own| own.parent()).is_some_and(Path::is_dir) {
            return Err(Failure::Data(format!(
                "{}: its folder does not exist; create it or choose another",
                path.display()
            )));
        }
        taken.push(own);
    }
    Ok(())
}
