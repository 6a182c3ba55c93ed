//! PrefLib's orders (soc, soi, toc, toi), in the current and the legacy format.

use crate::ReadAs;
use crate::collect::{Collector, Names};
use crate::error::{Fault, Result, check_items, quoted};
use crate::text::cells::Numbers;
use crate::text::lines::Lines;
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
    let count: u64 = lines.next()?.trim_end_matches(',').parse().ok()?;
    // A count, then "1,name" and "2,name"; a table of numbers has more cells in a row, or other ones.
    let ids: Vec<(u64, &str)> = lines
        .take(count.min(3) as usize)
        .map(|line| {
            line.split_once(',').and_then(|(id, name)| Some((id.trim().parse().ok()?, name)))
        })
        .collect::<Option<_>>()?;
    let counted = ids.iter().zip(ids.first()?.0..).all(|(line, id)| line.0 == id) && ids[0].0 <= 1;
    let is_row = |name: &str| {
        name.contains(',') && name.split(',').all(|cell| cell.trim().parse::<f64>().is_ok())
    };
    (counted && count > 1 && !ids.iter().any(|line| is_row(line.1))).then_some(Version::Legacy)
}

#[derive(Default)]
struct Header {
    names: BTreeMap<u64, String>,
    alternatives: Option<usize>,
    voters: Option<f64>,
    orders: Option<usize>,
    complete: bool,
}

impl Header {
    fn size(&mut self, text: &str) -> Result<usize> {
        let count = text
            .trim()
            .trim_end_matches(',')
            .parse::<f64>()
            .ok()
            .filter(|count| count.fract() == 0.0 && *count >= 0.0);
        let count = count.ok_or_else(|| {
            Fault::Format
                .says(format!("{} is not a number of alternatives; correct it", quoted(text)))
        })? as usize;
        self.alternatives = Some(count);
        check_items(count).map(|()| count)
    }

