//! Settles the items and the meaning of unranked, and builds the data set or the tables.

use super::answers::{Answers, Form, Part};
use super::collector::{Block, Collector};
use super::fold::tabulate;
use super::judges::{Conflict, Joined, any_repeats, panel_note};
use super::unranked::{ShortRows, Unlisted};
use crate::error::{Fault, ReadError, Result, flag, quoted, some_of};
use crate::text::cells::key;
use crate::{Pairs, Report};
use rankwise_data::{Column, Dataset, DatasetBuilder, PairTable, Rows, Unranked};
use std::collections::{HashMap, HashSet};

/// One block's pair table with its names.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NamedTable {
    /// The block's name; empty where there is only one.
    pub name: String,
    /// The items' names.
    pub items: Vec<String>,
    /// The table.
    pub table: PairTable,
}

impl NamedTable {
    pub(crate) fn all_of(data: &Dataset) -> Result<Vec<Self>> {
        let mut tables = Vec::new();
        for (block, view) in data.blocks().iter().zip(data.views()) {
            let table = PairTable::new(&view)?;
            tables.push(Self { name: block.name().into(), items: block.items().to_vec(), table });
        }
        Ok(tables)
    }
}

pub(crate) fn check_total(total: f64) -> Result<()> {
    if total > 0.0 {
        Ok(())
    } else {
        Err(Fault::Format.says("every count is 0; at least one row needs a positive one"))
    }
}

/// The items of a block that the options keep.
struct Kept {
    /// Their numbers as read, in their final order.
    items: Vec<u32>,
    /// For each item as read, its final number.
    numbers: Vec<Option<u32>>,
}

struct Built {
    /// The answers that were not summed up on the way.
    data: Dataset,
    kept: Vec<Kept>,
    unranked: Unranked,
    /// Where pairs were summed up one by one, but count judge by judge.
    joined: Option<Joined>,
}

fn keys(names: &[String]) -> HashSet<String> {
    names.iter().map(|name| key(name)).collect()
}

