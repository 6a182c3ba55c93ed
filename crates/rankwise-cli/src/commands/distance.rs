use crate::failure::{Failure, Outcome, refuse_if, usage};
use crate::input::{Input, Names, amount, names};
use crate::session::{Session, check_outputs};
use rankwise::data::{Kind, Observation, Rows, Unranked};
use rankwise::distance::{
    self, Distance, DistanceError, LeeYu, LeeYuForm, Metric, Ranking, Rankings, SpearmanRoot,
    WeightedKendall,
};
use rankwise::report::{Document, Table, number};
use serde_json::{Value, json};
use std::path::PathBuf;

/// A table of all pairs beyond this would not fit in memory as text.
const MOST_ROWS: usize = 3_000;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Measure {
    Kendall,
    Cayley,
    Hamming,
    Ulam,
    Footrule,
    Spearman,
    Rho,
    KemenySnell,
    Tau,
    TauX,
    WeightedKendall,
    WeightedTau,
    WeightedFootrule,
    WeightedSpearman,
    WeightedRho,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  rankwise distance judges.csv --distance cayley
  rankwise distance judges.csv --against Tea,Coffee,Juice --distance tau-x
  rankwise distance judges.csv --distance weighted-kendall --position-weights 3,1")]
pub(crate) struct Arguments {
    /// The distance; tau and tau-x are correlations
    #[arg(long, value_enum, default_value = "kendall")]
    distance: Measure,
    /// Measure each row against this ordering, rather than all pairs of rows
    #[arg(long, value_name = "A,B,C", value_parser = names)]
    against: Option<Names>,
    /// For Lee and Yu's distances: the ordering whose items the weights belong to [default: the row's, or --against]
    #[arg(long, value_name = "A,B,C", value_parser = names)]
    center: Option<Names>,
    /// For the weighted distances: one for each position, or each adjacent swap
    #[arg(long, value_name = "X,Y", value_delimiter = ',')]
    position_weights: Vec<f64>,
    /// Write the table as CSV
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

type Between<'a> = Box<dyn Fn(Observation<'_>, Observation<'_>) -> Result<f64, DistanceError> + 'a>;

impl Measure {
    fn lee_yu(self) -> Option<LeeYuForm> {
        match self {
            Self::WeightedTau => Some(LeeYuForm::Tau),
            Self::WeightedFootrule => Some(LeeYuForm::Footrule),
            Self::WeightedSpearman => Some(LeeYuForm::Spearman),
            Self::WeightedRho => Some(LeeYuForm::Rho),
            _ => None,
        }
    }
}

impl Arguments {
    fn lee_yu(&self) -> Outcome<Option<LeeYu>> {
        self.distance
            .lee_yu()
            .map(|form| LeeYu::new(form, &self.position_weights))
            .transpose()
            .map_err(usage)
    }

    /// The distance between complete rankings, if it is not one for any rows.
    fn of_rankings(&self, n: usize) -> Outcome<Option<Box<dyn Distance>>> {
        let (weights, is_swaps) =
            (&self.position_weights, self.distance == Measure::WeightedKendall);

        let distance: Option<Box<dyn Distance>> = match self.distance {
            Measure::Kendall => Some(Box::new(Metric::Kendall)),
            Measure::Cayley => Some(Box::new(Metric::Cayley)),
            Measure::Hamming => Some(Box::new(Metric::Hamming)),
            Measure::Ulam => Some(Box::new(Metric::Ulam)),
            Measure::Footrule => Some(Box::new(Metric::Footrule)),
            Measure::Spearman => Some(Box::new(Metric::Spearman)),
            Measure::Rho => Some(Box::new(SpearmanRoot)),
            Measure::WeightedKendall => {
                Some(Box::new(WeightedKendall::new(weights).map_err(usage)?))
            }
            _ => self.lee_yu()?.map(|own| Box::new(own) as _),
        };
        let sized = distance.as_ref().and_then(|own| own.n_items());
        refuse_if(
            sized.is_none() && !weights.is_empty(),
            "--position-weights applies only to the weighted distances",
        )?;
        refuse_if(
            sized.is_some_and(|own| own != n),
            &format!("this distance needs {} --position-weights", n - usize::from(is_swaps)),
        )?;
        Ok(distance)
    }

    fn of_rows(&self, is_top: bool, is_complete: bool) -> Outcome<Between<'_>> {
        Ok(match self.distance {
            Measure::KemenySnell => Box::new(distance::kemeny_snell),
            Measure::TauX => Box::new(distance::tau_x),
            Measure::Tau if is_complete => Box::new(distance::tau_x),
            Measure::WeightedKendall if is_top => Box::new(|a, b| {
                let [a, b] = [a, b].map(|row| row.without_last_tie().listed());
                WeightedKendall::new(&self.position_weights)?.between_tops(a, b)
            }),
            _ => {
                return Err(Failure::Data(
                    "this distance needs complete rankings without ties; use kemeny-snell or tau-x"
                        .into(),
                ));
            }
        })
    }

    /// One row of distances for each reference: the given ordering, or else each record.
    fn measure(
        &self,
        rows: &Rows,
        given: Option<&Rows>,
        center: Option<Ranking>,
    ) -> Outcome<Vec<f64>> {
        let (n, references) = (rows.n_items(), given.unwrap_or(rows));
        let is_complete = rows.all_complete() && references.all_complete();
        if let Some(distance) = self.of_rankings(n)?.filter(|_| is_complete) {
            let mut batch = Rankings::new(n);
            rows.iter()
                .filter_map(Observation::ranking)
                .try_for_each(|ranking| batch.push(ranking))?;
            if let Some((distance, center)) = self.lee_yu()?.zip(center) {
                let references = references.iter().filter_map(Observation::ranking);
                let pairs =
                    references.flat_map(|reference| batch.iter().map(move |own| (own, reference)));
                return Ok(pairs
                    .map(|(a, b)| distance.between_around(a, b, center.view()))
                    .collect::<Result<_, _>>()?);
            }
            return Ok(given.and_then(|own| own.row(0).ranking()).map_or_else(
                || distance.all_pairs(&batch),
                |reference| distance.one_to_many(reference, &batch),
            )?);
        }
        let is_top = |row: Observation<'_>| {
            matches!(row.without_last_tie().kind(), Kind::Complete | Kind::Top)
        };
        let between = self.of_rows(rows.iter().all(is_top), is_complete).map_err(|failure| {
            if rows.all_complete() {
                usage(format!("for this distance, --against must list all {n} items"))
            } else {
                failure
            }
        })?;
        Ok(references
            .iter()
            .flat_map(|reference| rows.iter().map(move |row| (row, reference)))
            .map(|(row, reference)| between(row, reference))
            .collect::<Result<_, _>>()?)
    }

    pub(crate) fn run(&self, session: &Session) -> Outcome {
        refuse_if(
            self.center.is_some() && self.distance.lee_yu().is_none(),
            "--center applies only to weighted-tau, weighted-footrule, weighted-spearman and weighted-rho",
        )?;
        check_outputs(&[&self.input.file], &[self.output.as_deref()])?;
        let loaded = self.input.load(&[], session)?;
        let (data, rows) = (
            &loaded.data,
            loaded.data.single()?.rows().select(loaded.data.judges().iter().map(|judge| judge.row)),
        );
        let mut given = Rows::new(rows.n_items());
        match &self.against {
            Some(names) => given
                .push_ordering(&names.numbers(&data.blocks()[0])?, Unranked::Last)
                .map_err(|_| usage("--against must name each item at most once"))?,
            None => refuse_if(
                rows.len() > MOST_ROWS,
                &format!(
                    "all pairs are given for up to {MOST_ROWS} rows; measure against one ordering with --against"
                ),
            )?,
        }
        let center =
            self.center.as_ref().map(|names| names.ordering(&data.blocks()[0])).transpose()?;
        let (distances, lines) = (
            self.measure(
                &rows,
                self.against.as_ref().map(|_| &given),
                center.map(|own| own.to_ranking()),
            )?,
            data.lines(),
        );
        let table = |digits: &dyn Fn(f64) -> String| {
            let headings: Vec<String> = if self.against.is_some() {
                vec!["distance".into()]
            } else {
                lines.iter().map(u64::to_string).collect()
            };
            let mut table = Table::new(["line".to_owned()].iter().chain(&headings));
            lines.iter().zip(distances.chunks(headings.len())).for_each(|(line, own)| {
                table.row([line.to_string()].into_iter().chain(own.iter().map(|&d| digits(d))))
            });
            table
        };
        self.output.iter().try_for_each(|path| {
            session.emit_csv(Some(path), table(&|value| value.to_string()).rows())
        })?;
        let json = || {
            let list = |own: &[f64]| own.iter().map(|&value| amount(value)).collect::<Value>();
            let name = clap::ValueEnum::to_possible_value(&self.distance)
                .map(|own| own.get_name().to_owned());
            loaded.json(json!({ "distance": name, "lines": lines, "distances": if self.against.is_some() { list(&distances) } else { distances.chunks(lines.len()).map(list).collect() } }))
        };
        session.show(json, || {
            let mut page = Document::default();
            if self.output.is_none() {
                page.table(table(&|value| number(value, 4)));
            }
            page
        })
    }
}
