//! The jobs that rankwise is timed on. `cargo bench` times our side, and `cargo xtask compare`
//! times the peers beside it.

mod consensus;
mod models;

use anyhow::Result;
use rankwise::data::Dataset;
use rankwise::io::{Format, ReadOptions, Source, WriteOptions};
use rankwise::model::{Context, Ordering, Parameters, Rankings, Sampler};
use std::path::{Path, PathBuf};

/// A job by name. Preparing it reads its input, and writes the peer's into a scratch folder.
pub struct Plan {
    /// What the job is.
    pub name: String,
    /// Makes the job, given the scratch folder.
    pub prepare: Box<Prepare>,
}

type Prepare = dyn Fn(&Path) -> Result<Job>;

/// What a call returned. It is turned into one number, and freed, once the clock has stopped, as
/// the peers' results are.
pub type Returned = Box<dyn FnOnce() -> f64>;

/// Our side of a job.
pub enum Timing {
    /// A call on data in memory.
    Call(Box<dyn Fn() -> Result<Returned> + Sync>),
    /// The binary's `consensus` on this file.
    Process(PathBuf),
}

/// The other side.
pub enum Peer {
    /// A Python package, and the arguments of `peers.py`.
    Python(&'static str, Vec<String>),
    /// An R package, and the arguments of `peers.R`.
    R(&'static str, Vec<String>),
    /// A published cost.
    Record(f64),
}

impl Peer {
    /// The peer's name.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Python(name, _) | Self::R(name, _) => name,
            Self::Record(_) => "record",
        }
    }
}

/// How our answer must relate to the peer's.
#[derive(Clone, Copy)]
pub enum Agreement {
    /// Equal within this much.
    Within(f64),
    /// No more than this many times the peer's.
    AtMost(f64),
    /// No less, but for rounding.
    AtLeast,
}

impl Agreement {
    /// Whether the answers relate so.
    pub fn holds(self, ours: f64, theirs: f64) -> bool {
        match self {
            Self::Within(tolerance) => (ours - theirs).abs() <= tolerance,
            Self::AtMost(factor) => ours <= factor * theirs,
            Self::AtLeast => ours >= theirs - 1e-3,
        }
    }
}

/// One comparison.
pub struct Job {
    /// Our side.
    pub timing: Timing,
    /// The other side.
    pub peer: Peer,
    /// How the answers must relate.
    pub agreement: Agreement,
    /// The ratio of times to reach.
    pub target: Option<f64>,
    /// Whether it counts towards the geometric mean of the hard proofs.
    pub is_hard_proof: bool,
}

impl Job {
    fn new(
        peer: Peer,
        agreement: Agreement,
        target: f64,
        call: impl Fn() -> Result<f64> + Sync + 'static,
    ) -> Self {
        Self::returning(peer, agreement, target, move || {
            let answer = call()?;
            Ok(Box::new(move || answer))
        })
    }

    fn returning(
        peer: Peer,
        agreement: Agreement,
        target: f64,
        call: impl Fn() -> Result<Returned> + Sync + 'static,
    ) -> Self {
        Self {
            timing: Timing::Call(Box::new(call)),
            peer,
            agreement,
            target: Some(target).filter(|&target| target > 0.0),
            is_hard_proof: false,
        }
    }
}

fn plan(name: impl Into<String>, prepare: impl Fn(&Path) -> Result<Job> + 'static) -> Plan {
    Plan { name: name.into(), prepare: Box::new(prepare) }
}

/// Every job, on the data and reference answers in `folder`.
pub fn plans(folder: &Path) -> Result<Vec<Plan>> {
    Ok(consensus::plans(folder)?.into_iter().chain(models::plans(&folder.join("data"))).collect())
}

fn load(path: &Path, set: impl FnOnce(&mut ReadOptions)) -> Result<Dataset> {
    let mut options = ReadOptions::default();
    set(&mut options);
    Ok(rankwise::io::read(Source::path(path), &options)?.0)
}

/// Writes a data set as ranks for a peer, and returns the peer's arguments: the task and the file.
fn hand_over(task: &str, data: &Dataset, counted: bool, scratch: &Path) -> Result<Vec<String>> {
    let path = scratch.join("input.csv");
    let mut options = WriteOptions::new(Format::Ranks);
    options.counted = Some(counted);
    std::fs::write(&path, rankwise::io::write(data, options)?.bytes)?;
    Ok(vec![task.into(), path.display().to_string()])
}

/// Draws from a one-parameter family around the identity.
pub fn draw(family: &str, items: usize, theta: f64, count: usize) -> Result<Rankings> {
    let model = rankwise::families(Default::default())?
        .get(family)?
        .build(items, &Parameters::new(Some(Ordering::identity(items)), vec![theta]))?;
    Ok(model.sample(count, Sampler::Auto, &Context::default())?.rankings)
}

/// Writes a CSV file of weakly agreeing complete rankings.
pub fn write_ranks(path: &Path, judges: usize, items: usize) -> Result<()> {
    let (mut bytes, names) = (Vec::new(), (1..=items).map(|item| format!("item{item}")).collect());
    rankwise::io::write_rankings(
        &mut bytes,
        &[(String::new(), names)],
        &[draw("mallows-kendall", items, 2.0 / items as f64, judges)?],
        Format::Ranks,
    )?;
    Ok(std::fs::write(path, bytes)?)
}
