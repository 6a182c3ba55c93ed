//! The steps from the answers as read to a data set or to pair tables.

use super::collector::Collector;
use super::fold::tabulate;
use super::items::Kept;
use super::judges::{Joined, panel_note};
use super::unranked::{ShortRows, Unlisted};
use crate::Report;
use crate::error::{Fault, ReadError, Result, flag};
use rankwise_data::{Dataset, PairTable, Unranked};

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

struct Built {
    /// The answers that were not summed up on the way.
    data: Dataset,
    kept: Vec<Kept>,
    unranked: Unranked,
    /// Where pairs were summed up one by one, but count judge by judge.
    joined: Option<Joined>,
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
}
