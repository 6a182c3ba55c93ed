//! The options that a judge was shown, and the best and the worst of them (tricot, MaxDiff).
//!
//! The others lie between those two in unknown order, which is no tie, so a row becomes a set of
//! comparisons. The evidence is that the two columns name options of their own row.

use super::offer::{Evidence, Kind, Offer, Reader, Takes, column_flags};
use crate::collect::{Collector, Names};
use crate::error::{Fault, Result, flag, quoted, some_of};
use crate::table::body::{Body, Parsed, Row};
use crate::table::contrast::contrast;
use crate::table::headings;

use crate::table::survey::Survey;
use crate::text::cells::{self, is_missing, key, squashed, tokens};
use crate::text::record::Record;
use crate::{Layout, Role};

pub(super) const KIND: Kind = Kind {
    layouts: &[Layout::BestWorst],
    roles: &[Role::Best, Role::Worst],
    has_scores: false,
    offers,
};

const MARKS: [[&str; 2]; 12] = [
    ["like", "dislike"],
    ["best", "worst"],
    ["most", "least"],
    ["positive", "negative"],
    ["pos", "neg"],
    ["top", "bottom"],
    ["highest", "lowest"],
    ["", "least"],
    ["beste", "schlechteste"],
    ["meilleur", "pire"],
    ["mejor", "peor"],
    ["melhor", "pior"],
];
const BEST_WORDS: &str = "best most top favourite favorite preferred winner first";
const WORST_WORDS: &str = "worst least bottom last loser";
/// Wider tables are searched for the two columns only this far.
const MOST_COLUMNS: usize = 200;

/// The columns that answer one question. Either may be missing.
#[derive(Debug, Clone)]
struct Picks {
    name: String,
    best: Option<usize>,
    worst: Option<usize>,
}

impl Picks {
    fn columns(&self) -> Vec<usize> {
        self.best.into_iter().chain(self.worst).collect()
    }
}

fn find_picks(survey: &Survey<'_>) -> Vec<Picks> {
    let columns = &survey.free[..survey.free.len().min(MOST_COLUMNS)];
    let headed = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
        columns.iter().copied().filter(|&column| test(survey.heading(column))).collect()
    };
    let says_worst = |heading: &str| headings::mentions(heading, WORST_WORDS);
    let worst = headed(&says_worst);
    let best = headed(&|heading| {
        !says_worst(heading)
            && (headings::mentions(heading, BEST_WORDS) || headings::is_choice(heading))
    });
    let only = |columns: &[usize]| columns.first().copied().filter(|_| columns.len() == 1);
    let stated = [Role::Best, Role::Worst].map(|role| survey.role(role));
    if stated != [None; 2] {
        return vec![Picks {
            name: String::new(),
            best: stated[0].or(only(&best)),
            worst: stated[1].or(only(&worst)),
        }];
    }

    let marked = headed(&|heading| {
        let whole = squashed(heading);
        MARKS.iter().any(|[_, mark]| whole.contains(mark))
    });
    let mut found = Vec::new();
    for &worst in &marked {
        let paired = columns.iter().find_map(|&best| {
            let differs = contrast([survey.heading(best), survey.heading(worst)], &MARKS)?;
            (!differs.is_swapped).then_some(Picks {
                name: differs.stem,
                best: Some(best),
                worst: Some(worst),
            })
        });
        found.extend(paired);
    }
    if found.is_empty() {
        let alone =
            |&best: &usize| Picks { name: String::new(), best: Some(best), worst: only(&worst) };
        found.extend(best.iter().map(alone));
    }
    found
}

/// The options' columns and the picks, with the way in which a pick names its option.
#[derive(Debug, Clone)]
struct BestWorst {
    options: Vec<usize>,
    /// For each option, its whole heading and the letter or number that ends it.
    labels: Vec<[String; 2]>,
    picks: Picks,
    by_name: bool,
}

fn is_unanswered(cell: &str) -> bool {
    is_missing(cell) || cells::is_any_of(cell, &["not observed", "none", "-99"])
}

