use crate::{PermError, raw};

/// Ranks from ratings, highest rating first. Each rank is the number of items rated higher, so
/// equal ratings tie; without ties the result is a valid [`Ranking`](crate::Ranking).
pub fn ranks_from_ratings(ratings: &[f64]) -> Result<Vec<u32>, PermError> {
    if let Some(index) = ratings.iter().position(|rating| rating.is_nan()) {
        return Err(PermError::Rating(index));
    }
    let order = raw::sorted_by_key(&ratings.iter().map(|rating| -rating).collect::<Vec<_>>());
    let (mut ranks, mut higher) = (vec![0; ratings.len()], 0);
    for group in order.chunk_by(|&a, &b| ratings[a as usize] == ratings[b as usize]) {
        group.iter().for_each(|&item| ranks[item as usize] = higher);
        higher += group.len() as u32;
    }
    Ok(ranks)
}
