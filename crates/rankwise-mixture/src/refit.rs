//! EM from a fitted mixture.

use crate::classify::check_blocks;
use crate::em::Em;
use crate::{Clustering, Component, Mixture};
use rankwise_model::{CenterStatus, Context, Fit, ModelError, Weighted, check_data};

impl Clustering<'_> {
    /// Runs EM on other weights or rows from a fitted mixture, whose clusters keep their places.
    /// This is what a bootstrap needs.
    pub fn refit(
        &self,
        blocks: &[Weighted<'_>],
        from: &Mixture,
        ctx: &Context,
    ) -> Result<Mixture, ModelError> {
        let (clusters, noise): (Vec<&Component>, Vec<&Component>) =
            from.components().iter().partition(|component| !component.is_noise);
        let sizes = |component: &Component| {
            component.models.iter().map(|model| model.n_items()).collect::<Vec<_>>()
        };
        check_blocks(blocks)?;
        if clusters.is_empty()
            || noise.len() > 1
            || !sizes(clusters[0]).into_iter().eq(blocks.iter().map(Weighted::n_items))
        {
            return Err(ModelError::Unsupported(
                "the mixture must be one that was fitted to the same blocks".into(),
            ));
        } else if from.components().len() == 1 {
            return Ok(self.fit_one(blocks, ctx)?.mixture);
        }
        blocks.iter().try_for_each(|block| check_data(self.family, block, &self.request, false))?;
        let em = Em::new(
            self.family,
            blocks,
            !noise.is_empty(),
            self.request.budget as f64 / 100.0,
            ctx,
        );
        let part = |(block, model): (usize, &std::sync::Arc<dyn rankwise_model::Model>)| {
            em.part(block, Fit::new(model.clone(), 0.0, 0, CenterStatus::Searched))
        };
        let parts = clusters
            .iter()
            .map(|component| component.models.iter().enumerate().map(part).collect())
            .collect();
        let mut state = em.state(
            parts,
            clusters.iter().chain(&noise).map(|component| component.weight).collect(),
        );
        em.climb(
            &mut state,
            (self.request.budget as f64 / (em.work * clusters.len() as f64)).clamp(5.0, 2000.0)
                as usize,
            1e-8,
            |_| {},
        );
        em.mixture(&state)
    }
}
