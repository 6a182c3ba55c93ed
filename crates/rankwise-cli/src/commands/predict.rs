use super::judges::{Scores, predictions};
use crate::failure::{Outcome, usage};
use crate::input::{Input, saved_model, source};
use crate::session::{Session, check_outputs};
use rankwise::luce::RankOrderedLogit;
use rankwise::mixture::Mixture;
use rankwise::report::{Document, Table};
use rankwise::{Fitted, SavedModel};
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  rankwise predict model.json new-answers.csv
  rankwise predict model.json new-judges.csv --output predicted.csv")]
pub(crate) struct Arguments {
    /// A model written by `fit --save`
    model: PathBuf,
    /// Write the table as CSV
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

impl Arguments {
    fn finish(
        &self,
        table: Table,
        summary: String,
        json: impl FnOnce() -> Value,
        session: &Session,
    ) -> Outcome {
        let mut page = Document::default();
        match &self.output {
            Some(path) => session.emit_csv(Some(path), table.rows())?,
            None => _ = page.table(table),
        }
        page.paragraph(summary);
        session.show(json, || page)
    }

    fn score(&self, saved: &SavedModel, mixture: &Mixture, session: &Session) -> Outcome {
        let mut options = self.input.options();
        options.known_items = saved.builder()?.finish().item_labels();
        let mut loaded = self.input.load_with(&options, session)?;
        loaded.data = saved.align(&loaded.data)?;
        let scores = Scores::new(mixture, &loaded.data, None, &session.context())?;
        let total = scores.scored.log_likelihood;
        let kind = total
            .standard_error
            .map_or("exact".into(), |error| format!("estimated, standard error {error:.4}"));
        let keys = json!({ "model": saved.family(), "log_likelihood": total.value, "exact": total.is_exact(), "log_likelihood_standard_error": total.standard_error });
        let json = || loaded.json(crate::input::merged(keys, json!({ "judges": scores.json() })));
        self.finish(
            scores.table(self.output.is_some()),
            format!("Log-likelihood {:.4} ({kind}).", total.value),
            json,
            session,
        )
    }

    fn predict(&self, saved: &SavedModel, logit: &RankOrderedLogit, session: &Session) -> Outcome {
        let (items, (columns, lines)) = (
            &saved.blocks()[0].1,
            rankwise::io::read_columns(source(&self.input.file), &self.input.options())?,
        );
        session.notice(&format!(
            "{}: read the covariates of {} judges",
            self.input.name(),
            lines.len()
        ));
        let models = logit
            .encoding()
            .apply(&columns, &lines)?
            .rows()
            .map(|features| logit.model_for(features))
            .collect::<Result<Vec<_>, _>>()?;
        let rankings = models
            .iter()
            .map(|model| rankwise::stats::modal_ranking(&**model))
            .collect::<Option<Vec<_>>>()
            .ok_or_else(|| usage("the model has no likeliest ranking"))?;
        let (table, mut judges) = predictions(items, &lines, &rankings);
        judges
            .iter_mut()
            .zip(&models)
            .for_each(|(judge, model)| judge["worths"] = json!(model.parameters().values));
        let json = || json!({ "items": items, "n_observations": lines.len(), "model": saved.family(), "judges": judges });
        self.finish(
            table,
            format!("The likeliest ranking of each of {} judges.", lines.len()),
            json,
            session,
        )
    }

    pub(crate) fn run(&self, session: &Session) -> Outcome {
        check_outputs(&[&self.model, &self.input.file], &[self.output.as_deref()])?;
        let saved = saved_model(&self.model)?;
        match saved.fitted() {
            Fitted::Mixture(mixture) => self.score(&saved, mixture, session),
            Fitted::Logit(logit) => self.predict(&saved, logit, session),
            _ => Err(usage("this kind of model cannot predict")),
        }
    }
}
