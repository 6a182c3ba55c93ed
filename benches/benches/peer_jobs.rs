//! Our side of each comparison with a peer. `RANKWISE_DATA` names the folder of reference data.

use jobs::{Plan, Timing};
use rankwise::io::{ReadOptions, Source, read_pair_tables};
use std::path::Path;

fn plans() -> Vec<Plan> {
    let Some(folder) = std::env::var_os("RANKWISE_DATA") else {
        eprintln!(
            "set RANKWISE_DATA to the folder that holds data and reference, to time these jobs"
        );
        return Vec::new();
    };
    jobs::plans(Path::new(&folder)).unwrap()
}

#[divan::bench(args = plans().into_iter().map(|plan| plan.name), max_time = 2, sample_count = 20)]
fn job(bencher: divan::Bencher<'_, '_>, name: &str) {
    let (plan, scratch) = (
        plans().into_iter().find(|plan| plan.name == name).unwrap(),
        Path::new(env!("CARGO_TARGET_TMPDIR")),
    );
    match (plan.prepare)(scratch).unwrap().timing {
        Timing::Call(call) => bencher.bench(|| call().unwrap()),
        Timing::Process(file) => bencher
            .bench(|| read_pair_tables(Source::path(&file), &ReadOptions::default()).unwrap()),
    }
}

fn main() {
    divan::main();
}
