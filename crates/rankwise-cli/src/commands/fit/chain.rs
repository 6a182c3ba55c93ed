//! Showing the chain of SEM-Gibbs.

use super::Shown;
use super::json::component_json;
use super::mixture::View;
use rankwise::mixture::{Chain, ClusterStep, TraceStep};
use rankwise::report::{Table, number};
use serde_json::{Value, json};

fn step_json(own: &TraceStep) -> Value {
    let cluster = |own: &ClusterStep| json!({ "weight": own.weight, "parameters": own.parameters, "centers": own.centers });
    json!({
        "log_likelihood": own.log_likelihood,
        "weights": own.weights,
        "parameters": own.parameters,
        "centers": own.centers,
        "rand_index": own.rand_index,
        "components": own.clusters.iter().map(cluster).collect::<Value>(),
        "completions": own.completions,
    })
}

impl View<'_> {
    pub(super) fn show_chain(&self, chain: &Chain, shown: &mut Shown) {
        let (mut table, mut summary) =
            (Table::new(["Cluster", "Distance of", "Mean", "SD"]), Vec::new());
        let mut add = |cluster: usize,
                       block: Option<&str>,
                       part: &str,
                       of: &dyn Fn(&ClusterStep) -> f64| {
            let (mean, deviation) = chain.spread(|step| of(&step.clusters[cluster]));
            let prefix = block
                .filter(|_| self.data.blocks().len() > 1)
                .map_or(String::new(), |name| format!("{name}: "));
            table.row([
                (cluster + 1).to_string(),
                format!("{prefix}{part}"),
                number(mean, 4),
                number(deviation, 4),
            ]);
            summary.push(json!({ "cluster": cluster + 1, "block": block, "part": part, "mean": mean, "standard_deviation": deviation }));
        };
        for (cluster, first) in
            chain.steps.iter().take(1).flat_map(|step| step.clusters.iter().enumerate())
        {
            add(cluster, None, "weight", &|own| own.weight);
            for (index, block) in self.data.blocks().iter().enumerate() {
                add(cluster, Some(block.name()), "parameters", &|own| own.parameters[index]);
                if index < first.centers.len() {
                    add(cluster, Some(block.name()), "center", &|own| own.centers[index]);
                }
            }
        }
        let (kept, burn_in) = (chain.steps.len(), chain.burn_in);
        if kept == 0 {
            shown.page.paragraph(format!("SEM-Gibbs was stopped within its burn-in, after {burn_in} iterations; this is the last of them."));
        } else {
            shown.page.paragraph(format!(
                "SEM-Gibbs ran {kept} iterations after a burn-in of {burn_in}, and this is the likeliest. The others lay at these distances from it (squared, or Kendall for centres):"
            ));
            shown.page.table(table);
        }
        let start = chain
            .start
            .components()
            .iter()
            .map(|own| component_json(self.data, self.family, &[], own));
        shown.add(json!({ "chain": {
            "burn_in": chain.burn_in,
            "start": start.collect::<Value>(),
            "summary": summary,
            "lines": self.data.first_lines(),
            "trace": chain.steps.iter().map(step_json).collect::<Value>(),
        }}));
    }
}