impl BestWorst {
    fn new(survey: &Survey<'_>, options: Vec<usize>, picks: &Picks, by_name: bool) -> Self {
        let label = |&column: &usize| {
            let heading = survey.heading(column);
            [squashed(heading), tokens(heading).pop().unwrap_or_default()]
        };
        Self { labels: options.iter().map(label).collect(), options, picks: picks.clone(), by_name }
    }

    fn option_named(&self, record: &Record, cell: &str) -> Option<usize> {
        let name = cells::name(cell);
        let shown = || self.options.iter().map(|&column| cells::name(record.cell(column)));
        shown()
            .position(|option| option == name)
            .or_else(|| shown().position(|option| key(option) == key(name)))
    }

    /// The option with this heading, or that a letter or a number stands for.
    fn option_labelled(&self, cell: &str) -> Option<usize> {
        let whole = squashed(cells::name(cell));
        let mut words = tokens(cells::name(cell));
        let last = words.pop()?;
        // `Option 2` is a label, and `model-2` under `option1` is a name.
        if !words
            .iter()
            .all(|word| word == "option" || self.labels[0][0].contains(word) && word.len() > 2)
        {
            return None;
        }
        let by_order = || match last.as_bytes() {
            &[letter @ b'a'..=b'z'] => Some(usize::from(letter - b'a')),
            _ if self.labels[0][1] == "0" => None,
            _ => last.parse::<usize>().ok()?.checked_sub(1),
        };
        let by_heading = self.labels.iter().position(|[heading, _]| *heading == whole);
        let by_ending = || self.labels.iter().position(|[_, ending]| *ending == last);
        by_heading.or_else(by_ending).or_else(by_order).filter(|&index| index < self.options.len())
    }

    /// The index of the option that a cell picks, if it is one that was shown.
    fn option(&self, record: &Record, cell: &str) -> Option<usize> {
        let index =
            if self.by_name { self.option_named(record, cell) } else { self.option_labelled(cell) };
        index.filter(|&index| !is_missing(record.cell(self.options[index])))
    }

    /// What each answered pick of the sample comes to.
    fn picked(&self, survey: &Survey<'_>) -> Vec<Option<usize>> {
        const ROWS: usize = 200;
        let mut picked = Vec::new();
        for record in survey.table.rows.iter().take(ROWS) {
            let cells = self.picks.columns().into_iter().map(|column| record.cell(column));
            picked.extend(
                cells.filter(|cell| !is_unanswered(cell)).map(|cell| self.option(record, cell)),
            );
        }
        picked
    }

    fn understood(&self, survey: &Survey<'_>) -> f64 {
        let picked = self.picked(survey);
        picked.iter().flatten().count() as f64 / picked.len().max(1) as f64
    }
}

/// The sets of columns that could hold the options.
fn option_sets(survey: &Survey<'_>, picks: &Picks, all_picks: &[usize]) -> Vec<Vec<usize>> {
    let is_free = |column: &usize| !all_picks.contains(column);
    let series = survey.series.iter().filter(|series| series.columns.iter().all(is_free));
    let mut sets: Vec<Vec<usize>> =
        series.take(MOST_COLUMNS).map(|series| series.columns.clone()).collect();

    // Under other headings, they are the columns of names that share those with each other.
    let is_text =
        |&column: &usize| survey.profile(column).is_text() && !survey.is_usual_covariate(column);
    let text: Vec<usize> =
        survey.free.iter().copied().filter(is_free).filter(is_text).take(30).collect();
    let shares = |&column: &usize| {
        let others = text.iter().copied().chain(picks.columns()).filter(|&other| other != column);
        others.into_iter().any(|other| survey.share_names(column, other))
    };
    sets.push(text.iter().copied().filter(shares).collect());
    sets.retain(|set| set.len() > 1);
    sets
}

fn offers(survey: &Survey<'_>) -> Vec<Offer> {
    let mut found = find_picks(survey);
    // Columns that only tick the best and the worst belong to a long table.
    found.retain(|picks| {
        !picks.columns().into_iter().all(|column| {
            survey.holds_flags(column) && survey.table.cells(column).any(|cell| cell != "1")
        })
    });
    let paired = found.iter().filter(|picks| picks.worst.is_some() || survey.is_stated());
    let all_picks: Vec<usize> = paired.flat_map(Picks::columns).collect();
    let offer = |picks: &Picks| {
        let taken = [&all_picks[..], &picks.columns()].concat();
        with_options(survey, picks, &taken).or_else(|| without_options(survey, picks))
    };
    found.iter().filter_map(offer).collect()
}

