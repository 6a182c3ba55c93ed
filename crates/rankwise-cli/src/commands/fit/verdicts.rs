//! The lines that say how well any kind of model fits.

use super::Shown;
use crate::commands::likelihood_text;
use rankwise::data::Dataset;
use rankwise::model::{Estimate, Stop};
use rankwise::report::p_value;
use rankwise::stats::BootstrapTest;
use serde_json::{Value, json};

pub(super) fn likelihood_line(
    estimate: Estimate,
    n_parameters: usize,
    criteria: rankwise::model::Criteria,
    stop: Stop,
) -> String {
    let ending = match stop {
        Stop::Budget => " The fit ended at its budget before it converged; --effort gives it more.",
        Stop::TimeLimit => " The fit ended at the time limit.",
        Stop::Interrupted => " The fit was interrupted.",
        _ => "",
    };
    likelihood_text(estimate, n_parameters, criteria) + ending
}

pub(super) fn show_goodness(data: &Dataset, tests: &[BootstrapTest], shown: &mut Shown) {
    let line = |(test, block): (&BootstrapTest, &rankwise::data::Block)| {
        let about = if tests.len() > 1 { format!(" for {}", block.name()) } else { String::new() };
        format!(
            "Goodness of fit{about}: p {} from {} simulations ({} statistic {:.3}).",
            p_value(test.p_value),
            test.replicates,
            test.measure.name(),
            test.statistic
        )
    };
    shown.page.points(tests.iter().zip(data.blocks()).map(line));
    let json = |test: &BootstrapTest| json!({ "measure": test.measure.name(), "statistic": test.statistic, "p_value": test.p_value, "replicates": test.replicates });
    shown.add(json!({ "goodness_of_fit": tests.iter().map(json).collect::<Value>() }));
}
