//! Settles the items and the meaning of unranked, and builds the data set or the tables.

use super::Collector;
use crate::error::{Fault, Result, quoted, some_of};
use crate::text::cells::key;
use crate::{NamedTable, Report};
use rankwise_data::{DataError, Dataset, DatasetBuilder, PairTable, Rows, Unranked};

impl Collector<'_> {
    /// Each block's items that the options keep, in their final order.
    fn kept_items(&mut self) -> Result<Vec<Vec<u32>>> {
        let options = self.options;
        let keys = |names: &[String]| {
            names.iter().map(|name| key(name)).collect::<std::collections::HashSet<_>>()
        };
        let (wanted, unwanted) = (keys(&options.items), keys(&options.ignore));
        let (mut kept, mut met) = (Vec::new(), keys(&self.ignored_columns));
        for (block, names) in &self.blocks {
            let mut items = Vec::new();
            for (name, item) in names.list.iter().zip(0..) {
                let own = [key(name), key(&format!("{block}:{name}"))];
                if (wanted.is_empty() || own.iter().any(|key| wanted.contains(key)))
                    && !own.iter().any(|key| unwanted.contains(key))
                {
                    items.push(item);
                }
                met.extend(own);
            }
            self.narrowed |= items.len() < names.list.len();
            let number = |&item: &u32| names.list[item as usize].parse::<u64>().ok();
            if !names.declared && items.iter().all(|item| number(item).is_some()) {
                items.sort_by_key(number);
            }
            if let Some((spelling, item)) = names.respelled.first() {
                let (count, [from, to]) = (
                    names.respelled.len(),
                    [spelling, &names.list[*item as usize]].map(|name| quoted(name)),
                );
                self.report.notes.push(format!("names that differ only in case or spacing were merged: {count}, such as {from} with {to}"));
            }
            self.report.notes.extend(names.doubt());
            kept.push(items);
        }
        if let Some(name) =
            options.items.iter().chain(&options.ignore).find(|name| !met.contains(&key(name)))
        {
            let known = self
                .blocks
                .first()
                .map_or(String::new(), |block| some_of(&block.1.list, block.1.list.len()));
            return Err(Fault::Option.says(format!(
                "there is no item or column {}; the items are: {known}",
                quoted(name)
            )));
        }
        if kept.iter().any(|items| items.len() < 2) {
            return Err(Fault::Format
                .says("there are fewer than two items to rank; check --layout and --separator"));
        }
        Ok(kept)
    }

    fn settle_unranked(&mut self) -> Unranked {
        let (answers, count) = (&self.answers, self.blocks.len());
        let size = |index: usize| self.blocks[index % count].1.list.len();
        let short = |&index: &usize| answers.part(index).len() < size(index);
        let folded = self.folded.iter().flat_map(|folded| folded.blocks.iter().enumerate());
        let any_short = (0..answers.parts.len())
            .any(|index| short(&index) && !answers.part(index).is_empty())
            || folded
                .clone()
                .any(|(block, sums)| sums.shortest.is_some_and(|shortest| shortest < size(block)));
        let mut skipping = (0..answers.parts.len())
            .filter(|index| answers.parts[*index].skips && short(index))
            .peekable();
        let fits = |index: usize| {
            Rows::new(size(index)).push_ranks(answers.part(index), Unranked::Gaps).is_ok()
        };
        let (default, reason) = match skipping.peek().map(|index| answers.heads[index / count].1) {
            _ if self.pairs => return Unranked::Unknown,
            _ if self.unseen_by_default => (Unranked::Unknown, "not seen".to_owned()),
            None => (Unranked::Last, "below all the listed ones".to_owned()),
            Some(line) if !self.narrowed && skipping.all(fits) => (
                Unranked::Gaps,
                format!("filling the positions left free, as line {line} skips some"),
            ),
            Some(line) => (
                Unranked::Unknown,
                format!(
                    "not seen, as the ranks on line {line} skip positions and not all rows fit as gaps"
                ),
            ),
        };
        let unranked = self.options.unranked.unwrap_or(default);
        self.report.unranked = any_short.then_some(unranked);
        if any_short && self.options.unranked.is_none() {
            self.report.notes.push(format!("unranked items were taken as {reason}; --unranked last, unknown or gaps changes that"));
        }
        unranked
    }

    fn dataset(&mut self, kept: &[Vec<u32>], unranked: Unranked) -> Result<Dataset> {
        let named = |((block, names), items): (&(String, super::Names), &Vec<u32>)| {
            (block.clone(), items.iter().map(|&item| names.list[item as usize].clone()).collect())
        };
        let mut builder = DatasetBuilder::new(self.blocks.iter().zip(kept).map(named).collect())?;
        let mut numbers: Vec<Vec<Option<u32>>> =
            self.blocks.iter().map(|block| vec![None; block.1.list.len()]).collect();
        for (numbers, items) in numbers.iter_mut().zip(kept) {
            items.iter().zip(0..).for_each(|(&item, number)| numbers[item as usize] = Some(number));
        }
        let (answers, mut entries, mut used) =
            (std::mem::take(&mut self.answers), Vec::new(), Vec::new());
        let mut rows: Vec<Rows> = kept.iter().map(|items| Rows::new(items.len())).collect();
        for (answer, &(weight, line)) in answers.heads.iter().enumerate() {
            let mut pushed = Ok(());
            for (block, (rows, numbers)) in rows.iter_mut().zip(&numbers).enumerate() {
                let renumber = |&(item, other): &(u32, u32)| {
                    Some((
                        numbers[item as usize]?,
                        if self.pairs { numbers[other as usize]? } else { other },
                    ))
                };
                entries.clear();
                entries
                    .extend(answers.part(answer * kept.len() + block).iter().filter_map(renumber));
                rows.clear();
                // With every item listed, ranks give order only, whatever they skip.
                let meaning =
                    if entries.len() == rows.n_items() { Unranked::Last } else { unranked };
                pushed = pushed.and(if self.pairs {
                    rows.push_pairs(&entries)
                } else {
                    rows.push_ranks(&entries, meaning)
                });
            }
            if pushed.is_err() {
                let misfit = "the ranks do not fit as positions with gaps; correct them, or pass --unranked unknown";
                self.bad_row(Fault::Row.says(misfit), line)?;
            } else if rows.iter().all(|rows| rows.row(0).is_blank()) {
                self.report.set_aside("blank", line);
            } else {
                builder.push(
                    &rows
                        .iter()
                        .map(|rows| rows.row(0))
                        .collect::<rankwise_perm::raw::Scratch<_>>(),
                    weight,
                    line,
                )?;
                used.extend(Some(answer).filter(|_| !self.columns.is_empty()));
                continue;
            }
            self.report.rows_used -= 1;
        }
        let mut data = builder.finish();
        for column in &self.columns {
            data.add_column(rankwise_data::Column::new(
                column.name(),
                used.iter().map(|&answer| column.cell(answer)),
            ))?;
        }
        Ok(data)
    }

    fn build(&mut self) -> Result<(Dataset, Vec<Vec<u32>>, Unranked)> {
        let nothing = |this: &Self| match &this.first_bad_row {
            Some(error) => crate::ReadError {
                fault: Fault::Format,
                message: format!("no row is usable; here {}", error.message),
                ..error.clone()
            },
            None => Fault::Format.says("no row ranks anything; add at least one ranking"),
        };
        if self.report.rows_used == 0 {
            return Err(nothing(self));
        }
        let several = self.blocks.len() > 1;
        for (block, names) in &mut self.blocks {
            let present: std::collections::HashSet<String> =
                names.list.iter().map(|name| key(name)).collect();
            let prefix = if several { format!("{block}:") } else { String::new() };
            let own =
                self.options.known_items.iter().filter_map(|label| label.strip_prefix(&prefix));
            let absent: Vec<_> = own.filter(|name| !present.contains(&key(name))).collect();
            if !absent.is_empty() {
                self.report.notes.push(format!(
                    "not in the file, and so unranked in every row: {}",
                    some_of(&absent, absent.len())
                ));
            }
            names.list.extend(absent.into_iter().map(String::from));
        }
        let (kept, unranked) = (self.kept_items()?, self.settle_unranked());
        if unranked == Unranked::Gaps
            && self.narrowed
            && self.blocks.iter().zip(&kept).any(|(block, items)| items.len() < block.1.list.len())
        {
            return Err(Fault::Option.says(
                "positions lose their meaning when items are left out; pass --unranked unknown",
            ));
        }
        let data = self.dataset(&kept, unranked)?;
        if self.report.rows_used == 0 {
            return Err(nothing(self));
        }
        if let Some(error) = &self.first_bad_row {
            self.report.notes.push(format!(
                "the first bad row is line {}: {}",
                error.line.unwrap_or(0),
                error.message
            ));
        }
        self.report.n_items = kept.iter().map(Vec::len).collect();
        Ok((data, kept, unranked))
    }

    pub(crate) fn into_dataset(mut self) -> Result<(Dataset, Report)> {
        let (data, ..) = self.build()?;
        check_total(data.total_weight()).map(|()| (data, self.report))
    }

    pub(crate) fn into_tables(mut self) -> Result<(Vec<NamedTable>, Report)> {
        self.folded.iter_mut().try_for_each(|folded| folded.wait().map(drop))?;
        let (data, kept, unranked) = self.build()?;
        let mut tables = NamedTable::all_of(&data)?;
        for ((named, sums), kept) in
            tables.iter_mut().zip(self.folded.iter().flat_map(|folded| &folded.blocks)).zip(&kept)
        {
            sums.table(kept, unranked)?.map_or(Ok(()), |earlier| named.table.merge(&earlier))?;
        }
        tables
            .iter()
            .try_for_each(|named| check_total(named.table.total_weight()))
            .map(|()| (tables, self.report))
    }
}

pub(crate) fn check_total(total: f64) -> Result<()> {
    if total > 0.0 {
        Ok(())
    } else {
        Err(Fault::Format.says("every count is 0; at least one row needs a positive one"))
    }
}

impl NamedTable {
    pub(crate) fn all_of(data: &Dataset) -> std::result::Result<Vec<Self>, DataError> {
        let named = |(block, view): (&rankwise_data::Block, _)| {
            Ok(Self {
                name: block.name().into(),
                items: block.items().to_vec(),
                table: PairTable::new(&view)?,
            })
        };
        data.blocks().iter().zip(data.views()).map(named).collect()
    }
}