fn with_options(survey: &Survey<'_>, picks: &Picks, all_picks: &[usize]) -> Option<Offer> {
    let sets = option_sets(survey, picks, all_picks).into_iter();
    let readings = sets.flat_map(|set| {
        [true, false].map(|by_name| BestWorst::new(survey, set.clone(), picks, by_name))
    });
    let mut scored: Vec<(f64, BestWorst)> =
        readings.map(|reading| (reading.understood(survey), reading)).collect();
    // A letter or a number fits any series, so among equal series names win, and then text.
    let merit = |(share, reading): &(f64, BestWorst)| {
        let is_series = survey.series.iter().any(|series| series.columns == reading.options);
        (*share, is_series, reading.by_name, survey.profile(reading.options[0]).is_text())
    };
    scored.sort_by(|a, b| merit(b).partial_cmp(&merit(a)).unwrap_or(std::cmp::Ordering::Equal));
    let (share, reading) = scored.first().filter(|(share, _)| *share >= 0.5)?;

    let picked = reading.picked(survey);
    let last = reading.options.len() - 1;
    let is_in_order = picked
        .iter()
        .all(|&index| index == Some(0) || picks.worst.is_some() && index == Some(last));
    let is_lone_pick = picks.columns().len() == 1;
    // Two options and one pick are two sides with an outcome, which also reads draws.
    if !survey.is_stated()
        && (is_lone_pick && last == 1 || is_in_order && reading.by_name && picked.len() > 4)
    {
        return None;
    }
    let is_other_way = |(other_share, other): &&(f64, BestWorst)| {
        other_share == share && other.options == reading.options && other.picked(survey) != picked
    };
    let doubt = scored.iter().find(is_other_way).map(|_| {
        format!(
            "the cells under {} may be names, or may count the options' columns",
            survey.quoted(picks.columns()[0])
        )
    });
    let doubt = doubt.or_else(|| other_pick(survey, reading, all_picks).filter(|_| is_lone_pick));
    let are_places = survey.are_places(&reading.options);
    let is_text = survey.profile(reading.options[0]).is_text();
    let says_things = headings::mentions(survey.heading(reading.options[0]), headings::THINGS);
    // Numbers under other headings may be ranks, with picks that only repeat them.
    let is_unlikely = if is_lone_pick {
        are_places || !is_text && !says_things
    } else {
        !is_text && !says_things && !are_places
    };
    let evidence = if is_unlikely { Evidence::Hint } else { Evidence::Clear };

    let shown = some_of(&survey.table.labels(&reading.options));
    let ends = [(picks.best, "best"), (picks.worst, "worst")];
    let ends = ends
        .iter()
        .filter_map(|&(column, end)| Some(format!("{} is the {end}", survey.quoted(column?))));
    let meaning = format!("{} of {shown}", ends.collect::<Vec<_>>().join(" and "));
    let note = format!(
        "it was taken that {meaning}; the others stand in no order, and items not shown are unseen"
    );
    let columns = [&reading.options[..], &picks.columns()].concat();
    let label = if picks.name.is_empty() {
        survey.table.label(picks.columns()[0])
    } else {
        picks.name.clone()
    };
    let offer = Offer::new(evidence, meaning, flags(survey, picks), columns, reading.clone());
    Some(offer.doubting(doubt).answering(label).noting([note]))
}

/// A column that picks an option too, under a heading that does not say which end.
fn other_pick(survey: &Survey<'_>, reading: &BestWorst, all_picks: &[usize]) -> Option<String> {
    let is_left = |column: &usize| !reading.options.contains(column) && !all_picks.contains(column);
    let picks_option = |&column: &usize| {
        let picks = Picks { name: String::new(), best: Some(column), worst: None };
        let is_like_pick = survey.profile(column).is_text()
            == survey.profile(reading.picks.columns()[0]).is_text();
        is_like_pick && BestWorst { picks, ..reading.clone() }.understood(survey) >= 0.9
    };
    let column =
        survey.free.iter().copied().filter(is_left).take(MOST_COLUMNS).find(picks_option)?;
    Some(format!("column {} picks one of the options too", survey.quoted(column)))
}

