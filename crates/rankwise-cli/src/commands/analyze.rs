use super::consensus::{consensus_json, joint_json};
use super::fit::json::{mixture_json, scores_json};
use super::{by_block, describe::summary_json, intervals::Spread};
use crate::failure::Outcome;
use crate::input::{Input, Loaded, merged};
use crate::session::{Session, check_outputs};
use rankwise::{Analysis, Candidate, FamilyOptions};
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  rankwise analyze survey.csv
  rankwise analyze survey.xlsx --html report.html --svg plots")]
pub(crate) struct Arguments {
    /// Write the report as one self-contained page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write each plot as an SVG file into this folder
    #[arg(long, value_name = "FOLDER")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

fn analysis_json(loaded: &Loaded, analysis: &Analysis<'_>) -> Outcome<Value> {
    let (data, registry) = (&loaded.data, rankwise::families(FamilyOptions::default())?);
    let spread = |found: &rankwise::BlockAnalysis| {
        found.bootstrap.as_ref().map(|own| Spread::new(own, 0.95, 1)).transpose()
    };
    let spreads = analysis.blocks.iter().map(spread).collect::<Outcome<Vec<_>>>()?;
    let blocks = data.blocks().iter().zip(&analysis.blocks).zip(spreads).map(|((block, found), spread)| {
        let resampled = json!({ "bootstrap": spread.as_ref().map(Spread::json) });
        (block.name(), block.items(), json!({ "summary": summary_json(block.items(), &found.summary), "consensus": merged(consensus_json(block.items(), &found.consensus), resampled) }))
    });
    let scores = |all: &[Candidate]| {
        all.iter()
            .map(|own| merged(json!({ "model": own.family }), scores_json(&own.fit)))
            .collect::<Vec<_>>()
    };
    let whole = |own: Option<&Candidate>| {
        own.map(|own| registry.get(&own.family).map(|family| mixture_json(data, family, &own.fit)))
            .transpose()
    };
    let models = json!({
        "families": scores(&analysis.families),
        "selection": scores(&analysis.clusters),
        "chosen_clusters": whole(analysis.chosen_clusters())?,
        "best_model": whole(analysis.best_model())?,
        "left_out": analysis.left_out,
    });
    let first = json!({ "findings": analysis.findings(), "consensus": joint_json(analysis.blocks.iter().map(|found| &found.consensus)) });
    Ok(loaded.json(merged(merged(first, by_block(blocks)), models)))
}

impl Arguments {
    pub(crate) fn run(&self, session: &Session) -> Outcome {
        check_outputs(&[&self.input.file], &[self.html.as_deref()])?;
        let loaded = self.input.load(&[], session)?;
        let analysis = rankwise::analyze(&loaded.data, &session.context())?;
        let title = self
            .input
            .file
            .file_name()
            .filter(|name| *name != "-")
            .map_or("Rankings".into(), |name| format!("Rankings in {}", name.display()));
        if self.html.is_some() || self.svg.is_some() {
            let preamble = [
                vec![format!("The file was {}.", loaded.report)],
                loaded.report.notes.iter().map(|notice| format!("Note: {notice}.")).collect(),
            ]
            .concat();
            let page = analysis.report(&title, &preamble);
            self.html
                .iter()
                .try_for_each(|path| session.emit(Some(path), page.to_html().as_bytes()))?;
            if let Some(folder) = &self.svg {
                session.emit_plots(folder, &page.plots().cloned().collect::<Vec<_>>())?;
            }
        }
        let json = if session.json { analysis_json(&loaded, &analysis)? } else { Value::Null };
        session.show(|| json, || analysis.brief())
    }
}