    fn name(&mut self, id: &str, name: &str) -> Result<()> {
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

    fn comment(&mut self, line: &str) -> Result<()> {
        let Some((field, value)) = line.trim_start_matches(['#', ' ']).split_once(':') else {
            return Ok(());
        };
        let (field, value) = (crate::text::cells::key(field).to_uppercase(), value.trim());
        match field.as_str() {
            "NUMBER ALTERNATIVES" => _ = self.size(value)?,
            "NUMBER VOTERS" => self.voters = value.parse().ok(),
            "NUMBER UNIQUE ORDERS" => self.orders = value.parse().ok(),
            "DATA TYPE"
                if ["soc", "soi", "toc", "toi", ""].contains(&value.to_lowercase().as_str()) =>
            {
                self.complete = value.ends_with('c')
            }
            "DATA TYPE" => {
                return Err(Fault::Format.says(format!(
                    "PrefLib's type {} holds no orders; use a soc, soi, toc or toi file",
                    quoted(value)
                )));
            }
            _ => {
                field.strip_prefix("ALTERNATIVE NAME").map_or(Ok(()), |id| self.name(id, value))?
            }
        }
        Ok(())
    }

    fn legacy(&mut self, lines: &mut Lines<'_>) -> Result<()> {
        let mut count = None;
        while let Some((number, line)) = lines.next()? {
            let (first, rest) = line.split_once(',').unwrap_or((line, ""));
            match count {
                _ if line.trim().is_empty() => {}
                None => count = Some(self.size(line).map_err(|error| error.at(number))?),
                Some(count) if self.names.len() < count => {
                    self.name(first, rest).map_err(|error| error.at(number))?
                }
                Some(_) => {
                    let totals: Vec<f64> =
                        line.split(',').map_while(|cell| cell.trim().parse().ok()).collect();
                    let [_, voters, orders] = totals[..] else {
                        return Err(Fault::Format.says("expected the three totals after the names; check the number of alternatives").at(number));
                    };
                    (self.voters, self.orders) = (Some(voters), Some(orders as usize));
                    break;
                }
            }
        }
        Ok(())
    }

    /// Declares the items, and returns each id's place among them.
    fn declare(&mut self, collector: &mut Collector<'_>) -> HashMap<u64, u32> {
        let (stated, named) = (self.alternatives.unwrap_or(self.names.len()), self.names.len());
        if named == 0 {
            let first = u64::from(!collector.options.zero_based);
            self.names = (first..first + stated as u64).map(|id| (id, String::new())).collect();
        } else if stated != named {
            collector.report.notes.push(format!(
                "the header states {stated} alternatives but names {named}; the names were used"
            ));
        }
        let mut uses = HashMap::new();
        self.names.values().for_each(|name| *uses.entry(name).or_insert(0) += 1);
        let distinct = |(id, name): (&u64, &String)| match uses[name] {
            _ if name.is_empty() => id.to_string(),
            1 => name.clone(),
            _ => format!("{name} ({id})"),
        };
        collector.blocks =
            vec![(String::new(), Names::declared(self.names.iter().map(distinct).collect()))];
        self.names.keys().copied().zip(0..).collect()
    }
}

fn parse_order(
    order: &str,
    ids: &HashMap<u64, u32>,
    entries: &mut Vec<(u32, u32)>,
    listed: &mut [bool],
) -> Result<()> {
    entries.drain(..).for_each(|entry| listed[entry.0 as usize] = false);
    let unbalanced = || Fault::Row.says("the braces do not pair up; write a tie as {1,2}");
    let mut group = None;
    for piece in order.split_inclusive([',', '{', '}']) {
        let id = piece.strip_suffix([',', '{', '}']).unwrap_or(piece).trim();
        if !id.is_empty() {
            let unknown = || {
                Fault::Row.says(format!(
                    "{} is not one of the alternatives; correct it, or name it in the header",
                    quoted(id)
                ))
            };
            let &item = id.parse().ok().and_then(|id| ids.get(&id)).ok_or_else(unknown)?;
            if std::mem::replace(&mut listed[item as usize], true) {
                return Err(
                    Fault::Row.says(format!("alternative {id} is listed twice; remove one"))
                );
            }
            entries.push((item, group.unwrap_or(entries.len() as u32)));
        }
        if piece.ends_with('{') && group.replace(entries.len() as u32).is_some()
            || piece.ends_with('}') && group.take().is_none()
        {
            return Err(unbalanced());
        }
    }
    group.map_or(Ok(()), |_| Err(unbalanced()))
}

pub(crate) fn read(
    mut lines: Lines<'_>,
    version: Version,
    collector: &mut Collector<'_>,
) -> Result<()> {
    collector.report.read_as =
        if version == Version::Legacy { ReadAs::LegacyPrefLib } else { ReadAs::PrefLib };
    let mut header = Header::default();
    if version == Version::Legacy {
        header.legacy(&mut lines)?;
    }
    let (mut ids, mut entries, mut listed) = (None, Vec::new(), Vec::new());
    let (mut voters, mut orders, mut short) = (0.0, 0, None);
    let numbers = Numbers::new(Some(crate::Decimal::Point), None, std::iter::empty());
    while let Some((number, line)) = lines.next()? {
        let line = line.trim();
        if line.starts_with('#') && ids.is_none() {
            header.comment(line).map_err(|error| error.at(number))?;
        } else if line.contains("ALTERNATIVE NAME") {
            return Err(Fault::Format
                .says("a second header starts here; keep each PrefLib file on its own")
                .at(number));
        } else if !line.is_empty() && !line.starts_with('#') {
            if ids.is_none() && collector.options.zero_based && !header.names.is_empty() {
                return Err(Fault::Option
                    .says("the header already numbers the alternatives; drop --zero-based"));
            }
            let ids = ids.get_or_insert_with(|| header.declare(collector));
            listed.resize(ids.len(), false);
            let parts = if version == Version::Legacy {
                line.split_once(',').or(Some((line, "")))
            } else {
                line.split_once(':')
            };
            let parts = parts.ok_or_else(|| {
                Fault::Row.says("expected a count, a colon and an order, as in 3: 1,2,{3,4}")
            });
            let weight = parts.and_then(|(count, order)| {
                parse_order(order, ids, &mut entries, &mut listed).and(numbers.weight(count.trim()))
            });
            (voters, orders) = (voters + weight.as_ref().unwrap_or(&0.0), orders + 1);
            short = short
                .or((header.complete && weight.is_ok() && entries.len() < ids.len())
                    .then_some(number));
            collector.add_part(&entries, false);
            collector.end_answer(weight, number)?;
        }
    }
    let notes = &mut collector.report.notes;
    let wrong = |stated: &f64| (stated - voters).abs() > 1e-9 * voters;
    notes.extend(header.voters.filter(wrong).map(|stated| format!("the header states {stated} voters but the orders add up to {voters}; check that the file is whole")));
    notes.extend(
        header
            .orders
            .filter(|&stated| stated != orders)
            .map(|stated| format!("the header states {stated} orders but there are {orders}")),
    );
    notes.extend(short.map(|line| {
        format!("the header states complete orders, but line {line} leaves alternatives out")
    }));
    Ok(())
}
