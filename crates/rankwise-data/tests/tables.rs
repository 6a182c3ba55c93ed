//! Tables against plain loops and against enumerated completions.
use proptest::prelude::*;
use rand::RngExt;
use rankwise_data::*;
use rankwise_perm::{Ranking, Stream};

fn random_rows(n: usize, count: usize, kinds: &[Kind], seed: u64) -> Rows {
    let (mut rng, mut rows) = (Stream::new(seed, 0), Rows::new(n));
    for _ in 0..count {
        let kind = kinds[rng.random_range(0..kinds.len())];
        rows.push_censored(Ranking::random(n, &mut rng).view(), kind, &mut rng).unwrap();
    }
    rows
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(40))]
    #[test]
    fn the_kernel_matches_the_plain_loop(
        (n, count) in prop_oneof![(1usize..80, 1usize..300), (250usize..270, 1usize..20), (7usize..12, 9000usize..9100)],
        unit in prop::sample::select(vec![1.0, 200.0, 0.25]),
        seed: u64,
    ) {
        let rows = random_rows(n, count, Kind::ALL, seed);
        let weights: Vec<f64> = (0..count).map(|index| unit * (index % 5) as f64).collect();
        let data = Weighted::new(&rows, &weights)?;
        let (table, mut wins, mut ties) = (PairTable::new(&data)?, vec![vec![0.0; n]; n], vec![vec![0.0; n]; n]);
        for (row, weight) in data.iter() {
            row.for_each_win(|a, b| wins[a as usize][b as usize] += weight);
            row.for_each_tie(|a, b| ties[a as usize][b as usize] += weight);
        }
        let mut doubled = table.clone();
        doubled.merge(&table)?;
        for (a, b) in (0..n * n).map(|cell| (cell / n, cell % n)) {
            prop_assert_eq!((table.wins(a, b), table.ties(a, b)), (wins[a][b], ties[a][b] + ties[b][a]));
            prop_assert_eq!(doubled.wins(a, b), 2.0 * wins[a][b]);
        }
    }

    #[test]
    fn tables_agree_with_the_completions(n in 1usize..7, seed: u64) {
        let rows = random_rows(n, 12, &Kind::ALL[..6], seed);
        let data = Weighted::new(&rows, &[1.0; 12])?;
        let (positions, pairs) = (PositionTable::new(&data)?, PairTable::new(&data)?);
        let all: Vec<_> = rows.iter().map(|row| row.completions(720).unwrap()).collect();
        for (a, b) in (0..n * n).map(|cell| (cell / n, cell % n)) {
            let share = |c: &rankwise_perm::Rankings| c.iter().filter(|r| r.ranks()[a] as usize == b).count() as f64 / c.len() as f64;
            prop_assert!((positions.of(a)[b] - all.iter().map(share).sum::<f64>()).abs() < 1e-9);
            let certain = all.iter().filter(|c| c.iter().all(|r| r.ranks()[a] < r.ranks()[b])).count();
            prop_assert_eq!(pairs.wins(a, b), certain as f64);
        }
    }
}

#[test]
fn covariates_are_coded_and_faults_are_named() {
    let columns = [Column::new("Age", ["30", "41.5", "NA"]), Column::new("Town", ["b", "a", "c"])];
    let encoding = Encoding::infer(&columns, &["town".into()]).unwrap();
    assert_eq!(encoding.feature_names(), ["Town=b", "Town=c"]);
    let design = encoding.apply(&columns, &[2, 3, 4]).unwrap();
    assert_eq!(design.rows().collect::<Vec<_>>(), [[1.0, 0.0], [0.0, 0.0], [0.0, 1.0]]);
    let missing = Encoding::infer(&columns, &["Age".into()])
        .unwrap()
        .apply(&columns, &[2, 3, 4])
        .unwrap_err();
    assert_eq!(
        missing.to_string(),
        "covariate \"Age\" is missing on line 4; fill it in or remove the row"
    );
}

#[test]
fn bad_weights_and_names_are_errors() {
    let answer = |weight| [(&["A", "B"][..], weight)];
    assert!(matches!(
        Dataset::from_orderings(&["A", "B"], answer(-1.0), Unranked::Last),
        Err(DataError::Weight { value: -1.0, .. })
    ));
    let twins = vec![("Q".to_owned(), vec!["A".to_owned()]); 2];
    assert!(matches!(DatasetBuilder::new(twins), Err(DataError::RepeatedName(_))));
    assert!(Dataset::from_orderings(&["A", "B"], answer(f64::NAN), Unranked::Last).is_err());
    assert!(Dataset::from_orderings(&["A", "C"], answer(1.0), Unranked::Last).is_err());
    assert!(Dataset::from_orderings(&["A", "B", "B"], answer(1.0), Unranked::Last).is_err());
}
