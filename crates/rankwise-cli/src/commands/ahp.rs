use crate::failure::Outcome;
use crate::input::{TableFlags, source};
use crate::session::Session;
use rankwise::report::{Document, Table};
use rankwise::stats::Ahp;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "A cell says how many times the row's item is preferred to the column's, as 3 or 1/3.
One of each two opposite cells may be empty.

Examples:
  rankwise ahp criteria.csv"
)]
pub(crate) struct Arguments {
    /// A square table of ratios; - is standard input
    file: PathBuf,
    #[command(flatten)]
    table: TableFlags,
}

impl Arguments {
    pub(crate) fn run(&self, session: &Session) -> Outcome {
        let (matrix, report) =
            rankwise::io::read_matrix(source(&self.file), &self.table.options())?;
        session.notice(&format!(
            "{}: read as a matrix: {} items",
            self.file.display(),
            matrix.items.len()
        ));
        report.notes.iter().for_each(|notice| session.notice(&format!("note: {notice}")));
        let (items, found) = (&matrix.items, Ahp::new(&matrix.items, &matrix.values)?);
        let triad = found.worst_triad.map(|triad| triad.map(|item| items[item].as_str()));
        let json = || {
            json!({
                "items": items, "weights": found.weights, "lambda_max": found.lambda_max, "consistency_index": found.consistency_index,
                "saaty": found.saaty, "koczkodaj": found.koczkodaj, "worst_triad": triad,
            })
        };
        session.show(json, || {
            let (mut page, mut table) = (Document::default(), Table::new(["Item", "Weight"]));
            items
                .iter()
                .zip(&found.weights)
                .for_each(|(name, weight)| table.row([name.clone(), format!("{weight:.4}")]));
            let saaty = found
                .saaty
                .map_or("Saaty's index is tabulated for 3 to 15 items.".into(), |index| {
                    format!("Saaty's index {index:.4}; up to 0.1 is usually accepted.")
                });
            let worst =
                triad.map_or(String::new(), |names| format!(", reached by {}", names.join(", ")));
            let eigenvalue = format!(
                "Largest eigenvalue {:.4}; consistency index {:.4}.",
                found.lambda_max, found.consistency_index
            );
            page.table(table).points([
                eigenvalue,
                saaty,
                format!("Koczkodaj's index {:.4}{worst}.", found.koczkodaj),
            ]);
            page
        })
    }
}
