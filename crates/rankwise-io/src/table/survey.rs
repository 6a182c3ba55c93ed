//! What the layouts look at: the sample, the options, and what can be said of each column.

use super::headings;
use super::profile::Profile;
use super::sample::Table;
use super::series::{self, Series};
use crate::error::{Fault, Result, quoted};
use crate::text::cells::{self, is_non_finish, key};
use crate::text::numbers::{Numbers, duration, is_dressed_score};
use crate::text::ranks::{Rank, rank};
use crate::{ReadOptions, Role};
use std::cell::{OnceCell, RefCell};
use std::collections::{HashMap, HashSet};

/// A cell's name as a number, the same in every column.
pub(crate) type NameId = u32;
/// The id of a missing cell.
pub(crate) const MISSING: NameId = 0;

/// Names are compared in about this many cells, so that a very wide table is no slower.
const COMPARED_CELLS: usize = 200_000;

pub(crate) struct Survey<'a> {
    pub(crate) table: &'a Table,
    pub(crate) options: &'a ReadOptions,
    /// The columns that may hold preferences: not those that the options give another use.
    pub(crate) free: Vec<usize>,
    pub(crate) series: Vec<Series>,
    profiles: Vec<Profile>,
    roles: Vec<(Role, usize)>,
    stated_weight: Option<usize>,
    names: Vec<OnceCell<Vec<NameId>>>,
    /// By spelling and by key.
    ids: RefCell<HashMap<String, NameId>>,
}

fn resolve_roles(table: &Table, options: &ReadOptions) -> Result<Vec<(Role, usize)>> {
    let mut roles: Vec<(Role, usize)> = Vec::new();
    for (role, name) in &options.columns {
        let column = table.require(name)?;
        if roles.iter().any(|(other, _)| other == role) {
            let message = format!("--column names the {} twice; give each role once", role.name());
            return Err(Fault::Option.says(message));
        }
        if roles.iter().any(|&(_, other)| other == column) {
            let message = format!("--column gives {} two roles; give it one", quoted(name));
            return Err(Fault::Option.says(message));
        }
        roles.push((*role, column));
    }
    Ok(roles)
}

impl<'a> Survey<'a> {
    pub(crate) fn new(table: &'a Table, options: &'a ReadOptions) -> Result<Self> {
        let roles = resolve_roles(table, options)?;
        let stated_weight = options.weights.as_ref().map(|name| table.require(name)).transpose()?;
        let mut claimed = HashSet::new();
        for name in &options.covariates {
            claimed.insert(table.require(name)?);
        }
        let ignored: Vec<usize> =
            options.ignore.iter().filter_map(|name| table.find(name)).collect();
        let is_taken = |column| ignored.contains(&column) || Some(column) == stated_weight;
        if let Some(&(role, column)) = roles.iter().find(|&&(_, column)| is_taken(column)) {
            return Err(Fault::Option.says(format!(
                "{} cannot be the {} and also be ignored or hold weights; drop one of the flags",
                quoted(&table.label(column)),
                role.name()
            )));
        }
        claimed.extend(ignored.into_iter().chain(stated_weight));
        claimed.extend(roles.iter().map(|&(_, column)| column));
        claimed.extend(&table.display_order);

        let free: Vec<usize> =
            (0..table.width).filter(|column| !claimed.contains(column)).collect();
        // Ragged lists reach beyond the table's usual width.
        let reach = table.width.max(table.widest());
        Ok(Self {
            table,
            options,
            series: series::find(table, &free),
            free,
            profiles: Profile::of_all(&table.rows, reach),
            roles,
            stated_weight,
            names: vec![OnceCell::new(); reach],
            ids: RefCell::default(),
        })
    }

