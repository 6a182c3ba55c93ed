use super::by_block;
use crate::failure::Outcome;
use crate::input::saved_model;
use crate::session::Session;
use rankwise::report::Document;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  rankwise divergence truth.json fitted.json")]
pub(crate) struct Arguments {
    /// The saved model that rankings come from
    from: PathBuf,
    /// The saved model that describes them
    to: PathBuf,
    /// The draws to average over, beyond 8 items
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = clap::value_parser!(u32).range(2..))]
    draws: u32,
}

impl Arguments {
    pub(crate) fn run(&self, session: &Session) -> Outcome {
        let (from, to) = (saved_model(&self.from)?, saved_model(&self.to)?);
        let (found, mut page) =
            (from.divergences(&to, self.draws as usize, &session.context())?, Document::default());
        for ((name, _), own) in from.blocks().iter().zip(&found) {
            let kind = own
                .standard_error
                .map_or("exact".into(), |error| format!("estimated, standard error {error:.6}"));
            let about = if found.len() > 1 { format!(" for {name}") } else { String::new() };
            page.paragraph(format!(
                "Kullback-Leibler divergence{about}: {:.6} nats ({kind}).",
                own.value
            ));
        }
        let blocks = from.blocks().iter().zip(&found).map(|((name, items), own)| {
            (&name[..], &items[..], json!({ "divergence": own.value, "exact": own.is_exact(), "standard_error": own.standard_error }))
        });
        session.show(|| by_block(blocks), || page)
    }
}
