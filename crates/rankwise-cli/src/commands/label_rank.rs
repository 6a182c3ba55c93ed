use super::{judges::predictions, model_names};
use crate::failure::Outcome;
use crate::input::{Input, Names, flatten, names};
use crate::session::{Session, check_outputs};
use rankwise::report::{Document, Table};
use rankwise::stats::{LabelRanker, Validation};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  rankwise label-rank survey.csv --covariates Age,Region
  rankwise label-rank survey.csv --covariates Age,Region --neighbors 15 --predict new-judges.csv")]
pub(crate) struct Arguments {
    /// The columns that say which judges are alike
    #[arg(long, required = true, value_name = "A,B", value_parser = names)]
    covariates: Vec<Names>,
    /// The family of the local model
    #[arg(long, default_value = "plackett-luce", value_parser = model_names())]
    model: String,
    /// The numbers of neighbours to try [default: a range from 1 to 60]
    #[arg(long, value_name = "K,L", value_delimiter = ',', value_parser = clap::value_parser!(u32).range(1..))]
    neighbors: Vec<u32>,
    /// Let all neighbours count the same, however near
    #[arg(long)]
    equal_weights: bool,
    /// Measure nearness in the columns' own units, rather than scaled to 0 to 1
    #[arg(long)]
    unscaled: bool,
    /// The folds of the cross-validation
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(2..))]
    folds: u32,
    /// Predict a ranking for each judge in this file
    #[arg(long, value_name = "FILE")]
    predict: Option<PathBuf>,
    /// Write the predictions as CSV
    #[arg(long, short, value_name = "FILE", requires = "predict")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

impl Arguments {
    pub(crate) fn run(&self, session: &Session) -> Outcome {
        check_outputs(
            &self
                .predict
                .iter()
                .chain([&self.input.file])
                .map(PathBuf::as_path)
                .collect::<Vec<_>>(),
            &[self.output.as_deref()],
        )?;
        let (covariates, registry) =
            (flatten(&self.covariates), rankwise::families(Default::default())?);
        let loaded = self.input.load(&covariates, session)?;
        let ranker = LabelRanker::new(&loaded.data, &covariates, registry.get(&self.model)?)?
            .equal_weights(self.equal_weights);
        let read = |path: &PathBuf| {
            crate::input::covariates(path, ranker.encoding(), Default::default(), session)
        };
        let (new, ctx) = (self.predict.as_ref().map(read).transpose()?, session.context());
        let ranker = if self.unscaled { ranker.unscaled() } else { ranker };
        let tried = ranker.cross_validate(
            &self.neighbors.iter().map(|&k| k as usize).collect::<Vec<_>>(),
            self.folds as usize,
            &ctx,
        )?;
        let (neighbors, tau) =
            Validation::best(&tried).map_or((1, 0.0), |best| (best.neighbors, best.tau));
        let (mut page, mut table) =
            (Document::default(), Table::new(["Neighbours", "Kendall tau", ""]));
        tried.iter().for_each(|own| {
            table.row([
                own.neighbors.to_string(),
                format!("{:.4}", own.tau),
                if own.neighbors == neighbors { "chosen" } else { "" }.into(),
            ])
        });
        page.table(table).paragraph(format!("Mean tau of held-out judges, with a local {}. The best of several is a little optimistic.", self.model));
        let validation: Vec<_> =
            tried.iter().map(|own| json!({ "neighbors": own.neighbors, "tau": own.tau })).collect();
        let mut json = json!({ "model": self.model, "neighbors": neighbors, "tau": tau, "validation": validation });
        if let Some(rankwise::io::Columns { columns, lines, .. }) = new {
            let (table, judges) = predictions(
                loaded.data.blocks()[0].items(),
                &lines,
                &ranker.predict(&columns, &lines, neighbors, &ctx)?,
            );
            json["judges"] = judges.into();
            match &self.output {
                Some(path) => session.emit_csv(Some(path), table.rows())?,
                None => _ = page.table(table),
            }
        }
        session.show(|| loaded.json(json), || page)
    }
}
