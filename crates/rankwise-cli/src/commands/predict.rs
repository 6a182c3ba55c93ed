use super::judges::{Scores, predictions};
use super::{likelihood_json, likelihood_text};
use crate::failure::{Outcome, usage};
use crate::input::{self, Input, merged, saved_model};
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
        let (total, count) = (scores.scored.log_likelihood, mixture.n_parameters());
        let criteria = scores.scored.criteria(count);
        let keys =
            merged(json!({ "model": saved.family() }), likelihood_json(total, count, criteria));
        let json = || loaded.json(merged(keys, json!({ "judges": scores.json() })));
        self.finish(
            scores.table(self.output.is_some()),
            likelihood_text(total, count, criteria),
            json,
            session,
        )
    }

    fn predict(&self, saved: &SavedModel, logit: &RankOrderedLogit, session: &Session) -> Outcome {
        let rankwise::io::Columns { columns, lines, .. } =
            input::covariates(&self.input.file, logit.encoding(), self.input.options(), session)?;
        let items = &saved.blocks()[0].1;
        if items.iter().all(|item| columns.iter().any(|column| column.name() == item)) {
            session.notice("note: the file's own ranks were not used; a model with covariates predicts from those alone");
        }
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
            format!("Each judge's likeliest ranking ({}).", input::judges(lines.len())),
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
