use super::{family_options, from_one, model_names};
use crate::failure::{Outcome, refuse_if, usage};
use crate::input::{Names, choice, names, saved_model};
use crate::session::{Session, check_outputs, file_of};
use rankwise::io::{Columns, Format, ReadOptions};
use rankwise::mixture::{Component, Mixture};
use rankwise::model::{Ordering, Parameters, Rankings, Sampler};
use rankwise::{Fitted, SavedModel};
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  rankwise sample model.json --draws 1000 > simulated.csv
  rankwise sample --model mallows-kendall --center Tea,Coffee,Juice --theta 0.7 --draws 20
  rankwise sample --model plackett-luce --items A,B,C --parameters 5,3,2")]
pub(crate) struct Arguments {
    /// A model written by `fit --save`
    #[arg(value_name = "MODEL_FILE", conflicts_with_all = ["model", "center", "parameters", "allow_negative"])]
    saved: Option<PathBuf>,
    /// The family, when no model file is given [default: mallows-kendall]
    #[arg(long, value_parser = model_names())]
    model: Option<String>,
    /// The items, best first, or just their number
    #[arg(long, visible_alias = "items", value_name = "A,B,C|N", value_parser = names)]
    center: Option<Names>,
    /// The parameters, in the order that `fit` shows; one value stands for all
    #[arg(
        long,
        visible_alias = "theta",
        value_name = "X,Y",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    parameters: Vec<f64>,
    /// Let the parameters be below 0
    #[arg(long)]
    allow_negative: bool,
    /// The number of rankings
    #[arg(long, short = 'n', value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    draws: u32,
    /// For a model with covariates: draw one ranking for each judge in this file
    #[arg(long, value_name = "FILE", conflicts_with = "draws", requires = "saved")]
    judges: Option<PathBuf>,
    /// The sampler; auto is exact wherever the model allows
    #[arg(long, default_value = "auto", value_parser = choice(&[
        ("auto", Sampler::Auto), ("distances", Sampler::Distances), ("multistage", Sampler::Multistage), ("metropolis", Sampler::Metropolis),
    ]))]
    sampler: Sampler,
    /// The layout of the CSV output
    #[arg(long, default_value = "ranks", conflicts_with = "json", value_parser = choice(&[("ranks", Format::Ranks), ("orderings", Format::Orderings)]))]
    to: Format,
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE", conflicts_with = "json")]
    output: Option<PathBuf>,
}

/// Names that a reader takes for items, which bare numbers would not be.
pub(super) fn numbered_items(count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("item{number}")).collect()
}

pub(super) fn emit_rankings(
    blocks: &[(String, Vec<String>)],
    rankings: &[Rankings],
    format: Format,
    path: Option<&Path>,
    session: &Session,
) -> Outcome {
    let are_numbers = |items: &[String]| items.iter().all(|item| item.parse::<f64>().is_ok());
    if format == Format::Ranks && blocks.len() == 1 && are_numbers(&blocks[0].1) {
        session.notice(
            "note: the items' names are numbers; read the output with --layout ranks --header",
        );
    }
    let mut bytes = Vec::new();
    rankwise::io::write_rankings(&mut bytes, blocks, rankings, format)?;
    session.emit(path, &bytes)
}

impl Arguments {
    fn stated_model(&self, Names(names): &Names) -> Outcome<SavedModel> {
        let (name, count) = (
            self.model.as_deref().unwrap_or("mallows-kendall"),
            names[0].parse().ok().filter(|_| names.len() == 1),
        );
        refuse_if(
            count > Some(rankwise::io::MAX_ITEMS),
            &format!("the limit is {} items", rankwise::io::MAX_ITEMS),
        )?;
        let (items, options) = (
            count.map_or_else(|| names.clone(), numbered_items),
            family_options(name, self.allow_negative)?,
        );
        let (registry, n) = (rankwise::families(options)?, items.len());
        let family = registry.get(name)?;
        let values = super::one_for_each(&self.parameters, family, &items);
        let model = family.build(
            n,
            &Parameters::new((name != "plackett-luce").then(|| Ordering::identity(n)), values),
        )?;
        SavedModel::new(
            family,
            options,
            vec![(String::new(), items)],
            Fitted::Mixture(Mixture::new(vec![Component::new(1.0, vec![model])])?),
        )
        .map_err(usage)
    }

    /// Each block's rankings, each judge's cluster, and whether the draws are exact.
    fn draw(
        &self,
        saved: &SavedModel,
        session: &Session,
    ) -> Outcome<(Vec<Rankings>, Vec<usize>, bool)> {
        let ctx = &session.context();
        match (saved.fitted(), &self.judges) {
            (Fitted::Mixture(mixture), None) => {
                let draws =
                    mixture.sample(self.draws as usize, self.sampler, ctx).map_err(usage)?;
                Ok((draws.blocks, draws.clusters, draws.exact))
            }
            (Fitted::Logit(logit), Some(judges)) => {
                refuse_if(
                    self.sampler != Sampler::Auto,
                    "--sampler does not apply to a model with covariates",
                )?;
                let Columns { columns, lines, .. } = crate::input::covariates(
                    judges,
                    logit.encoding(),
                    ReadOptions::default(),
                    session,
                )?;
                Ok((
                    vec![logit.sample(&logit.encoding().apply(&columns, &lines)?, ctx)?],
                    vec![0; lines.len()],
                    true,
                ))
            }
            _ => Err(usage(
                "--judges FILE is needed for a model with covariates, and applies to no other",
            )),
        }
    }

    pub(crate) fn run(&self, session: &Session) -> Outcome {
        check_outputs(
            &self.saved.iter().chain(&self.judges).map(PathBuf::as_path).collect::<Vec<_>>(),
            &[file_of(self.output.as_deref())],
        )?;
        let saved = match (&self.saved, &self.center) {
            (Some(path), _) => saved_model(path)?,
            (_, Some(names)) if !self.parameters.is_empty() => self.stated_model(names)?,
            _ => {
                return Err(usage(
                    "give a model file, or both --center (or --items) and --parameters (or --theta)",
                ));
            }
        };
        let (blocks, clusters, exact) = self.draw(&saved, session)?;
        if !exact {
            session.notice("note: the draws come from a Markov chain, so they follow the model only approximately");
        }
        if !session.json {
            return emit_rankings(
                saved.blocks(),
                &blocks,
                self.to,
                self.output.as_deref(),
                session,
            );
        }
        let ranks = |judge: usize| {
            blocks
                .iter()
                .filter_map(|block| block.get(judge))
                .flat_map(|ranking| from_one(ranking.ranks()))
                .collect::<Vec<_>>()
        };
        let (items, rankings) = (
            saved.builder()?.finish().item_labels(),
            (0..clusters.len()).map(ranks).collect::<Vec<_>>(),
        );
        let clusters: Vec<_> = clusters.iter().map(|cluster| cluster + 1).collect();
        session.show(|| json!({ "items": items, "model": saved.family(), "exact": exact, "rankings": rankings, "labels": clusters }), Default::default)
    }
}
