//! Counts and draws against enumeration, and identities at sizes beyond it.
use proptest::prelude::*;
use rankwise_count::{BigUint, Metric, Shell, count, counts, ln_counts};
use rankwise_distance::Distance;
use rankwise_perm::{Ranking, Stream, raw};
use std::collections::HashMap;

fn distance(metric: Metric, ranking: &Ranking) -> usize {
    metric.to_identity(ranking.view()) as usize
}

fn ln(value: &BigUint) -> f64 {
    let shift = value.bits().saturating_sub(60);
    (u64::try_from(value >> shift).unwrap() as f64).ln() + shift as f64 * 2f64.ln()
}

#[test]
fn counts_match_enumeration() {
    for &metric in Metric::ALL {
        for n in 1..=8 {
            let mut expected = vec![0u64; metric.max_distance(n) as usize + 1];
            Ranking::all(n).for_each(|ranking| expected[distance(metric, &ranking)] += 1);
            assert!(expected.last() > Some(&0));
            let big: Vec<BigUint> = expected.iter().map(|&c| c.into()).collect();
            assert_eq!(counts(metric, n).unwrap(), big, "{metric} {n}");
            for (d, exact) in big.iter().enumerate() {
                assert_eq!(&count(metric, n, d as u64).unwrap(), exact);
                assert_eq!(Shell::new(metric, n, d as u64).is_ok(), expected[d] > 0);
            }
        }
    }
}

#[test]
fn large_tables_sum_to_the_factorial_and_agree_with_their_logarithms() {
    use Metric::*;
    for (metric, n) in [
        (Kendall, 180),
        (Cayley, 1000),
        (Hamming, 1000),
        (Ulam, 35),
        (Footrule, 70),
        (Spearman, 15),
    ] {
        let exact = counts(metric, n).unwrap();
        assert_eq!(exact.iter().sum::<BigUint>(), (1..=n).map(BigUint::from).product());
        for (exact, &logarithm) in exact.iter().zip(&ln_counts(metric, n).unwrap()) {
            assert!(ln(exact) == logarithm || (ln(exact) - logarithm).abs() < 1e-9, "{metric}");
        }
    }
}

#[test]
fn kendall_works_at_a_thousand_items() {
    let logarithms = ln_counts(Metric::Kendall, 1000).unwrap();
    assert!((raw::ln_sum(&logarithms) - raw::ln_factorial(1000)).abs() < 1e-8);
    assert!((ln(&count(Metric::Kendall, 1000, 20_000).unwrap()) - logarithms[20_000]).abs() < 1e-8);
}

#[test]
fn draws_are_uniform() {
    let mut rng = Stream::new(3, 0);
    for &metric in Metric::ALL {
        for (d, size) in counts(metric, 5).unwrap().iter().enumerate() {
            let Ok(shell) = Shell::new(metric, 5, d as u64) else { continue };
            let (size, mut seen) = (usize::try_from(size).unwrap(), HashMap::new());
            (0..300 * size).for_each(|_| *seen.entry(shell.draw(&mut rng)).or_insert(0.0) += 1.0);
            assert_eq!(seen.len(), size);
            assert!(seen.keys().all(|ranking| distance(metric, ranking) == d));
            let chi_squared: f64 =
                seen.values().map(|hits: &f64| (hits - 300.0).powi(2) / 300.0).sum();
            assert!(chi_squared < size as f64 + 6.0 * (2.0 * size as f64).sqrt(), "{metric} {d}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(60))]
    #[test]
    fn draws_lie_at_their_distance(which in 0usize..6, share in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0], seed: u64) {
        let (metric, n) = (Metric::ALL[which], [1000, 1000, 1000, 30, 60, 12][which]);
        let d = (metric.max_distance(n) as f64 * share / 2.0) as u64 * 2;
        let drawn = Shell::new(metric, n, d)?.draw(&mut Stream::new(seed, 0));
        prop_assert_eq!(distance(metric, &drawn) as u64, d);
    }
}

#[test]
fn sizes_beyond_the_limit_are_refused() {
    assert!(counts(Metric::Spearman, 21).is_err());
    assert!(ln_counts(Metric::Kendall, 0).is_err());
    assert_eq!(count(Metric::Cayley, 4, 9).unwrap(), BigUint::ZERO);
}
