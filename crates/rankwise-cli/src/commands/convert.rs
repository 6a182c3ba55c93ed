use crate::failure::{Outcome, refuse_if};
use crate::input::{Input, choice};
use crate::session::{Session, check_outputs, file_of};
use rankwise::io::{Format, WriteOptions};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  rankwise convert export.xlsx --to ranks --output clean.csv
  rankwise convert ballots.csv --to preflib > ballots.soi
  rankwise convert ballots.soi --to orderings --uncounted")]
pub(crate) struct Arguments {
    /// The form to write; json loses nothing
    #[arg(long, value_parser = choice(&[("ranks", Format::Ranks), ("orderings", Format::Orderings), ("preflib", Format::PrefLib), ("json", Format::Json)]))]
    to: Format,
    /// Merge equal answers under a count
    #[arg(long, conflicts_with = "uncounted")]
    counted: bool,
    /// Expand counts into repeated rows
    #[arg(long)]
    uncounted: bool,
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

impl Arguments {
    pub(crate) fn run(&self, session: &Session) -> Outcome {
        refuse_if(
            self.uncounted && self.to == Format::PrefLib,
            "PrefLib's rows are always counted; drop --uncounted",
        )?;
        let output = file_of(self.output.as_deref());
        refuse_if(
            session.json && output.is_none(),
            "--json reports on a conversion to --output FILE; for the data as JSON, pass --to json",
        )?;
        check_outputs(&[&self.input.file], &[output])?;
        let loaded = self.input.load(&[], session)?;
        let mut options = WriteOptions::new(self.to);
        options.counted = (self.counted || self.uncounted).then_some(self.counted);
        let written = rankwise::io::write(&loaded.data, options)?;
        written.losses.iter().for_each(|loss| session.notice(&format!("note: {loss}")));
        session.emit(output, &written.bytes)?;
        if session.json {
            session.show(|| loaded.json(json!({ "losses": written.losses })), Default::default)
        } else {
            Ok(())
        }
    }
}
