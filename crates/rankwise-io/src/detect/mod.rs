//! Works out what a table's rows and columns are, from its first rows.

pub(crate) mod header;
mod headings;
mod item_columns;
mod long;
mod orderings;
mod pairs;
mod ranks;

use crate::error::{Fault, Result, quoted};
use crate::formats::questions;
use crate::text::cells::{self, Rank, key};
use crate::text::records::Record;
use crate::{Layout, ReadOptions};
pub(crate) use header::Table;
pub(crate) use headings::is_total;
pub(crate) use long::LongColumns;
pub(crate) use pairs::{PairColumns, are_pair_headings};

/// The columns of one ranking question.
#[derive(Debug, Clone, Default)]
pub(crate) struct Question {
    pub(crate) name: String,
    pub(crate) columns: Vec<usize>,
    /// For ranks, the item of each column.
    pub(crate) items: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) enum Shape {
    /// `narrowed` if the options left out columns that may have been items.
    Ranks {
        blocks: Vec<Question>,
        ratings: bool,
        narrowed: bool,
    },
    /// One column for each position, best first.
    Positions {
        blocks: Vec<Question>,
        numbered: bool,
    },
    /// The whole ordering in one cell.
    Lists {
        column: usize,
    },
    Pairs(PairColumns),
    Long(LongColumns),
}

#[derive(Debug, Clone)]
pub(crate) struct Plan {
    pub(crate) shape: Shape,
    pub(crate) weight: Option<usize>,
}

impl Plan {
    pub(crate) fn used_columns(&self) -> Vec<usize> {
        let mut used = match &self.shape {
            Shape::Ranks { blocks, .. } | Shape::Positions { blocks, .. } => {
                blocks.iter().flat_map(|b| b.columns.clone()).collect()
            }
            Shape::Lists { column } => vec![*column],
            Shape::Pairs(own) => {
                [own.winner, own.loser].into_iter().chain(own.rival).chain(own.judge).collect()
            }
            Shape::Long(own) => {
                [own.judge, own.item, own.rank].into_iter().chain(own.question).collect()
            }
        };
        used.extend(self.weight);
        used.sort_unstable();
        used
    }
}

/// How many of a column's first cells are of each kind.
#[derive(Debug, Clone, Copy, Default)]
struct Profile {
    ranks: usize,
    numbers: usize,
    text: usize,
}

impl Profile {
    fn of(rows: &[Record], column: usize) -> Self {
        let mut profile = Self::default();
        for row in rows {
            match cells::rank(row.cell(column), false) {
                Rank::Doubled(_) => profile.ranks += 1,
                Rank::Number => profile.numbers += 1,
                Rank::Text => profile.text += 1,
                Rank::Missing => {}
            }
        }
        profile
    }

    fn is_blank(self) -> bool {
        self.ranks + self.numbers + self.text == 0
    }

    /// By majority, so that a bad cell is a bad row and does not hide its column.
    fn is_numeric(self) -> bool {
        !self.is_blank() && self.ranks + self.numbers >= self.text
    }

    fn is_text(self) -> bool {
        self.text > self.ranks + self.numbers
    }
}

struct Survey<'a> {
    table: &'a Table,
    options: &'a ReadOptions,
    profiles: Vec<Profile>,
    /// The columns that the options have not claimed.
    free: Vec<usize>,
    weight: Option<usize>,
}

impl Survey<'_> {
    fn headed(&self, test: fn(&str) -> bool) -> Option<usize> {
        self.free.iter().copied().find(|&column| test(self.table.heading(column)))
    }

    /// The free columns that have a heading, and not one for weights.
    fn unweighted(&self) -> Vec<usize> {
        let usable = |heading: &str| !heading.is_empty() && !headings::is_weight(heading);
        self.free.iter().copied().filter(|&column| usable(self.table.heading(column))).collect()
    }
    /// The one question that the options ask for, or all of them where they are `blocks`.
    fn choose(&self, mut questions: Vec<Question>, blocks: bool) -> Result<Vec<Question>> {
        let names: Vec<&str> = questions.iter().map(|question| &question.name[..]).collect();
        let Some(wanted) = &self.options.block else {
            return if blocks || questions.len() < 2 {
                Ok(questions)
            } else {
                Err(questions::several(&names))
            };
        };
        let by_number = wanted
            .parse::<usize>()
            .ok()
            .filter(|number| (1..=questions.len()).contains(number))
            .map(|number| number - 1);
        let index =
            questions.iter().position(|question| key(&question.name) == key(wanted)).or(by_number);
        let index = index.ok_or_else(|| questions::unknown(wanted, &names))?;
        Ok(vec![questions.swap_remove(index)])
    }

    /// The column whose heading says that it holds weights, unless it is `taken`.
    fn weight_among(&self, taken: &[usize]) -> Result<Option<usize>> {
        let named = self.free.iter().copied().filter(|c| {
            !taken.contains(c)
                && headings::is_weight(self.table.heading(*c))
                && !self.profiles[*c].is_text()
        });
        match named.collect::<Vec<_>>()[..] {
            _ if self.weight.is_some() => Ok(self.weight),
            [first, second, ..] => {
                let [first, second] =
                    [first, second].map(|column| quoted(self.table.heading(column)));
                Err(Fault::Ambiguous.says(format!(
                    "both {first} and {second} could hold the weights; name one with --weights"
                )))
            }
            ref only => Ok(only.first().copied()),
        }
    }
}