    pub(crate) fn heading(&self, column: usize) -> &'a str {
        if self.table.has_header { self.table.heading(column) } else { "" }
    }

    /// The column for a message, in quotes.
    pub(crate) fn quoted(&self, column: usize) -> String {
        quoted(&self.table.label(column))
    }

    pub(crate) fn profile(&self, column: usize) -> Profile {
        self.profiles[column]
    }

    /// Whether most of a column's cells are numbers, perhaps with a unit or a label.
    pub(crate) fn holds_numbers(&self, column: usize) -> bool {
        let profile = self.profile(column);
        if !profile.is_text() {
            // The profile takes 0 and DNF for missing.
            let is_score = |cell: &str| cell.parse() == Ok(0.0) || is_non_finish(cell);
            return profile.is_numeric() || self.table.cells(column).any(is_score);
        }
        let is_score = |cell: &&str| is_dressed_score(cell) && !cells::is_date_or_time(cell);
        2 * self.table.cells(column).filter(is_score).count() > profile.count()
    }

    /// Whether most of a column's cells are numbers or durations.
    pub(crate) fn holds_scores(&self, column: usize) -> bool {
        let profile = self.profile(column);
        let timed = || self.table.cells(column).filter(|cell| duration(cell).is_some()).count();
        self.holds_numbers(column)
            || 2 * (timed() + profile.ranks + profile.numbers) > profile.count()
    }

    /// Whether a column holds only yes and no, in any spelling.
    pub(crate) fn holds_flags(&self, column: usize) -> bool {
        let mut filled = self.table.cells(column).filter(|cell| !cells::is_missing(cell));
        filled.clone().next().is_some() && filled.all(|cell| cells::truth(cell).is_some())
    }

    /// The column that the options give this role.
    pub(crate) fn role(&self, role: Role) -> Option<usize> {
        self.roles.iter().find(|&&(other, _)| other == role).map(|&(_, column)| column)
    }

    /// Whether the options say what a row is, by a layout or by the roles of columns.
    pub(crate) fn is_stated(&self) -> bool {
        self.options.layout.is_some() || self.roles.iter().any(|&(role, _)| role != Role::Judge)
    }

    /// Whether just these columns are headed as places, such as `rank1`, `rank2` and so on.
    pub(crate) fn are_places(&self, columns: &[usize]) -> bool {
        let are_these = |series: &Series| {
            series.counting == series::Counting::Places && series.columns == columns
        };
        self.series.iter().any(are_these)
    }

    /// The first free column whose heading passes the test.
    pub(crate) fn headed(&self, test: fn(&str) -> bool) -> Option<usize> {
        self.free.iter().copied().find(|&column| test(self.heading(column)))
    }

    /// Whether the heading is one that columns about the judge or the response usually have.
    pub(crate) fn is_usual_covariate(&self, column: usize) -> bool {
        let heading = self.table.heading(column);
        self.table.has_header && (headings::is_weight(heading) || headings::is_about_judge(heading))
    }

    /// The name in each of the first rows.
    pub(crate) fn names(&self, column: usize) -> &[NameId] {
        self.names[column].get_or_init(|| {
            const FEWEST_ROWS: usize = 50;
            let rows = (COMPARED_CELLS / self.profiles.len()).max(FEWEST_ROWS);
            self.table.cells(column).take(rows).map(|cell| self.id(cell)).collect()
        })
    }

    pub(crate) fn id(&self, cell: &str) -> NameId {
        if cells::is_missing(cell) {
            return MISSING;
        }
        let mut ids = self.ids.borrow_mut();
        if let Some(&id) = ids.get(cell) {
            return id;
        }
        let next = ids.len() as NameId + 1;
        let id = *ids.entry(key(cells::name(cell))).or_insert(next);
        ids.insert(cell.into(), id);
        id
    }

    /// The different names in a column.
    pub(crate) fn name_set(&self, column: usize) -> HashSet<NameId> {
        self.names(column).iter().copied().filter(|&name| name != MISSING).collect()
    }

    /// Whether a quarter of the names of the column with fewer occur in the other too.
    pub(crate) fn share_names(&self, first: usize, second: usize) -> bool {
        let [first, second] = [first, second].map(|column| self.name_set(column));
        let shared = first.intersection(&second).count();
        shared > 0 && 4 * shared >= first.len().min(second.len())
    }

    /// Of the rows that fill both columns, the share that hold the same name in both.
    pub(crate) fn sameness(&self, first: usize, second: usize) -> f64 {
        let rows = self.names(first).iter().zip(self.names(second));
        let filled = rows.filter(|&(&a, &b)| a != MISSING && b != MISSING);
        filled.clone().filter(|(a, b)| a == b).count() as f64 / filled.count().max(1) as f64
    }

    /// A cell's doubled rank, or 0.
    pub(crate) fn doubled_rank(&self, cell: &str) -> u32 {
        match rank(cell, self.options.zero_based) {
            Rank::Doubled(doubled) => doubled,
            _ => 0,
        }
    }

    /// A reader of the numbers in these columns.
    pub(crate) fn numbers(&self, columns: &[usize]) -> Numbers {
        let rows = self.table.rows.iter();
        let sample = rows.flat_map(|row| columns.iter().map(|&column| row.cell(column)));
        Numbers::new(self.options.decimal, self.table.separator, sample)
    }

    /// Whether the column's numbers only rise, as ids do.
    pub(crate) fn only_rises(&self, column: usize) -> bool {
        let values: Option<Vec<f64>> =
            self.table.cells(column).map(|cell| cell.parse().ok()).collect();
        values.is_some_and(|values| values.is_sorted_by(|a, b| a < b))
    }

    /// Whether each of the column's numbers is one more than the last.
    pub(crate) fn counts_up(&self, column: usize) -> bool {
        let values = self.table.cells(column).map(|cell| cell.parse::<i64>().ok());
        let mut steps = values.clone().zip(values.skip(1));
        self.table.rows.len() > 2
            && steps.all(|(value, next)| {
                value.is_some() && value.and_then(|value| value.checked_add(1)) == next
            })
    }

    /// The column that names the judge, unless it is `taken`. A bare `id` is the last resort.
    pub(crate) fn judge_among(&self, taken: &[usize]) -> Option<usize> {
        let taken: HashSet<&usize> = taken.iter().collect();
        let left = self.free.iter().copied().filter(|column| !taken.contains(column));
        let named = left.filter(|&column| headings::may_be_judge(self.heading(column)));
        let is_bare_id = |&column: &usize| headings::has_role(self.heading(column), "id");
        self.role(Role::Judge).or_else(|| named.min_by_key(is_bare_id))
    }

    /// The column that holds the weights, unless it is `taken`.
    pub(crate) fn weight_among(&self, taken: &[usize]) -> Result<Option<usize>> {
        if self.stated_weight.is_some() {
            return Ok(self.stated_weight);
        }
        let taken: HashSet<&usize> = taken.iter().collect();
        let headed = |test: &dyn Fn(usize) -> bool| -> Vec<usize> {
            let left = self.free.iter().copied().filter(|column| !taken.contains(column));
            left.filter(|&column| !self.profiles[column].is_text() && test(column)).collect()
        };
        let mut named = headed(&|column| headings::is_weight(self.heading(column)));
        if named.is_empty() {
            named = headed(&|column| {
                headings::may_count(self.heading(column))
                    && self.profiles[column].is_numeric()
                    && !self.counts_up(column)
            });
        }
        match named[..] {
            [first, second, ..] => Err(Fault::Ambiguous.says(format!(
                "both {} and {} could hold the weights; name one with --weights",
                self.quoted(first),
                self.quoted(second)
            ))),
            _ => Ok(named.first().copied()),
        }
    }
}