impl Collector<'_> {
    pub(crate) fn into_dataset(mut self) -> Result<(Dataset, Report)> {
        let Built { data, .. } = self.build()?;
        check_total(data.total_weight())?;
        if let (Some(note), Some(column)) = (panel_note(&data), &self.judge_column) {
            self.report.ignored_columns.retain(|ignored| ignored != column);
            self.report.notes.push(format!("{note}; {} parts them", flag("ignore", column)));
        }
        Ok((data, self.report))
    }

    pub(crate) fn into_tables(mut self) -> Result<(Vec<NamedTable>, Report)> {
        if let Some(folded) = &mut self.folded {
            folded.wait()?;
        }
        let Built { data, kept, unranked, joined } = self.build()?;
        let mut tables = NamedTable::all_of(&data)?;
        let folded = self.folded.iter().flat_map(|folded| &folded.blocks);
        for ((named, sums), kept) in tables.iter_mut().zip(folded).zip(&kept) {
            if let Some(earlier) = sums.table(&kept.items, unranked)? {
                named.table.merge(&earlier)?;
            }
        }
        if let Some(Joined { count, weight }) = joined {
            let table = &tables[0].table;
            let wins = |a, b| table.wins(a, b);
            tables[0].table = tabulate(table.n_items(), weight, wins, |a, b| table.ties(a, b))?;
            self.report.rows_used = count;
        }
        tables.iter().try_for_each(|named| check_total(named.table.total_weight()))?;
        Ok((tables, self.report))
    }

    fn build(&mut self) -> Result<Built> {
        self.check_any_row()?;
        self.add_known_items();
        let kept = self.kept_items()?;
        let unranked = self.settle_unranked()?;
        let drops_items = kept.iter().any(|kept| kept.items.len() < kept.numbers.len());
        if unranked == Unranked::Gaps && drops_items {
            return Err(Fault::Option.says(
                "positions lose their meaning when items are left out; pass --unranked unknown",
            ));
        }
        let name = |block: usize, item: u32| {
            kept[block].numbers[item as usize]?;
            Some(self.blocks[block].names.list[item as usize].as_str())
        };
        self.report.first_row =
            self.examples.spell(name, |line| self.place(line), unranked == Unranked::Gaps);

        let joined = self.settle_pairs(&kept[0])?;
        let data = self.dataset(&kept, unranked)?;
        self.check_any_row()?;
        if let Some(error) = &self.first_bad_row {
            let place = self.place(error.line.unwrap_or(0));
            self.report.notes.push(format!("the first bad row is {place}: {}", error.message));
        }
        self.report.n_items = kept.iter().map(|kept| kept.items.len()).collect();
        Ok(Built { data, kept, unranked, joined })
    }

    fn check_any_row(&self) -> Result<()> {
        if self.report.rows_used > 0 {
            return Ok(());
        }
        Err(match &self.first_bad_row {
            Some(error) => ReadError {
                fault: Fault::Format,
                message: format!("no row is usable; here {}", error.message),
                ..error.clone()
            },
            None => Fault::Format.says("no row ranks anything; add at least one ranking"),
        })
    }

    fn add_known_items(&mut self) {
        let has_several = self.blocks.len() > 1;
        for Block { name, names } in &mut self.blocks {
            let present = keys(&names.list);
            let prefix = if has_several { format!("{name}:") } else { String::new() };
            let known =
                self.options.known_items.iter().filter_map(|label| label.strip_prefix(&prefix));
            let absent: Vec<_> = known.filter(|name| !present.contains(&key(name))).collect();
            if !absent.is_empty() {
                let note =
                    format!("not in the file, and so unranked in every row: {}", some_of(&absent));
                self.report.notes.push(note);
            }
            names.list.extend(absent.into_iter().map(String::from));
        }
    }

    fn kept_items(&mut self) -> Result<Vec<Kept>> {
        let options = self.options;
        let wanted = keys(&options.items);
        let unwanted = keys(&options.ignore);
        let mut met = keys(&self.ignored_columns);
        let mut kept = Vec::new();
        for Block { name: block, names } in &self.blocks {
            let mut items = Vec::new();
            for (name, item) in names.list.iter().zip(0..) {
                let spellings = [key(name), key(&format!("{block}:{name}"))];
                let is_in = |set: &HashSet<String>| spellings.iter().any(|key| set.contains(key));
                if (wanted.is_empty() || is_in(&wanted)) && !is_in(&unwanted) {
                    items.push(item);
                }
                met.extend(spellings);
            }
            self.is_narrowed |= items.len() < names.list.len();
            let id = |&item: &u32| names.list[item as usize].parse::<u64>().ok();
            if !names.are_declared && items.iter().all(|item| id(item).is_some()) {
                items.sort_by_key(id);
            }
            let mut numbers = vec![None; names.list.len()];
            items.iter().zip(0..).for_each(|(&item, number)| numbers[item as usize] = Some(number));
            self.report.notes.extend(names.notes());
            kept.push(Kept { items, numbers });
        }

        let mut named = options.items.iter().chain(&options.ignore);
        if let Some(name) = named.find(|name| !met.contains(&key(name))) {
            return Err(Fault::Option.says(format!(
                "there is no item or column {}; the items are: {}",
                quoted(name),
                some_of(&self.blocks[0].names.list)
            )));
        }
        if kept.iter().any(|kept| kept.items.len() < 2) {
            return Err(Fault::Format
                .says("there are fewer than two items to rank; check --layout and --separator"));
        }
        Ok(kept)
    }

    fn settle_unranked(&mut self) -> Result<Unranked> {
        if self.unlisted == Unlisted::Unseen {
            return Ok(Unranked::Unknown);
        }
        let sizes: Vec<usize> = self.blocks.iter().map(|block| block.names.list.len()).collect();
        let folded = self.folded.as_ref().map_or(&[][..], |folded| &folded.blocks);
        let short = ShortRows::new(&self.answers, folded, &sizes, self.unlisted);
        let unranked = match self.options.unranked {
            Some(stated) => stated,
            None => {
                let first_skip = self.place(short.first_skipping_line);
                let (shown, reason) =
                    short.meaning(self.unlisted, self.is_narrowed, &first_skip)?;
                if short.exist() {
                    self.report.notes.push(format!(
                        "unranked items were taken as {reason}; --unranked last, unknown or gaps changes that"
                    ));
                }
                shown
            }
        };
        self.report.unranked = short.exist().then_some(unranked);
        Ok(unranked)
    }

    /// Decides whether each judge's comparisons become one answer, and makes them so. Where they
    /// have been summed up already, only their count changes, which is returned.
    fn settle_pairs(&mut self, kept: &Kept) -> Result<Option<Joined>> {
        let Some(mut log) = self.pair_log.take() else { return Ok(None) };
        let is_stated = self.options.pairs == Some(Pairs::OneRanking);
        let conflict = log.check().map(|conflict| self.spell_conflict(conflict));
        if let Some(conflict) = conflict.as_ref().filter(|_| !is_stated) {
            self.report.notes.push(format!(
                "comparisons were taken as independent, because {conflict}; --pairs one-ranking takes each judge's as parts of one ranking"
            ));
            return Ok(None);
        }

        let comparisons = self.report.rows_used;
        let mut joined = None;
        let count = if self.keeps_judges() {
            self.join_judges_pairs()?;
            self.report.rows_used
        } else {
            joined.insert(log.joined(|item| kept.numbers[item as usize].is_some())).count
        };
        if count < comparisons {
            self.report.notes.push(format!(
                "{comparisons} comparisons were joined into one row for each judge, as parts of one ranking; --pairs independent takes them one by one"
            ));
        }
        if let Some(conflict) = conflict {
            self.report.notes.push(format!("not all comparisons fit one ranking: {conflict}"));
        }
        Ok(joined)
    }

    fn spell_conflict(&self, conflict: &Conflict) -> String {
        let names = |items: &[u32]| -> Vec<&String> {
            items.iter().map(|&item| &self.blocks[0].names.list[item as usize]).collect()
        };
        match conflict {
            Conflict::Repeat(pair) => format!("a judge repeats a pair ({})", some_of(&names(pair))),
            Conflict::Circle(items) => {
                format!("a judge prefers {} in a circle", some_of(&names(items)))
            }
            Conflict::Counts => "a judge's rows have different counts".into(),
        }
    }

    /// Makes one answer of each judge's wins. A row of pairs cannot hold a tie, so draws stay apart.
    fn join_judges_pairs(&mut self) -> Result<()> {
        let single = std::mem::take(&mut self.answers);
        // For each new answer: the old one that it starts with, and its wins.
        let mut groups: Vec<(usize, Vec<(u32, u32)>)> = Vec::new();
        let mut group_of_judge = HashMap::new();
        for (answer, head) in single.heads.iter().enumerate() {
            let &[(winner, 0), (loser, 1)] = single.part(answer, 0, 1).entries else {
                groups.push((answer, Vec::new()));
                continue;
            };
            let group = *group_of_judge.entry(head.judge).or_insert_with(|| {
                groups.push((answer, Vec::new()));
                groups.len() - 1
            });
            let (first, wins) = &mut groups[group];
            if single.heads[*first].weight != head.weight {
                let message = format!(
                    "this judge has another count on {}; give each judge one, or pass --pairs independent",
                    self.place(single.heads[*first].line)
                );
                self.bad_row(Fault::Row.says(message), head.line)?;
                continue;
            }
            wins.push((winner, loser));
        }

        for (first, wins) in &groups {
            self.answers.push_part(if wins.is_empty() {
                single.part(*first, 0, 1)
            } else {
                Part { entries: wins, form: Form::Compared }
            });
            self.answers.heads.push(single.heads[*first]);
        }
        self.columns = select_cells(&self.columns, groups.iter().map(|&(first, _)| first));
        self.report.rows_used = groups.len();
        Ok(())
    }

    fn dataset(&mut self, kept: &[Kept], unranked: Unranked) -> Result<Dataset> {
        let named = |(block, kept): (&Block, &Kept)| {
            let items = kept.items.iter().map(|&item| block.names.list[item as usize].clone());
            (block.name.clone(), items.collect())
        };
        let mut builder = DatasetBuilder::new(self.blocks.iter().zip(kept).map(named).collect())?;
        let answers = std::mem::take(&mut self.answers);
        let mut answer_rows = AnswerRows {
            blocks: kept.iter().map(|kept| Rows::new(kept.items.len())).collect(),
            entries: Vec::new(),
            fewest_items: if self.unlisted == Unlisted::Unseen { 2 } else { 1 },
            unranked,
        };
        let mut used = Vec::new();
        for (answer, head) in answers.heads.iter().enumerate() {
            if !answer_rows.fill(&answers, answer, kept) {
                let misfit = "the ranks do not fit as positions with gaps; correct them, or pass --unranked unknown";
                self.bad_row(Fault::Row.says(misfit), head.line)?;
                self.report.rows_used -= 1;
                continue;
            }
            let rows: rankwise_perm::raw::Scratch<_> =
                answer_rows.blocks.iter().map(|rows| rows.row(0)).collect();
            if rows.iter().all(|row| row.is_blank()) {
                self.report.set_aside("blank", head.line);
                self.report.rows_used -= 1;
                continue;
            }
            builder.push(&rows, head.weight, head.line)?;
            if !self.columns.is_empty() {
                used.push(answer);
            }
        }

        let mut data = builder.finish();
        for column in select_cells(&self.columns, used.iter().copied()) {
            data.add_column(column)?;
        }
        let ids = || used.iter().map(|&answer| answers.heads[answer].judge.or_number(answer));
        if self.judge_column.is_some() && any_repeats(ids().collect()) {
            data.set_panel(ids())?;
        }
        Ok(data)
    }
}

