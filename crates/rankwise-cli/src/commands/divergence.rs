use super::{by_block, estimate_kind};
use crate::failure::{Outcome, refuse_if};
use crate::input::{merged, saved_model};
use crate::session::Session;
use rankwise::model::Estimate;
use rankwise::report::{Document, fixed};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  rankwise divergence truth.json fitted.json")]
pub(crate) struct Arguments {
    /// The saved model that rankings come from
    from: PathBuf,
    /// The saved model that describes them
    to: PathBuf,
    /// The draws to average over, where there are more possible answers than 8 items give [default: 10000]
    #[arg(long, short = 'n', value_name = "N", value_parser = clap::value_parser!(u32).range(2..))]
    draws: Option<u32>,
}

impl Arguments {
    pub(crate) fn run(&self, session: &Session) -> Outcome {
        let (from, to) = (saved_model(&self.from)?, saved_model(&self.to)?);
        let found =
            from.divergence(&to, self.draws.unwrap_or(10_000) as usize, &session.context())?;
        refuse_if(
            self.draws.is_some() && found.joint.is_exact(),
            "this divergence is summed exactly; drop --draws",
        )?;
        let text =
            |own: Estimate| format!("{} nats ({})", fixed(own.value, 6), estimate_kind(own, 6));
        let json = |own: Estimate| json!({ "divergence": own.value, "exact": own.is_exact(), "standard_error": own.standard_error });
        let (blocks, mut page) = (from.blocks().iter().zip(&found.blocks), Document::default());
        page.paragraph(format!("Kullback-Leibler divergence: {}.", text(found.joint)));
        if found.blocks.len() > 1 {
            page.points(
                blocks.clone().map(|((name, _), &own)| format!("{name} alone: {}.", text(own))),
            );
        }
        let each = by_block(blocks.map(|((name, items), &own)| (&name[..], &items[..], json(own))));
        session.show(|| merged(json(found.joint), each), || page)
    }
}
