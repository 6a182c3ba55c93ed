//! The Ulam distance through Young tableaux: a permutation is a pair of tableaux of one shape,
//! whose first row is as long as its longest increasing subsequence.

use crate::number::{Number, Wide};
use rand::RngExt;
use rankwise_perm::Stream;

fn for_each_shape(shape: &mut Vec<u8>, left: usize, visit: &mut impl FnMut(&[u8])) {
    if left == 0 {
        return visit(shape);
    }
    for row in 1..=left.min(shape[shape.len() - 1].into()) {
        shape.push(row as u8);
        for_each_shape(shape, left - row, visit);
        shape.pop();
    }
}

/// The permutations of this shape: the square of the hook length formula.
fn permutations<T: Number>(shape: &[u8], factorial: &T) -> T {
    let (mut count, mut hooks, mut below) = (factorial.clone(), 1u64, [0u8; 64]);
    for &row in shape.iter().rev() {
        for column in 0..row {
            if hooks >> 56 > 0 {
                count.divide(std::mem::replace(&mut hooks, 1));
            }
            hooks *= u64::from(row - column + below[column as usize]);
            below[column as usize] += 1;
        }
    }
    count.divide(hooks);
    count.square();
    count
}

fn for_each_at<T: Number>(n: usize, distance: usize, mut visit: impl FnMut(&[u8], T)) {
    let factorial = (2..=n as u64).fold(T::of(1), |product, k| product.times(k));
    for_each_shape(&mut vec![(n - distance) as u8], distance, &mut |shape| {
        visit(shape, permutations(shape, &factorial))
    });
}

pub(crate) fn counts<T: Number>(n: usize) -> Vec<T> {
    let mut counts = vec![T::of(0); n];
    for (distance, sum) in counts.iter_mut().enumerate() {
        for_each_at(n, distance, |_, count| sum.add(&count));
    }
    counts
}

/// The shapes at one distance, with their cumulative numbers of permutations.
#[derive(Debug, Clone)]
pub(crate) struct Shapes(Vec<(f64, Vec<u8>)>);

impl Shapes {
    pub(crate) fn new(n: usize, distance: usize) -> Self {
        let (mut shapes, mut total) = (Vec::new(), 0.0);
        for_each_at(n, distance, |shape, count: Wide| {
            total += count.ln().exp();
            shapes.push((total, shape.to_vec()));
        });
        Self(shapes)
    }

    /// Runs the Robinson-Schensted correspondence backwards on two uniform tableaux.
    pub(crate) fn draw(&self, ranks: &mut [u32], rng: &mut Stream) {
        let target = rng.random::<f64>() * self.0[self.0.len() - 1].0;
        let shape =
            &self.0[self.0.partition_point(|entry| entry.0 <= target).min(self.0.len() - 1)].1;
        let mut tableau = vec![Vec::new(); shape.len()];
        for (value, row) in rows_of_entries(shape, rng).into_iter().rev().enumerate() {
            tableau[row].push(value as u32);
        }
        for (rank, row) in ranks.iter_mut().rev().zip(rows_of_entries(shape, rng)) {
            *rank = tableau[row].pop().unwrap_or_default();
            for upper in tableau[..row].iter_mut().rev() {
                let bumped = upper.partition_point(|value| value < rank) - 1;
                std::mem::swap(rank, &mut upper[bumped]);
            }
        }
    }
}

/// The row of each entry of a uniform tableau, largest entry first, by the hook walk of Greene,
/// Nijenhuis and Wilf.
fn rows_of_entries(shape: &[u8], rng: &mut Stream) -> Vec<usize> {
    let mut shape: Vec<usize> = shape.iter().map(|&row| row.into()).collect();
    let cells: usize = shape.iter().sum();
    let remove = |left: usize| {
        let (mut row, mut column) = (0, rng.random_range(0..left));
        while column >= shape[row] {
            column -= shape[row];
            row += 1;
        }
        loop {
            let arm = shape[row] - column - 1;
            let leg = shape[row + 1..].iter().take_while(|&&length| length > column).count();
            if arm + leg == 0 {
                shape[row] -= 1;
                return row;
            }
            let jump = rng.random_range(1..=arm + leg);
            if jump <= arm { column += jump } else { row += jump - arm }
        }
    };
    (1..=cells).rev().map(remove).collect()
}
