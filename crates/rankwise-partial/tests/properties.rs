//! Completions, counts and windows against a filter over all rankings.
use proptest::prelude::*;
use rankwise_partial::{Kind, PartialError, Rows, Unranked, graph::strong_components};
use rankwise_perm::{Ranking, Stream};

proptest! {
    #[test]
    fn completions_are_the_rankings_that_agree(n in 1usize..7, kind in 0usize..7, seed: u64) {
        let mut rng = Stream::new(seed, 0);
        let (truth, mut rows) = (Ranking::random(n, &mut rng), Rows::new(n));
        rows.push_censored(truth.view(), Kind::ALL[kind], &mut rng)?;
        let row = rows.row(0);
        let agreeing: Vec<_> = Ranking::all(n).filter(|r| row.agrees_with(r.view())).collect();
        prop_assert!(agreeing.contains(&truth));
        let mut listed: Vec<_> = row.completions(720).unwrap().iter().map(|r| r.to_owned()).collect();
        listed.sort();
        prop_assert_eq!(&listed, &agreeing);
        prop_assert!(row.completions(agreeing.len() - 1).is_none());
        prop_assert!((row.ln_completions().unwrap() - (agreeing.len() as f64).ln()).abs() < 1e-9);
        if row.kind() != Kind::Pairs {
            let (mut earliest, mut latest) = (vec![0; n], vec![0; n]);
            row.windows(&mut earliest, &mut latest);
            for (a, b) in (0..n * n).map(|cell| (cell / n, cell % n)) {
                let always = agreeing.iter().all(|r| r.ranks()[a] < r.ranks()[b]);
                prop_assert_eq!(latest[a] < earliest[b], always);
            }
        }
    }

    #[test]
    fn components_follow_reachability(n in 1usize..9, arcs in prop::collection::vec(prop::bool::weighted(0.2), 64)) {
        let mut reach: Vec<Vec<bool>> = (0..n).map(|a| (0..n).map(|b| a == b || arcs[a * 8 + b]).collect()).collect();
        for (k, a, b) in (0..n * n * n).map(|c| (c / n / n, c / n % n, c % n)) {
            reach[a][b] |= reach[a][k] && reach[k][b];
        }
        let arcs = &arcs;
        let components = strong_components(n, |a| (0..n).filter(move |b| arcs[a * 8 + b]));
        let of = |item: usize| components.iter().position(|c| c.contains(&(item as u32))).unwrap();
        for (a, b) in (0..n * n).map(|cell| (cell / n, cell % n)) {
            prop_assert_eq!(of(a) == of(b), reach[a][b] && reach[b][a]);
            prop_assert!(!reach[a][b] || of(a) <= of(b));
        }
    }
}

#[test]
fn equal_answers_get_one_form() {
    let mut rows = Rows::new(3);
    rows.push_ordering(&[2, 0, 1], Unranked::Unknown).unwrap();
    rows.push_ordering(&[2, 0], Unranked::Last).unwrap();
    rows.push_ranks(&[(1, 2), (2, 0)], Unranked::Gaps).unwrap();
    rows.push_ranks(&[(1, 30), (0, 20), (2, 10)], Unranked::Last).unwrap();
    assert!(rows.iter().all(|row| row == rows.row(0) && row.kind() == Kind::Complete));
}

#[test]
fn impossible_rows_are_errors_or_reported() {
    let mut rows = Rows::new(4);
    assert!(rows.push_ordering(&[1, 1], Unranked::Last).is_err());
    assert_eq!(rows.push_ranks(&[(0, 3), (1, 3)], Unranked::Gaps), Err(PartialError::Position(3)));
    assert_eq!(rows.push_pairs(&[(2, 2)]), Err(PartialError::SelfComparison(2)));
    rows.push_pairs(&[(0, 1), (1, 3), (3, 0), (0, 2)]).unwrap();
    assert_eq!(rows.row(0).contradiction(), Some(vec![0, 1, 3]));
    assert!(rows.row(0).completions(10).unwrap().is_empty());
    assert_eq!(rows.row(0).ln_completions(), Some(f64::NEG_INFINITY));
}
