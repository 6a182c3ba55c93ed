//! Mixtures of judges who each give several rows.
use approx::assert_abs_diff_eq;
use rankwise_data::Dataset;
use rankwise_luce::PlackettLuce;
use rankwise_mixture::*;
use rankwise_model::*;

const WORTHS: [[f64; 4]; 2] = [[8.0, 4.0, 2.0, 1.0], [1.0, 2.0, 4.0, 8.0]];
const PAIRS: [[u32; 2]; 6] = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];

/// Each of 60 judges compares every pair twice. With two camps, every third judge is of the second.
fn comparisons(camps: usize, seed: u64) -> Dataset {
    use rand::RngExt;
    let mut rng = Context::new(seed).stream(0);
    let mut rows = Rows::new(4);
    let mut judges = Vec::new();
    for judge in 0..60 {
        let worths = WORTHS[usize::from(camps == 2 && judge % 3 == 0)];
        for [a, b] in PAIRS.into_iter().chain(PAIRS) {
            let first_wins =
                rng.random_bool(worths[a as usize] / (worths[a as usize] + worths[b as usize]));
            rows.push_pairs(&[if first_wins { (a, b) } else { (b, a) }]).unwrap();
            judges.push(judge);
        }
    }
    let names = ["A", "B", "C", "D"].map(String::from).into();
    let mut data = Dataset::from_rows(names, &rows, &vec![1.0; rows.len()]).unwrap();
    data.set_panel(judges).unwrap();
    data
}

fn fits(data: &Dataset) -> Vec<MixtureFit> {
    let family = PlackettLuce::default();
    let mut request = Request::default();
    request.budget /= 100;
    Clustering::new(&family)
        .request(request)
        .fit_range(&data.views(), 1..=3, &Context::new(1))
        .unwrap()
}

#[test]
fn the_likelihood_is_a_product_within_each_judge() {
    let data = comparisons(2, 1);
    let fit = &fits(&data)[1];
    let rows = data.blocks()[0].rows();
    let of_judge = |records: &[rankwise_data::Judge]| {
        let within = |component: &Component| {
            let worths = component.models[0].parameters().values;
            let chance = |record: &rankwise_data::Judge| {
                let [winner, loser] =
                    [0, 1].map(|place| worths[rows.row(record.row).listed()[place] as usize]);
                winner / (winner + loser)
            };
            component.weight * records.iter().map(chance).product::<f64>()
        };
        fit.mixture.components().iter().map(within).sum::<f64>().ln()
    };
    let expected: f64 = data.judges().chunks(12).map(of_judge).sum();
    assert_abs_diff_eq!(fit.log_likelihood.value, expected, epsilon = 1e-8);
    assert_abs_diff_eq!(*fit.history.last().unwrap(), expected, epsilon = 1e-6);

    let scored = fit.classification.as_ref().unwrap();
    let is_right =
        |&record: &usize| scored.of_record(&data, record).0 == usize::from(record / 12 % 3 == 0);
    assert!((0..720).filter(is_right).count() >= 58 * 12);
}

#[test]
fn camps_are_found_from_single_comparisons_and_not_invented() {
    for camps in [1, 2] {
        let is_right = |&seed: &u64| {
            Criterion::Bic.choose(&fits(&comparisons(camps, seed))).unwrap().clusters == camps
        };
        let right = (0..40).filter(is_right).count();
        assert!(right >= 38, "{camps} camps were found in {right} of 40");
    }
}
