//! The `rankwise` binary: arguments in, library calls, output out.

mod commands;
mod failure;
mod input;
mod phases;
mod session;

use clap::{CommandFactory, Parser, Subcommand};
use commands::*;
use failure::{Failure, Outcome};
use session::{Common, Session};
use std::process::ExitCode;

/// Consensus, models, clusters and reports for ranking data.
#[derive(Parser)]
#[command(
    name = "rankwise",
    version,
    max_term_width = 100,
    after_help = "Examples:
  rankwise analyze survey.csv --html report.html
  rankwise consensus ballots.soi
  rankwise fit survey.csv --model plackett-luce --clusters 1..4

FILE may be CSV, xlsx, JSON Lines, PrefLib, BLT, ABIF or JSON, also gzipped or zipped; - is standard input.
Exit status: 0 done, 1 bad data, 2 bad usage."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Command {
    /// Do the whole job: summary, consensus, models and clusters
    Analyze(analyze::Arguments),
    /// Show mean ranks, pair and position tables, and tests
    Describe(describe::Arguments),
    /// Find the ranking closest to all the answers
    Consensus(consensus::Arguments),
    /// Fit a model, or a mixture of models
    Fit(Box<fit::Arguments>),
    /// Draw rankings from a saved model, or from parameters
    Sample(sample::Arguments),
    /// Score new answers, or predict new judges, with a saved model
    Predict(predict::Arguments),
    /// Predict judges' rankings from their nearest neighbours
    LabelRank(label_rank::Arguments),
    /// Measure how far one saved model is from another
    Divergence(divergence::Arguments),
    /// Measure distances between answers
    Distance(distance::Arguments),
    /// Count the rankings at each distance, or draw among them
    Count(count::Arguments),
    /// Write the data in another layout or format
    Convert(convert::Arguments),
    /// Derive weights from a matrix of preference ratios
    Ahp(ahp::Arguments),
    /// Print a completion script for a shell
    #[command(
        after_help = "Examples:\n  rankwise completions bash > ~/.local/share/bash-completion/completions/rankwise"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn run(Arguments { command, common }: Arguments) -> Outcome {
    let session = Session::new(common)?;
    match command {
        Command::Analyze(arguments) => arguments.run(&session),
        Command::Describe(arguments) => arguments.run(&session),
        Command::Consensus(arguments) => arguments.run(&session),
        Command::Fit(arguments) => arguments.run(&session),
        Command::Sample(arguments) => arguments.run(&session),
        Command::Predict(arguments) => arguments.run(&session),
        Command::LabelRank(arguments) => arguments.run(&session),
        Command::Divergence(arguments) => arguments.run(&session),
        Command::Distance(arguments) => arguments.run(&session),
        Command::Count(arguments) => arguments.run(&session),
        Command::Convert(arguments) => arguments.run(&session),
        Command::Ahp(arguments) => arguments.run(&session),
        Command::Completions { shell } => {
            failure::refuse_if(session.json, "--json does not apply to completions")?;
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "rankwise", &mut script);
            session.emit(None, &script)
        }
    }
}

fn main() -> ExitCode {
    let (status, message) = match run(Arguments::parse()) {
        Ok(()) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Err(Failure::Data(message)) => (1, message),
        Err(Failure::Usage(message)) => (2, message),
    };
    session::to_stderr(&format!("error: {message}"));
    ExitCode::from(status)
}