pub(crate) fn plan(table: &Table, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Plan> {
    let weight = options.weights.as_ref().map(|name| table.require(name)).transpose()?;
    let mut claimed =
        options.covariates.iter().map(|name| table.require(name)).collect::<Result<Vec<_>>>()?;
    claimed.extend(options.ignore.iter().filter_map(|name| table.find(name)).chain(weight));
    let free = (0..table.width).filter(|column| !claimed.contains(column)).collect();
    let profiles = (0..table.width).map(|column| Profile::of(&table.rows, column)).collect();
    let survey = Survey { table, options, profiles, free, weight };
    let shape = match options.layout {
        Some(Layout::Pairs) => pairs::find(&survey, true, notes)?,
        Some(Layout::Long) => long::find(&survey, true, notes)?,
        Some(Layout::Ratings) if let Some(shape) = long::of_ratings(&survey, notes) => Some(shape),
        Some(Layout::Orderings) => orderings::headed(&survey)?
            .map_or_else(|| orderings::unheaded(&survey, true), |shape| Ok(Some(shape)))?,
        Some(_) => ranks::find(&survey, notes)?,
        None => recognise(&survey, notes)?,
    };
    let none = "no rankings were found: give each item a column of ranks, or each position a column of names; --layout, --items and --separator say more";
    let is_comparison = options.layout.is_none() && survey.headed(headings::is_winner).is_some();
    let none = if is_comparison {
        "no rankings were found; if each row is one comparison, pass --layout pairs"
    } else {
        none
    };
    let mut plan = Plan { shape: shape.ok_or_else(|| Fault::Format.says(none))?, weight: None };
    let is_single =
        matches!(plan.shape, Shape::Pairs(_) | Shape::Long(LongColumns { question: None, .. }));
    if options.block.is_some() && is_single {
        return Err(Fault::Option.says("this file has one ranking question; drop --block"));
    }
    plan.weight = survey.weight_among(&plan.used_columns())?;
    check_zeros(&survey, &plan)?;
    check_claimed_items(&survey, &plan)?;
    Ok(plan)
}

fn recognise(survey: &Survey<'_>, notes: &mut Vec<String>) -> Result<Option<Shape>> {
    let table = survey.table;
    if table.width > 2
        && table.rows.len() + 1 == table.width
        && table.rows.iter().zip(1..).all(|(row, column)| row.cell(0) == table.heading(column))
    {
        return Err(Fault::Ambiguous.says("rows and columns have the same names, like a table of wins; pass --layout matrix, or --layout ranks"));
    }
    if let Some(shape) = pairs::find(survey, false, notes)? {
        return Ok(Some(shape));
    }
    if let Some(shape) = long::find(survey, false, notes)? {
        return Ok(Some(shape));
    }
    if let Some(shape) = orderings::headed(survey)? {
        return Ok(Some(shape));
    }
    let mut doubts = Vec::new();
    let by_ranks = ranks::find(survey, &mut doubts);
    // A few numeric columns about the judges must not outvote a clear ordering beside them.
    if !matches!(&by_ranks, Ok(Some(shape)) if ranks::is_convincing(survey, shape))
        && let Some(shape) = orderings::unheaded(survey, false)?
    {
        return Ok(Some(shape));
    }
    let bare = match &by_ranks {
        Ok(Some(Shape::Ranks { blocks, .. })) => {
            blocks.iter().any(|block| block.items.iter().all(|item| headings::says_nothing(item)))
        }
        _ => !table.has_header && survey.profiles.iter().any(|profile| profile.is_numeric()),
    };
    if bare {
        return Err(Fault::Ambiguous.says(
            "these numbers could be ranks or orderings; pass --layout ranks if each column is an item, --layout orderings if each column is a position, or --layout pairs or matrix",
        ));
    }
    notes.extend(doubts);
    by_ranks
}

/// Refuses a covariate that is really an item: the rows are rankings with it, and not without.
fn check_claimed_items(survey: &Survey<'_>, plan: &Plan) -> Result<()> {
    let Shape::Ranks { blocks, ratings: false, narrowed: false } = &plan.shape else {
        return Ok(());
    };
    let share = |columns: Vec<usize>| item_columns::Grid::new(survey, columns).strict_share();
    let claimed: Vec<usize> =
        survey.options.covariates.iter().filter_map(|name| survey.table.find(name)).collect();
    for block in
        blocks.iter().filter(|block| !claimed.is_empty() && share(block.columns.clone()) < 0.9)
    {
        if let Some(&column) =
            claimed.iter().find(|&&column| share([&block.columns[..], &[column]].concat()) >= 0.95)
        {
            return Err(Fault::Option.says(format!(
                "column {} holds an item's ranks; choose a column that describes the judges",
                quoted(survey.table.heading(column))
            )));
        }
    }
    Ok(())
}

/// 0 means unranked, unless the file counts from 0, and then every row has exactly one.
fn check_zeros(survey: &Survey<'_>, plan: &Plan) -> Result<()> {
    let (Shape::Ranks { blocks, ratings: false, .. } | Shape::Positions { blocks, numbered: true }) =
        &plan.shape
    else {
        return Ok(());
    };
    let (rows, columns) = (&survey.table.rows, &blocks[0].columns);
    let is_zero = |row: &Record, column: usize| row.cell(column).parse() == Ok(0.0);
    let one_zero =
        |row: &Record| columns.iter().filter(|&&column| is_zero(row, column)).count() == 1;
    let pads = matches!(plan.shape, Shape::Positions { .. })
        && rows.iter().all(|row| is_zero(row, columns[columns.len() - 1]));
    if survey.options.zero_based
        || survey.options.unranked.is_some()
        || pads
        || !rows.iter().all(one_zero)
    {
        return Ok(());
    }
    Err(Fault::Ambiguous.says("every row has one 0; pass --zero-based if counting starts at 0, or --unranked last if 0 means unranked"))
}