fn select_cells(columns: &[Column], records: impl Iterator<Item = usize> + Clone) -> Vec<Column> {
    let select = |column: &Column| {
        Column::new(column.name(), records.clone().map(|record| column.cell(record)))
    };
    columns.iter().map(select).collect()
}

/// One answer at a time, as a row for each block.
struct AnswerRows {
    blocks: Vec<Rows>,
    entries: Vec<(u32, u32)>,
    /// A part with fewer items left says nothing.
    fewest_items: usize,
    unranked: Unranked,
}

impl AnswerRows {
    /// Returns whether the answer's ranks fit as positions.
    fn fill(&mut self, answers: &Answers, answer: usize, kept: &[Kept]) -> bool {
        let parts = answers.parts(answer, kept.len());
        for ((rows, kept), part) in self.blocks.iter_mut().zip(kept).zip(parts) {
            let number = |item: u32| kept.numbers[item as usize];
            let entries = part.entries.iter();
            self.entries.clear();
            rows.clear();
            let pushed = if part.form == Form::Compared {
                self.entries.extend(entries.filter_map(|&(a, b)| number(a).zip(number(b))));
                rows.push_pairs(&self.entries)
            } else {
                self.entries.extend(entries.filter_map(|&(item, at)| Some((number(item)?, at))));
                if self.entries.len() < self.fewest_items {
                    self.entries.clear();
                }
                // With every item listed, ranks give order only, whatever they skip.
                let is_complete = self.entries.len() == rows.n_items();
                let meaning = if is_complete { Unranked::Last } else { self.unranked };
                rows.push_ranks(&self.entries, meaning)
            };
            if pushed.is_err() {
                return false;
            }
        }
        true
    }
}
