//! PrefLib's orders (soc, soi, toc, toi), in the current and the legacy format.

use crate::collect::{Collector, Form, JudgeId, Names, made_distinct};
use crate::error::{Fault, Result, check_items, quoted};
use crate::text::cells::key;
use crate::text::lines::Lines;
use crate::text::numbers::Numbers;
use crate::{Decimal, ReadAs};
use std::collections::{BTreeMap, HashMap};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Version {
    Current,
    Legacy,
}

pub(crate) fn recognise(head: &str) -> Option<Version> {
    let mut lines = head.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let mut comments =
        lines.clone().take_while(|line| line.starts_with('#')).map(str::to_uppercase);
    if comments
        .any(|line| line.contains("ALTERNATIVE NAME") || line.contains("NUMBER ALTERNATIVES"))
    {
        return Some(Version::Current);
    }

    // A count, then "1,name" and "2,name"; a table of numbers has more cells in a row, or other ones.
    const NAMES_CHECKED: u64 = 3;
    let count: u64 = lines.next()?.trim_end_matches(',').parse().ok()?;
    let mut expected = None;
    for line in lines.take(count.min(NAMES_CHECKED) as usize) {
        let (id, name) = line.split_once(',')?;
        let id: u64 = id.trim().parse().ok()?;
        let is_row =
            name.contains(',') && name.split(',').all(|cell| cell.trim().parse::<f64>().is_ok());
        if is_row || expected.map_or(id > 1, |expected| id != expected) {
            return None;
        }
        expected = Some(id + 1);
    }
    (count > 1 && expected.is_some()).then_some(Version::Legacy)
}

#[derive(Default)]
struct Header {
    names: BTreeMap<u64, String>,
    n_alternatives: Option<usize>,
    n_voters: Option<f64>,
    n_orders: Option<usize>,
    is_complete: bool,
}

impl Header {
    fn set_size(&mut self, text: &str) -> Result<usize> {
        let number = text.trim().trim_end_matches(',').parse::<f64>().ok();
        let Some(count) = number.filter(|count| count.fract() == 0.0 && *count >= 0.0) else {
            let message = format!("{} is not a number of alternatives; correct it", quoted(text));
            return Err(Fault::Format.says(message));
        };
        let count = count as usize;
        check_items(count)?;
        self.n_alternatives = Some(count);
        Ok(count)
    }

    fn add_name(&mut self, id: &str, name: &str) -> Result<()> {
        let id = id.trim().parse().map_err(|_| {
            Fault::Format.says(format!("{} is not an alternative's number; correct it", quoted(id)))
        })?;
        if self.names.insert(id, name.trim().into()).is_some() {
            return Err(
                Fault::Format.says(format!("alternative {id} is named twice; remove one name"))
            );
        }
        check_items(self.names.len())
    }

    fn read_comment(&mut self, line: &str) -> Result<()> {
        let Some((field, value)) = line.trim_start_matches(['#', ' ']).split_once(':') else {
            return Ok(());
        };
        let field = key(field).to_uppercase();
        let value = value.trim();
        match field.as_str() {
            "NUMBER ALTERNATIVES" => _ = self.set_size(value)?,
            "NUMBER VOTERS" => self.n_voters = value.parse().ok(),
            "NUMBER UNIQUE ORDERS" => self.n_orders = value.parse().ok(),
            "DATA TYPE" => {
                if !["soc", "soi", "toc", "toi", ""].contains(&value.to_lowercase().as_str()) {
                    return Err(Fault::Format.says(format!(
                        "PrefLib's type {} holds no orders; use a soc, soi, toc or toi file",
                        quoted(value)
                    )));
                }
                self.is_complete = value.ends_with('c');
            }
            _ => {
                if let Some(id) = field.strip_prefix("ALTERNATIVE NAME") {
                    self.add_name(id, value)?;
                }
            }
        }
        Ok(())
    }

    /// The number of alternatives, a line for each, and a line of totals.
    fn read_legacy(&mut self, lines: &mut Lines<'_>) -> Result<()> {
        while let Some((number, line)) = lines.next()? {
            let at_line = |error: crate::ReadError| error.at(number);
            match self.n_alternatives {
                _ if line.trim().is_empty() => {}
                None => _ = self.set_size(line).map_err(at_line)?,
                Some(count) if self.names.len() < count => {
                    let (id, name) = line.split_once(',').unwrap_or((line, ""));
                    self.add_name(id, name).map_err(at_line)?;
                }
                Some(_) => {
                    let totals: Vec<f64> =
                        line.split(',').map_while(|cell| cell.trim().parse().ok()).collect();
                    let [_, n_voters, n_orders] = totals[..] else {
                        let message = "expected the three totals after the names; check the number of alternatives";
                        return Err(Fault::Format.says(message).at(number));
                    };
                    self.n_voters = Some(n_voters);
                    self.n_orders = Some(n_orders as usize);
                    break;
                }
            }
        }
        Ok(())
    }

