//! Runs the reader of a table's layout over its rows.

use super::covariates::Covariate;
use super::{linked, orderings, ranks};
use crate::collect::Collector;
use crate::detect::{self, Plan, Shape, Table};
use crate::error::{Fault, Result};
use crate::text::cells::Numbers;
use crate::text::records::{Record, Records};
use rankwise_data::Column;

/// A table's rows, with what all layouts share: widths, weights and the other columns.
pub(super) struct Body<'a, 's> {
    pub(super) table: &'a Table,
    pub(super) plan: &'a Plan,
    pub(super) numbers: Numbers,
    records: Records<'s>,
    others: Vec<Covariate>,
}

/// What a layout needs of a row besides its own cells.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) record: &'a Record,
    pub(super) table: &'a Table,
    plan: &'a Plan,
    numbers: Numbers,
    others: &'a [Covariate],
    is_delimited: bool,
}

impl Row<'_> {
    /// Checks the row's width. Lists of names may stop short; in other layouts that hides a lost cell.
    #[inline]
    pub(super) fn check_width(self) -> Result<()> {
        let (found, expected) = (self.record.len(), self.table.width);
        if found == expected {
            return Ok(());
        }
        let lists =
            matches!(self.plan.shape, Shape::Positions { .. }) && self.plan.weight.is_none();
        let only_unnamed_missing = (found..expected)
            .all(|column| self.table.has_header && self.table.heading(column).is_empty());
        let too_short = found < expected && self.is_delimited && !lists && !only_unnamed_missing;
        if too_short || self.record.extent() > expected && (self.table.has_header || !lists) {
            let message = format!(
                "the table has {expected} columns but this row has {found}; give every row a cell for each column"
            );
            return Err(Fault::Row.says(message));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn weight(self) -> Result<f64> {
        let Some(column) = self.plan.weight else { return Ok(1.0) };
        self.numbers
            .weight(self.record.cell(column))
            .map_err(|error| error.in_column(&self.table.label(column)))
    }

    pub(super) fn other_cells(self) -> impl Iterator<Item = Result<String>> {
        self.others.iter().map(move |other| other.cell(self.table, self.record))
    }
}

impl Body<'_, '_> {
    /// Visits each row that is not blank.
    pub(super) fn for_each(
        &mut self,
        collector: &mut Collector<'_>,
        mut visit: impl FnMut(Row<'_>, &mut Collector<'_>) -> Result<()>,
    ) -> Result<()> {
        let Self { table, plan, numbers, records, others } = self;
        let is_delimited = records.separator().is_some();
        let has_labels = others.first().is_some_and(|other| other.column == 0);
        let may_hold_totals =
            has_labels && matches!(plan.shape, Shape::Ranks { ratings: true, .. });
        let mut step = |record: &Record, collector: &mut Collector<'_>| {
            if may_hold_totals && detect::is_total(record.cell(0)) {
                collector.report.set_aside("totals", record.line);
                return Ok(());
            }
            visit(Row { record, table, plan, numbers: *numbers, others, is_delimited }, collector)
                .map_err(|error| error.at(record.line))
        };
        table.blank_lines.iter().for_each(|&line| collector.report.set_aside("blank", line));
        table.rows.iter().try_for_each(|record| step(record, collector))?;
        let mut record = Record::default();
        while records.next(&mut record)? {
            if record.filled().next().is_none() {
                collector.report.set_aside("blank", record.line)
            } else {
                step(&record, collector)?
            }
        }
        Ok(())
    }

    /// For layouts with one answer in each row, whose blocks `parse` adds.
    pub(super) fn read_answers(
        &mut self,
        collector: &mut Collector<'_>,
        mut parse: impl FnMut(Row<'_>, &mut Collector<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut spanning = None;
        self.for_each(collector, |row, collector| {
            let weight =
                row.check_width().and_then(|()| parse(row, collector)).and_then(|()| row.weight());
            let swallows_rows = |&Covariate { column, .. }: &Covariate| {
                row.record
                    .raw(column)
                    .lines()
                    .skip(1)
                    .any(|line| line.matches([',', ';', '\t']).count() + 1 >= row.table.width)
            };
            spanning = spanning.or(row.others.iter().any(swallows_rows).then_some(row.record.line));
            if collector.end_answer(weight, row.record.line)? {
                for (column, cell) in collector.columns.iter_mut().zip(row.other_cells()) {
                    column.push(&cell?);
                }
            }
            Ok(())
        })?;
        let doubt = |line| {
            format!(
                "a quoted cell on line {line} runs over lines that look like rows; check for a stray quote"
            )
        };
        collector.report.notes.extend(spanning.map(doubt));
        Ok(())
    }
}

pub(crate) fn read(mut records: Records<'_>, collector: &mut Collector<'_>) -> Result<()> {
    let options = collector.options;
    let table = Table::read(&mut records, options, &mut collector.report.notes)?;
    let plan = detect::plan(&table, options, &mut collector.report.notes)?;
    let used = plan.used_columns();
    let in_use = |column: usize| {
        !table.heading(column).is_empty() && table.has_header
            || table.rows.iter().any(|row| !row.cell(column).is_empty())
    };
    let others: Vec<usize> = (0..table.width)
        .filter(|&column| used.binary_search(&column).is_err() && in_use(column))
        .collect();
    let requested: Vec<usize> =
        options.covariates.iter().filter_map(|name| table.find(name)).collect();
    collector.report.ignored_columns = others
        .iter()
        .filter(|column| !requested.contains(column))
        .map(|&column| table.label(column))
        .collect();
    collector.report.weight_column = plan.weight.map(|column| table.label(column));
    let may_count = |label: &&String| {
        ["votes", "voters", "ballots", "respondents", "total"]
            .iter()
            .any(|word| label.eq_ignore_ascii_case(word))
    };
    if let (None, Some(label)) =
        (plan.weight, collector.report.ignored_columns.iter().find(may_count))
    {
        collector
            .report
            .notes
            .push(format!("each row counts once; if {label} holds counts, pass --weights {label}"));
    }
    collector.ignored_columns =
        options.ignore.iter().filter(|name| table.find(name).is_some()).cloned().collect();
    if collector.keeps_columns() {
        // Under its number, R's column of row names would be written back looking like an item.
        let is_row_names = |column| column == 0 && table.has_header && table.heading(0).is_empty();
        let name = |column| if is_row_names(column) { "row".into() } else { table.label(column) };
        collector.columns =
            others.iter().map(|&column| Column::new(name(column), [""; 0])).collect();
    }
    let ratings = matches!(plan.shape, Shape::Ranks { ratings: true, .. });
    let numeric = match plan.shape {
        Shape::Long(long) if long.ratings => plan.weight.into_iter().chain([long.rank]).collect(),
        _ if ratings => used.clone(),
        _ => Vec::from_iter(plan.weight),
    };
    let sample = table.rows.iter().flat_map(|row| numeric.iter().map(|&column| row.cell(column)));
    let numbers = Numbers::new(options.decimal, records.separator(), sample);
    if options.ballot_rule.is_some()
        && !matches!(plan.shape, Shape::Positions { .. } | Shape::Lists { .. })
    {
        return Err(Fault::Option
            .says("--ballot-rule applies only to orderings, such as cast vote records"));
    }
    let covariate = |&column: &usize| Covariate::new(&table, column, records.separator(), options);
    let others = others.iter().map(covariate).collect();
    let mut body = Body { table: &table, plan: &plan, numbers, records, others };
    match plan.shape {
        Shape::Ranks { ref blocks, ratings, narrowed } => {
            ranks::read(&mut body, blocks, ratings, narrowed, collector)
        }
        Shape::Positions { ref blocks, numbered } => {
            orderings::read_positions(&mut body, blocks, numbered, collector)
        }
        Shape::Lists { column } => orderings::read_lists(&mut body, column, collector),
        Shape::Pairs(columns) => linked::read_pairs(&mut body, columns, collector),
        Shape::Long(columns) => linked::read_long(&mut body, columns, collector),
    }
}
