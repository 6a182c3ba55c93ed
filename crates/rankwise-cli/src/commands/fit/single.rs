//! The table of parameters, and Pearson's test.

use super::{Shown, mixture::View};
use crate::commands::intervals::Spread;
use crate::commands::test_json;
use crate::failure::{Outcome, usage};
use crate::input::merged;
use rankwise::data::Block;
use rankwise::luce::{Coefficient, log_worths};
use rankwise::model::{CenterStatus, Context, Fit, Precision};
use rankwise::report::{Table, fixed, number, p_value};
use serde_json::{Value, json};

pub(super) fn center_status(status: CenterStatus) -> &'static str {
    match status {
        CenterStatus::Proved => " (proved best)",
        CenterStatus::Given => " (as given)",
        _ => " (best found, not proved)",
    }
}

pub(super) fn coefficient_cells(own: Option<&Coefficient>) -> [String; 3] {
    own.map_or_else(Default::default, |own| {
        [
            fixed(own.estimate, 5),
            own.standard_error.map_or_else(String::new, |error| format!("{error:.5}")),
            own.p_value.map_or_else(String::new, p_value),
        ]
    })
}

pub(super) fn coefficient_json(own: &Coefficient) -> Value {
    json!({ "estimate": own.estimate, "standard_error": own.standard_error, "p_value": own.p_value })
}

impl View<'_> {
    fn log_worths(
        &self,
        block: &Block,
        fit: &Fit,
        shown: &mut Shown,
    ) -> Outcome<Vec<Option<Coefficient>>> {
        let first_compared =
            fit.precision.iter().position(|own| *own != Precision::NotEstimable).unwrap_or(0);
        let reference = self
            .arguments
            .reference
            .as_ref()
            .map_or(Ok(first_compared), |name| block.item(name))
            .map_err(usage)?;
        let all = log_worths(fit, reference)?;
        if self.data.blocks().len() == 1 {
            shown.add(json!({ "reference": block.items()[reference], "log_worths": all.iter().map(|own| own.as_ref().map(coefficient_json)).collect::<Vec<_>>() }));
        }
        Ok(all)
    }

    /// `fit` is there for a single cluster.
    pub(super) fn show_parameters(
        &self,
        block: &Block,
        values: &[f64],
        fit: Option<&Fit>,
        spread: Option<&Spread>,
        shown: &mut Shown,
    ) -> Outcome {
        let is_luce = self.family.name() == "plackett-luce";
        let logs =
            fit.filter(|_| is_luce).map(|fit| self.log_worths(block, fit, shown)).transpose()?;
        let headings = if is_luce { ["Item", "Worth"] } else { ["Parameter", "Estimate"] }
            .into_iter()
            .chain(fit.map(|_| "SE"));
        let headings =
            headings.chain(logs.iter().flat_map(|_| ["Log-worth", "SE", "p"])).map(String::from);
        let mut table = Table::new(headings.chain(spread.map(Spread::heading)));
        for (j, (name, &value)) in
            self.family.parameter_names(block.items()).into_iter().zip(values).enumerate()
        {
            let precision = fit.map(|fit| fit.precision.get(j));
            let error = precision.map(|own| match own {
                Some(Precision::StandardError(error)) => number(*error, 4),
                Some(Precision::AtLimit) => "at limit".into(),
                Some(Precision::NotEstimable) => "not estimable".into(),
                _ => "–".into(),
            });
            let estimate = if precision.flatten() == Some(&Precision::NotEstimable) {
                "–".into()
            } else {
                number(value, 4)
            };
            let rest = logs
                .iter()
                .flat_map(|logs| coefficient_cells(logs[j].as_ref()))
                .chain(spread.map(|spread| spread.value_cell(j)));
            table.row([name, estimate].into_iter().chain(error).chain(rest));
        }
        shown.page.table(table);
        Ok(())
    }

    /// Shown wherever it is defined: for complete rankings of few items, in one block.
    pub(super) fn show_pearson(&self, shown: &mut Shown, ctx: &Context) {
        let model = self.fit.mixture.marginal(0);
        let Some(Ok(found)) = self.data.single().ok().zip(model).map(|(view, model)| {
            rankwise::stats::pearson(&*model, &view, self.fit.n_parameters, ctx)
        }) else {
            return;
        };
        let warning = if found.small_counts {
            " Many expected counts are too small for this p; use --goodness-of-fit 199."
        } else {
            ""
        };
        let test = found.test;
        shown.page.paragraph(format!(
            "Pearson chi-squared {:.2} on {} df, p {}.{warning}",
            test.statistic,
            test.degrees_of_freedom,
            p_value(test.p_value)
        ));
        shown.add(json!({ "pearson": merged(test_json(test), json!({ "small_counts": found.small_counts })) }));
    }
}
