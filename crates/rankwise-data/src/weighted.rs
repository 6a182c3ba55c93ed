use crate::error::{check_weight, same_length};
use crate::{DataError, Panel};
use rankwise_partial::{Observation, Rows};

/// Rows with weights, borrowed: what solvers and families take. A weight of 2 is the same as a
/// repeated row, and weights may be fractional or 0.
#[derive(Debug, Clone, Copy)]
pub struct Weighted<'a> {
    rows: &'a Rows,
    weights: &'a [f64],
    names: &'a [String],
    total: f64,
    panel: Option<&'a Panel>,
}

impl<'a> Weighted<'a> {
    /// Checks that there is one valid weight for each row.
    pub fn new(rows: &'a Rows, weights: &'a [f64]) -> Result<Self, DataError> {
        same_length("weights", rows.len(), weights.len())?;
        weights.iter().try_for_each(|&weight| check_weight(weight))?;
        let view = Self::trusted(rows, weights, &[]);
        check_weight(view.total).map(|()| view)
    }

    /// The same rows and names with other weights, as a bootstrap needs.
    pub fn reweighted<'b>(&self, weights: &'b [f64]) -> Result<Weighted<'b>, DataError>
    where
        'a: 'b,
    {
        Ok(Weighted { names: self.names, ..Weighted::new(self.rows, weights)? })
    }

    /// For weights that are known to be valid.
    #[doc(hidden)]
    pub fn trusted(rows: &'a Rows, weights: &'a [f64], names: &'a [String]) -> Self {
        debug_assert!(rows.len() == weights.len() && weights.iter().all(|&weight| weight >= 0.0));
        Self { rows, weights, names, total: weights.iter().sum(), panel: None }
    }

    /// Other rows about the same items, with weights that are known to be valid.
    #[doc(hidden)]
    pub fn with<'b>(&self, rows: &'b Rows, weights: &'b [f64]) -> Weighted<'b>
    where
        'a: 'b,
    {
        Weighted::trusted(rows, weights, self.names)
    }

    /// The same rows, as the answers of a panel. The weights must be the panel's
    /// [`row_weights`](Panel::row_weights) at its own counts.
    ///
    /// # Errors
    /// [`DataError::Length`] if the panel belongs to other rows.
    pub fn with_panel(self, panel: &'a Panel) -> Result<Self, DataError> {
        same_length("rows", self.rows.len(), panel.n_rows())?;
        Ok(self.of_judges(Some(panel)))
    }

    pub(crate) fn of_judges(self, panel: Option<&'a Panel>) -> Self {
        Self { panel, ..self }
    }

    /// Who gave the rows, if some judges gave several. Other weights or rows have no panel.
    pub fn panel(&self) -> Option<&'a Panel> {
        self.panel
    }

    /// The number of items.
    pub fn n_items(&self) -> usize {
        self.rows.n_items()
    }

    /// The rows.
    pub fn rows(&self) -> &'a Rows {
        self.rows
    }

    /// The weight of each row.
    pub fn weights(&self) -> &'a [f64] {
        self.weights
    }

    /// The sum of the weights.
    pub fn total_weight(&self) -> f64 {
        self.total
    }

    /// The rows whose weight is not 0, with their weights.
    pub fn iter(&self) -> impl Iterator<Item = (Observation<'a>, f64)> + Clone + use<'a> {
        self.rows.iter().zip(self.weights.iter().copied()).filter(|row| row.1 > 0.0)
    }

    /// An item's name, or its number from 1 where the items have none.
    pub fn item_name(&self, item: usize) -> String {
        self.names.get(item).cloned().unwrap_or_else(|| (item + 1).to_string())
    }
}
