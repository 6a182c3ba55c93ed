//! A new model from one `impl`, fitted as a mixture to top-k data.

use rankwise::data::{Rows, Unranked, Weighted};
use rankwise::mixture::{Clustering, Component, Mixture, MixtureFit};
use rankwise::model::{
    Bounded, Context, Density, DensityFamily, Family, Ordering, Parameters, RankingRef, Sampler,
};

/// Judges mind a demoted favourite more than a demoted outsider.
#[derive(Debug)]
struct Demotion;

impl Density for Demotion {
    fn name(&self) -> &str {
        "demotion"
    }

    fn parameters(&self, _n_items: usize) -> Vec<Bounded> {
        vec![Bounded::new("theta", 0.0..=20.0, 1.0)]
    }

    fn ln_density(&self, relative: RankingRef<'_>, values: &[f64]) -> f64 {
        let cost = |(&rank, place): (&u32, u32)| {
            f64::from(rank.saturating_sub(place)) / f64::from(place + 1).sqrt()
        };
        -values[0] * relative.ranks().iter().zip(0..).map(cost).sum::<f64>()
    }
}

const CENTERS: [[u32; 5]; 2] = [[0, 1, 2, 3, 4], [3, 4, 1, 0, 2]];

/// Simulates two camps, keeps each judge's top three, and fits them again.
fn run() -> Result<MixtureFit, Box<dyn std::error::Error>> {
    let (family, ctx) = (DensityFamily::new(Demotion), Context::new(1));
    let mut camps = Vec::new();
    for (weight, center) in [0.65, 0.35].into_iter().zip(CENTERS) {
        camps.push(Component::new(
            weight,
            vec![family.build(5, &Parameters::new(Some(Ordering::new(center)?), vec![2.0]))?],
        ));
    }
    let mut rows = Rows::new(5);
    for ranking in Mixture::new(camps)?.sample(1000, Sampler::Auto, &ctx)?.blocks[0].iter() {
        rows.push_ordering(&ranking.to_ordering().items()[..3], Unranked::Last)?;
    }
    Ok(Clustering::new(&family).fit(&[Weighted::new(&rows, &[1.0; 1000])?], 2, &ctx)?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for component in run()?.mixture.components() {
        println!("share {:.3}: {:?}", component.weight, component.models[0].parameters());
    }
    Ok(())
}

#[test]
fn the_camps_are_recovered_and_the_laws_hold() {
    let found = run().unwrap();
    for (component, center) in found.mixture.components().iter().zip(CENTERS) {
        let Parameters { center: fitted, values, .. } = component.models[0].parameters();
        assert_eq!(fitted.unwrap().items(), center);
        assert!((values[0] - 2.0).abs() < 0.3);
        rankwise::model::laws::check_all(
            &DensityFamily::new(Demotion),
            &*component.models[0],
            &Context::default(),
        )
        .unwrap();
    }
}