fn flags(survey: &Survey<'_>, picks: &Picks) -> String {
    let roles = [
        picks.best.map(|column| (Role::Best, column)),
        picks.worst.map(|column| (Role::Worst, column)),
    ];
    let roles: Vec<_> = roles.into_iter().flatten().collect();
    format!("{} {}", flag("layout", Layout::BestWorst.name()), column_flags(survey, &roles))
}

/// Only the two picks are in the file, so that all a row says is that one beats the other.
fn without_options(survey: &Survey<'_>, picks: &Picks) -> Option<Offer> {
    let (best, worst) = (picks.best?, picks.worst?);
    if !survey.share_names(best, worst) || !survey.profile(best).is_text() {
        return None;
    }
    // Letters stand for columns, which should have been found.
    let are_letters = survey.table.cells(best).all(|cell| cell.chars().count() <= 1);
    if are_letters
        && survey.free.iter().filter(|&&column| survey.profile(column).is_text()).count() > 3
    {
        return None;
    }
    let meaning =
        format!("a row says only that {} beats {}", survey.quoted(best), survey.quoted(worst));
    let note = "no columns hold the options that were shown, so a row says only that its best beats its worst";
    let reading = BestWorst::new(survey, vec![best, worst], picks, true);
    let offer = Offer::new(Evidence::Hint, meaning, flags(survey, picks), [best, worst], reading);
    Some(
        offer
            .doubting(Some("no columns hold the options that were shown".into()))
            .noting([note.into()]),
    )
}

impl BestWorst {
    /// The item that the cell in `column` picks.
    fn pick(
        &self,
        row: Row<'_>,
        column: Option<usize>,
        shown: &[Option<u32>],
    ) -> Result<Option<u32>> {
        let Some(column) = column.filter(|&column| !is_unanswered(row.cell(column))) else {
            return Ok(None);
        };
        let cell = row.cell(column);
        match self.option(row.record, cell) {
            Some(index) => Ok(shown[index]),
            None => {
                let message = format!(
                    "{} is none of the options of this row; name one of them",
                    quoted(cell)
                );
                Err(row.blame(column, Fault::Row.says(message)))
            }
        }
    }

    /// Each option's item, where the row has one.
    fn shown(&self, row: Row<'_>, names: &mut Names) -> Result<Vec<Option<u32>>> {
        let mut shown = Vec::new();
        for &column in &self.options {
            let cell = row.cell(column);
            let item = (!is_missing(cell)).then(|| names.intern(cells::name(cell))).transpose();
            let item = item.map_err(|error| row.blame(column, error))?;
            if item.is_some() && shown.contains(&item) {
                let twice = Fault::Row.says(format!("{} is shown twice; remove one", quoted(cell)));
                return Err(row.blame(column, twice));
            }
            shown.push(item);
        }
        Ok(shown)
    }

    fn parse(&self, row: Row<'_>, collector: &mut Collector<'_>) -> Result<Parsed> {
        if self.picks.columns().into_iter().all(|column| is_unanswered(row.cell(column))) {
            return Ok(Parsed::SetAside("unanswered"));
        }
        let shown = self.shown(row, collector.names())?;
        let best = self.pick(row, self.picks.best, &shown)?;
        let worst = self.pick(row, self.picks.worst, &shown)?;
        if let (true, Some(column)) = (best == worst, self.picks.worst) {
            let both = Fault::Row.says("one option is both the best and the worst; correct one");
            return Err(row.blame(column, both));
        }
        let others = shown.iter().copied().filter(|&item| item != best && item != worst);
        let middle: Vec<u32> = others.flatten().collect();
        collector.add_best_and_worst(best, &middle, worst);
        Ok(Parsed::Answer)
    }
}

impl Reader for BestWorst {
    fn takes(&self) -> Takes {
        Takes { any_column: true, ..Takes::default() }
    }

    fn read(&self, body: &mut Body<'_, '_>, collector: &mut Collector<'_>) -> Result<()> {
        collector.expect_unseen(Layout::BestWorst)?;
        body.read_answers(collector, |row, collector| self.parse(row, collector))
    }
}
