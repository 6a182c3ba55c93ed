//! What solvers rely on in a context.

use rand::Rng;
use rankwise_context::{Context, Stop};
use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

#[test]
fn streams_and_forks_repeat_and_never_coincide() {
    let mut seen = HashSet::new();
    for seed in 0..30 {
        for task in 0..30 {
            let first_draws = || {
                let ctx = Context::new(seed);
                [ctx.stream(task), ctx.fork(task).stream(task)].map(|mut stream| stream.next_u64())
            };
            assert_eq!(first_draws(), first_draws());
            seen.extend(first_draws());
        }
    }
    assert_eq!(seen.len(), 2 * 30 * 30);
    assert_eq!(Context::default().seed(), 1);
}

#[test]
fn a_part_of_the_work_stops_with_the_whole() {
    let flag = Arc::new(AtomicBool::new(false));
    let ctx = Context::default().with_interrupt(flag.clone());
    let parts = [ctx.fork(3), ctx.with_half_the_time()];
    assert!(parts.iter().all(|part| part.cut_short().is_none() && !part.has_deadline()));
    flag.store(true, Ordering::Relaxed);
    assert!(parts.iter().all(|part| part.cut_short() == Some(Stop::Interrupted)));

    let late = Context::default().with_time_limit(Duration::ZERO);
    for part in [late.fork(3), late.with_half_the_time()] {
        assert_eq!(part.cut_short().map(Stop::name), Some("time-limit"));
    }
    assert_eq!(Context::default().with_time_limit(Duration::MAX).cut_short(), None);
}

#[test]
fn only_the_whole_reports_progress() {
    let lines = Arc::new(Mutex::new(Vec::new()));
    let heard = lines.clone();
    let ctx = Context::default()
        .with_progress(move |status| heard.lock().unwrap().push(status.to_string()));
    ctx.report(format_args!("step {}", 1));
    ctx.fork(0).report(format_args!("a detail"));
    assert_eq!(*lines.lock().unwrap(), ["step 1"]);
}
