//! Permutation laws, against definitions written out plainly.
use proptest::prelude::*;
use rankwise_perm::{Ordering, PermError, Ranking, Stream, ranks_from_ratings, raw};
use std::collections::HashMap;

proptest! {
    #[test]
    fn codes_cycles_and_indices_round_trip(n in 1usize..200, seed: u64) {
        let mut rng = Stream::new(seed, 0);
        let ranking = Ranking::random(n, &mut rng);
        let s = ranking.ranks();
        let naive: Vec<u32> = (0..n - 1).map(|j| s[j..].iter().filter(|&&r| r < s[j]).count() as u32).collect();
        prop_assert_eq!(ranking.v_code(), naive);
        prop_assert_eq!(&Ranking::from_v_code(&ranking.v_code())?, &ranking);
        prop_assert_eq!(&Ranking::from_cycles(n, &ranking.cycles())?, &ranking);
        prop_assert_eq!(&Ranking::from_index(n, &ranking.index())?, &ranking);
        prop_assert_eq!(&ranking.to_ordering().to_ranking(), &ranking);
        prop_assert_eq!(ranking.compose(&ranking.inverse())?, Ranking::identity(n));
        let x = ranking.x_code();
        for cycle in ranking.cycles() {
            let top = *cycle.iter().max().unwrap();
            prop_assert!(cycle.iter().all(|&j| j as usize == n - 1 || x[j as usize] == (j != top)));
        }
        prop_assert_eq!(Ranking::from_x_code(&x, &mut rng).x_code(), x);
    }
}

#[test]
fn enumeration_is_lexicographic_and_whole() {
    let all: Vec<_> = Ranking::all(5).collect();
    assert_eq!(all.len(), 120);
    assert!(all.is_sorted_by(|a, b| a < b));
    for (index, ranking) in all.iter().enumerate() {
        assert_eq!(ranking.index(), index.into());
        assert_eq!(raw::small_index(ranking.ranks()), index);
    }
    assert_eq!(Ranking::from_index(5, &120u32.into()), Err(PermError::Index(5)));
}

#[test]
fn draws_given_an_x_code_are_uniform() {
    let code = [true, false, true, true];
    let fitting = Ranking::all(5).filter(|r| r.x_code() == code).count();
    let (mut rng, mut seen) = (Stream::new(1, 0), HashMap::new());
    for _ in 0..1000 * fitting {
        *seen.entry(Ranking::from_x_code(&code, &mut rng)).or_insert(0) += 1;
    }
    assert_eq!(seen.len(), fitting);
    assert!(seen.values().all(|count| (870..1130).contains(count)), "{seen:?}");
}

#[test]
fn moves_matrices_and_ratings() {
    let mut ordering = Ordering::identity(5);
    ordering.move_item(0, 3).unwrap();
    ordering.swap(0, 4).unwrap();
    assert_eq!(ordering.items(), [4, 2, 3, 0, 1]);
    assert_eq!(Ranking::new([1, 0]).unwrap().matrix(), [[false, true], [true, false]]);
    assert_eq!(ranks_from_ratings(&[2.0, 5.0, 2.0, -1.0]).unwrap(), [1, 0, 1, 3]);
}

#[test]
fn bad_input_is_an_error() {
    assert_eq!(Ranking::new([0, 0]), Err(PermError::Repeated(0)));
    assert_eq!(Ranking::new([1, 2]), Err(PermError::OutOfRange { value: 2, limit: 2 }));
    assert!(Ranking::from_v_code(&[0, 2]).is_err());
    assert!(Ranking::from_cycles(3, &[vec![0, 1], vec![1, 2]]).is_err());
    assert!(Ordering::identity(2).swap(0, 2).is_err());
    assert_eq!(ranks_from_ratings(&[1.0, f64::NAN]), Err(PermError::Rating(1)));
}

#[test]
fn v_codes_decode_on_both_sides_of_the_vector_sizes() {
    let mut rng = Stream::new(1, 0);
    for n in 1..=140 {
        let reversed = Ranking::new((0..n as u32).rev().collect::<Vec<_>>()).unwrap();
        for ranking in [Ranking::random(n, &mut rng), reversed] {
            let ranks = ranking.ranks();
            let smaller =
                |j: usize| ranks[j..].iter().filter(|&&later| later < ranks[j]).count() as u32;
            let mut code: Vec<u32> = (0..n).map(smaller).collect();
            rankwise_perm::raw::decode_v(&mut code);
            assert_eq!(code, ranks);
        }
    }
}
