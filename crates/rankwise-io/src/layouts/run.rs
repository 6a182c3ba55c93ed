//! Reads a table: takes its sample, has a layout chosen, and runs that layout's reader.

use super::offer::{Offer, Takes};
use super::{all, decide, transposed};
use crate::ReadOptions;
use crate::collect::Collector;
use crate::error::{Fault, Result, flag, quoted};
use crate::table::body::{Body, Frame};
use crate::table::covariates::Covariate;
use crate::table::sample::Table;
use crate::table::survey::Survey;
use crate::table::{header, headings};
use crate::text::records::Records;
use rankwise_data::Column;

pub(crate) fn read(mut records: Records<'_>, collector: &mut Collector<'_>) -> Result<()> {
    let options = collector.options;
    let table = header::read(&mut records, options, &mut collector.report.notes)?;
    if !options.transpose {
        return read_rows(&table, records, options, collector);
    }
    let turned = transposed::turn(table, records, collector)?;
    let rest = Records::Sheet(turned.rest.into_iter());
    read_rows(&turned.table, rest, &turned.options, collector)
        .map_err(|error| turned.places.turn_back(error))
}

fn check_options(takes: Takes, options: &ReadOptions) -> Result<()> {
    let misfit = if options.ballot_rule.is_some() && !takes.ballot_rule {
        "--ballot-rule applies only to orderings and ballot marks, such as cast vote records"
    } else if options.pairs.is_some() && !takes.pairs {
        "--pairs applies only to comparisons of two items; drop it"
    } else if options.lowest_best && !takes.lowest_best {
        "--lowest-best applies only to scores, and this reading uses none; drop it"
    } else {
        return Ok(());
    };
    Err(Fault::Option.says(misfit))
}

fn read_rows(
    table: &Table,
    records: Records<'_>,
    options: &ReadOptions,
    collector: &mut Collector<'_>,
) -> Result<()> {
    let survey = Survey::new(table, options)?;
    let mut offer = decide::decide(&survey, all::offers(&survey)?)?;
    collector.report.notes.append(&mut offer.notes);
    let reader = offer.reader.as_ref().map_err(Clone::clone)?;
    let takes = reader.takes();
    check_options(takes, options)?;

    let frame = frame(&survey, &offer, takes, collector)?;
    let mut body = Body { frame, records };
    reader.read(&mut body, collector)?;
    match body.records.late_column() {
        Some((line, name)) if takes.any_column => Err(Fault::Format
            .says(format!(
                "the key {} is in none of the first lines, and may be an item; add it to the first line, as null",
                quoted(name)
            ))
            .at(*line)),
        late => {
            collector.report.ignored_columns.extend(late.map(|(_, name)| name.clone()));
            Ok(())
        }
    }
}

/// Settles the columns that the offer leaves, and tells the collector of them.
fn frame<'a>(
    survey: &Survey<'a>,
    offer: &Offer,
    takes: Takes,
    collector: &mut Collector<'_>,
) -> Result<Frame<'a>> {
    let (table, options) = (survey.table, survey.options);
    let may_count =
        |column: usize| options.weights.is_none() && headings::may_count(survey.heading(column));
    let weight = survey
        .weight_among(&offer.columns)?
        .filter(|&column| !(takes.several_rows && may_count(column)));
    let holds_anything = |column: usize| {
        !survey.heading(column).is_empty() || table.cells(column).any(|cell| !cell.is_empty())
    };
    let is_left = |&column: &usize| !offer.explains(column) && Some(column) != weight;
    let mut others: Vec<usize> =
        (0..table.width).filter(is_left).filter(|&column| holds_anything(column)).collect();

    let requested: Vec<usize> =
        options.covariates.iter().filter_map(|name| table.find(name)).collect();
    // A turned table's first column only holds the headings that the file had.
    let is_ignored =
        |&&column: &&usize| !(requested.contains(&column) || options.transpose && column == 0);
    let ignored = others.iter().filter(is_ignored);
    collector.report.ignored_columns.extend(ignored.map(|&column| table.label(column)));
    collector.report.weight_column = weight.map(|column| table.label(column));
    let is_total = |&&column: &&usize| headings::is_one_of(survey.heading(column), "total");
    if let (None, Some(&column)) = (weight, others.iter().find(is_total)) {
        let label = table.label(column);
        let note = format!(
            "each row counts once; if {label} holds counts, pass {}",
            flag("weights", &label)
        );
        collector.report.notes.push(note);
    }
    if let Some(column) = weight.filter(|&column| may_count(column)) {
        let label = table.label(column);
        collector.report.notes.push(format!(
            "{label} was taken to hold counts; {} counts each row once, and --weights names another column",
            flag("ignore", &label)
        ));
    }
    let are_columns = options.ignore.iter().filter(|name| table.find(name).is_some());
    collector.ignored_columns.extend(are_columns.cloned());

    // Where a judge only holds rows together, pair tables have no use for one.
    let optional_judge = || {
        let is_of_use = collector.keeps_judges() && !takes.pairs;
        survey.judge_among(&offer.columns).filter(|column| is_of_use && others.contains(column))
    };
    let judge = offer.judge.or_else(optional_judge);
    collector.judge_column = judge.map(|column| table.label(column));
    others.extend(offer.judge);
    if collector.keeps_judges() {
        // Under its number, R's column of row names would be written back looking like an item.
        let is_row_names = |column| column == 0 && table.has_header && table.heading(0).is_empty();
        let name = |column| if is_row_names(column) { "row".into() } else { table.label(column) };
        collector.columns =
            others.iter().map(|&column| Column::new(name(column), [""; 0])).collect();
    }
    Ok(Frame {
        table,
        weight,
        weights: survey.numbers(weight.as_slice()),
        judge,
        others: others.iter().map(|&column| Covariate::new(table, column, options)).collect(),
        is_ragged: takes.ragged_rows,
    })
}
