//! What the rankdist paper does beyond a plain fit: top-q codes, tied ranks and known weights.
use rankwise_distance::{Distance, WeightedKendall};
use rankwise_mallows::{Form, Mallows};
use rankwise_model::*;

const WEIGHTS: [f64; 5] = [0.9, 0.6, 0.3, 0.2, 0.1];

fn draws(count: usize) -> Rankings {
    let truth = Parameters::new(Ordering::new([4, 1, 5, 0, 3, 2]).ok(), WEIGHTS.into());
    let model = Mallows::new(Form::WeightedKendall).build(6, &truth).unwrap();
    model.sample(count, Sampler::Auto, &Context::default()).unwrap().rankings
}

#[test]
fn a_tie_for_last_place_fits_as_a_top_list() {
    let (mut tops, mut coded) = (Rows::new(6), Rows::new(6));
    for ranking in draws(200).iter() {
        let entries: Vec<_> = (0..).zip(ranking.ranks().iter().map(|&rank| rank.min(2))).collect();
        coded.push_ranks(&entries, Unranked::Last).unwrap();
        tops.push_ordering(&ranking.to_ordering().items()[..2], Unranked::Last).unwrap();
    }
    for tied_rank in [false, true] {
        let (family, ctx) =
            (Mallows::new(Form::WeightedKendall).tied_rank(tied_rank), Context::default());
        let [by_tops, by_code] =
            [&tops, &coded].map(|rows| Weighted::new(rows, &[1.0; 200]).unwrap());
        let [expected, found] =
            [by_tops, by_code].map(|data| fit(&family, &data, &Request::default(), &ctx).unwrap());
        assert_eq!(found.model.parameters(), expected.model.parameters());
        assert_eq!(
            (&found.precision, found.center_status),
            (&expected.precision, CenterStatus::Proved)
        );
        assert_eq!(log_likelihood(&*found.model, &by_code, &ctx).unwrap(), expected.log_likelihood);
        if tied_rank {
            assert_eq!(
                (found.n_parameters, &found.model.parameters().values[2..]),
                (2, &[0.0; 3][..])
            );
        }
    }
}

#[test]
fn the_centre_at_known_weights_is_the_weighted_median() {
    let (all, distance) = (draws(15), WeightedKendall::new(&WEIGHTS).unwrap());
    let (family, rows) = (Mallows::new(Form::WeightedKendall), Rows::from(&all));
    let total =
        |center: &Ranking| distance.one_to_many(center.view(), &all).unwrap().iter().sum::<f64>();
    let mut request = Request::default();
    request.values = Some(&WEIGHTS);
    let data = Weighted::new(&rows, &[1.0; 15]).unwrap();
    let found = fit(&family, &data, &request, &Context::default()).unwrap();
    let Parameters { center, values, .. } = found.model.parameters();
    let least = Ranking::all(6).map(|center| total(&center)).fold(f64::MAX, f64::min);
    assert!((total(&center.unwrap().to_ranking()) - least).abs() < 1e-9);
    assert_eq!((&values[..], found.n_parameters), (&WEIGHTS[..], 0));
    assert_eq!(found.center_status, CenterStatus::Proved);
    assert!(family.fit(&data, &request, &Context::default()).is_err());
}