    /// Declares the items, and returns a parser of orders among them.
    fn declare(&mut self, collector: &mut Collector<'_>) -> Result<Orders> {
        let n_named = self.names.len();
        let n_stated = self.n_alternatives.unwrap_or(n_named);
        let zero_based = collector.options.zero_based;
        if n_named == 0 {
            let first = u64::from(!zero_based);
            self.names = (first..first + n_stated as u64).map(|id| (id, String::new())).collect();
        } else if zero_based {
            return Err(Fault::Option
                .says("the header already numbers the alternatives; drop --zero-based"));
        } else if n_stated != n_named {
            collector.report.notes.push(format!(
                "the header states {n_stated} alternatives but names {n_named}; the names were used"
            ));
        }
        collector.set_names(Names::declared(made_distinct(self.names.clone())));
        Ok(Orders {
            items: self.names.keys().copied().zip(0..).collect(),
            entries: Vec::new(),
            is_listed: vec![false; self.names.len()],
        })
    }
}

struct Orders {
    /// The item of each id.
    items: HashMap<u64, u32>,
    /// The last order's (item, position) entries.
    entries: Vec<(u32, u32)>,
    is_listed: Vec<bool>,
}

impl Orders {
    fn parse(&mut self, order: &str) -> Result<()> {
        for (item, _) in self.entries.drain(..) {
            self.is_listed[item as usize] = false;
        }
        let unbalanced = || Fault::Row.says("the braces do not pair up; write a tie as {1,2}");
        // The position of the tie that is open.
        let mut tie = None;
        for piece in order.split_inclusive([',', '{', '}']) {
            let id = piece.strip_suffix([',', '{', '}']).unwrap_or(piece).trim();
            if !id.is_empty() {
                self.list(id, tie)?;
            }
            if piece.ends_with('{') && tie.replace(self.entries.len() as u32).is_some()
                || piece.ends_with('}') && tie.take().is_none()
            {
                return Err(unbalanced());
            }
        }
        tie.map_or(Ok(()), |_| Err(unbalanced()))
    }

    fn list(&mut self, id: &str, tie: Option<u32>) -> Result<()> {
        let Some(&item) = id.parse().ok().and_then(|id| self.items.get(&id)) else {
            return Err(Fault::Row.says(format!(
                "{} is not one of the alternatives; correct it, or name it in the header",
                quoted(id)
            )));
        };
        if std::mem::replace(&mut self.is_listed[item as usize], true) {
            return Err(Fault::Row.says(format!("alternative {id} is listed twice; remove one")));
        }
        self.entries.push((item, tie.unwrap_or(self.entries.len() as u32)));
        Ok(())
    }
}

/// What the orders add up to, for comparing with the header.
#[derive(Default)]
struct Totals {
    n_voters: f64,
    n_orders: usize,
    first_short_line: Option<u64>,
}

impl Totals {
    fn notes(&self, header: &Header) -> Vec<String> {
        let Self { n_voters, n_orders, first_short_line } = self;
        let mut notes = Vec::new();
        if let Some(stated) =
            header.n_voters.filter(|stated| (stated - n_voters).abs() > 1e-9 * n_voters)
        {
            notes.push(format!(
                "the header states {stated} voters but the orders add up to {n_voters}; check that the file is whole"
            ));
        }
        if let Some(stated) = header.n_orders.filter(|stated| stated != n_orders) {
            notes.push(format!("the header states {stated} orders but there are {n_orders}"));
        }
        if let Some(line) = first_short_line.filter(|_| header.is_complete) {
            notes.push(format!(
                "the header states complete orders, but line {line} leaves alternatives out"
            ));
        }
        notes
    }
}

pub(crate) fn read(
    mut lines: Lines<'_>,
    version: Version,
    collector: &mut Collector<'_>,
) -> Result<()> {
    let mut header = Header::default();
    collector.report.read_as = ReadAs::PrefLib;
    if version == Version::Legacy {
        collector.report.read_as = ReadAs::LegacyPrefLib;
        header.read_legacy(&mut lines)?;
    }
    let numbers = Numbers::new(Some(Decimal::Point), None, std::iter::empty());
    let mut orders = None;
    let mut totals = Totals::default();
    while let Some((number, line)) = lines.next()? {
        let line = line.trim();
        if line.starts_with('#') && orders.is_none() {
            header.read_comment(line).map_err(|error| error.at(number))?;
            continue;
        } else if line.contains("ALTERNATIVE NAME") {
            let message = "a second header starts here; keep each PrefLib file on its own";
            return Err(Fault::Format.says(message).at(number));
        } else if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let orders = match &mut orders {
            Some(orders) => orders,
            None => orders.insert(header.declare(collector)?),
        };
        let parts = match version {
            Version::Legacy => line.split_once(',').or(Some((line, ""))),
            Version::Current => line.split_once(':'),
        };
        let weight = match parts {
            Some((count, order)) => orders.parse(order).and_then(|()| numbers.weight(count.trim())),
            None => {
                Err(Fault::Row.says("expected a count, a colon and an order, as in 3: 1,2,{3,4}"))
            }
        };
        totals.n_orders += 1;
        if let Ok(weight) = weight {
            totals.n_voters += weight;
            if orders.entries.len() < orders.items.len() {
                totals.first_short_line.get_or_insert(number);
            }
        }
        collector.add_part(&orders.entries, Form::Ranked);
        collector.end_answer(weight, number, JudgeId::UNKNOWN)?;
    }
    collector.report.notes.extend(totals.notes(&header));
    Ok(())
}
