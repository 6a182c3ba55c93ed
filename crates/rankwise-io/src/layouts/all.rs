//! The list of layouts.

use super::offer::{Kind, Offer};
use super::{best_worst, item_columns, long, mark_grid, matrix, orderings, pairs, transposed};
use crate::Role;
use crate::error::{Fault, Result};
use crate::table::survey::Survey;

/// The order decides nothing, but a file's questions are numbered in it.
pub(super) const KINDS: &[Kind] = &[
    pairs::WINNER_AND_LOSER,
    pairs::TWO_SIDES,
    best_worst::KIND,
    long::RANKS,
    long::SCORES,
    long::PICKS,
    mark_grid::KIND,
    orderings::POSITIONS,
    item_columns::RANKS,
    orderings::LISTS,
    item_columns::RATINGS,
    matrix::KIND,
    transposed::KIND,
];

/// The offers of all the layouts that the options allow.
pub(super) fn offers(survey: &Survey<'_>) -> Result<Vec<Offer>> {
    let options = survey.options;
    let roles = options.columns.iter().map(|&(role, _)| role).filter(|&role| role != Role::Judge);
    let is_allowed = |kind: &&Kind| {
        options.layout.is_none_or(|layout| kind.layouts.contains(&layout))
            && roles.clone().all(|role| kind.roles.contains(&role))
    };
    let mut allowed: Vec<&Kind> = KINDS.iter().filter(is_allowed).collect();
    if allowed.is_empty() {
        let names: Vec<&str> = roles.map(Role::name).collect();
        let misfit = match options.layout {
            Some(layout) => format!("do not fit --layout {}", layout.name()),
            None => "do not go together".into(),
        };
        return Err(Fault::Option.says(format!(
            "the roles in --column ({}) {misfit}; name item with rank or score; winner and loser; first and second with outcome, or with first-score and second-score; or best and worst",
            names.join(", ")
        )));
    }
    if options.lowest_best {
        allowed.retain(|kind| kind.has_scores);
        if allowed.is_empty() {
            return Err(Fault::Option.says("--lowest-best applies only to scores; drop it"));
        }
    }
    Ok(allowed.iter().flat_map(|kind| (kind.offers)(survey)).collect())
}
