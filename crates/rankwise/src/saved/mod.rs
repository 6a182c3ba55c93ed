//! Fitted models with their items' names, as versioned JSON.

#[cfg(feature = "analyze")]
mod divergence;
mod format;

#[cfg(feature = "analyze")]
pub use divergence::Divergence;

use crate::FamilyOptions;
use rankwise_data::{DataError, Dataset, DatasetBuilder, Rows};
use rankwise_luce::PlackettLuce;
use rankwise_luce::RankOrderedLogit;
use rankwise_mixture::Mixture;
use rankwise_model::{Family, Model, ModelError, Ranking, Stream};

/// What was fitted.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Fitted {
    /// One or more clusters of one family.
    Mixture(Mixture),
    /// A Plackett-Luce model with covariates.
    Logit(RankOrderedLogit),
}

/// A model with all that it takes to use it again. It round-trips through JSON exactly.
#[derive(Debug, Clone)]
pub struct SavedModel {
    family: String,
    options: FamilyOptions,
    blocks: Vec<(String, Vec<String>)>,
    fitted: Fitted,
}

/// Why a model cannot be saved, opened or applied.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SavedError {
    /// The text is not a saved model.
    #[error("this is not a model as `rankwise fit --save` writes it: {0}")]
    Format(String),
    /// The model was saved by a later release.
    #[error("the model has format version {0}, and this release reads up to {known}; update rankwise", known = format::VERSION)]
    Version(u64),
    /// The parameters are not valid.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// Names do not match.
    #[error(transparent)]
    Data(#[from] DataError),
}

/// Whether `family` makes the same distribution again from the model's parameters.
fn rebuilds(family: &dyn Family, model: &dyn Model) -> Result<bool, ModelError> {
    let again = family.build(model.n_items(), &model.parameters())?;
    let agrees = |task: u64| {
        let ranking = Ranking::random(model.n_items(), &mut Stream::new(0, task));
        let [own, rebuilt] = [model, &*again].map(|model| model.ln_pmf(ranking.view()));
        own == rebuilt || (own - rebuilt).abs() <= 1e-9 * (1.0 + own.abs())
    };
    Ok((0..4).all(agrees))
}

impl SavedModel {
    /// From the family and its options, each block's name and items, and what was fitted. Refuses
    /// what would open as another model.
    pub fn new(
        family: &dyn Family,
        options: FamilyOptions,
        blocks: Vec<(String, Vec<String>)>,
        fitted: Fitted,
    ) -> Result<Self, SavedError> {
        let belongs = match &fitted {
            Fitted::Logit(_) => family.name() == PlackettLuce::default().name(),
            Fitted::Mixture(mixture) => {
                let clusters = mixture.components().iter().filter(|own| !own.is_noise);
                let mut models = clusters.flat_map(|own| &own.models);
                models.try_fold(true, |all, model| {
                    rebuilds(family, &**model).map(|same| all && same)
                })?
            }
        };
        if !belongs {
            return Err(
                ModelError::Parameters(format!("the fit is not one of {}", family.name())).into()
            );
        }
        Self::named(family.name(), options, blocks, fitted)
    }

    fn named(
        family: &str,
        options: FamilyOptions,
        blocks: Vec<(String, Vec<String>)>,
        fitted: Fitted,
    ) -> Result<Self, SavedError> {
        DatasetBuilder::new(blocks.clone())?;
        let sizes = match &fitted {
            Fitted::Mixture(mixture) => {
                mixture.components()[0].models.iter().map(|model| model.n_items()).collect()
            }
            Fitted::Logit(logit) => vec![logit.coefficients().len()],
        };
        if !blocks.iter().map(|block| block.1.len()).eq(sizes) {
            return Err(SavedError::Format("the blocks must name the model's items".into()));
        }
        Ok(Self { family: family.into(), options, blocks, fitted })
    }

    /// The same, with the blocks of the data set that it was fitted to.
    pub fn for_data(
        family: &dyn Family,
        options: FamilyOptions,
        data: &Dataset,
        fitted: Fitted,
    ) -> Result<Self, SavedError> {
        Self::new(
            family,
            options,
            data.blocks()
                .iter()
                .map(|block| (block.name().into(), block.items().to_vec()))
                .collect(),
            fitted,
        )
    }

    /// The family's name.
    pub fn family(&self) -> &str {
        &self.family
    }

    /// Each block's name and items.
    pub fn blocks(&self) -> &[(String, Vec<String>)] {
        &self.blocks
    }

    /// What was fitted.
    pub fn fitted(&self) -> &Fitted {
        &self.fitted
    }

    /// A data set of no judges with the model's blocks, to be filled.
    pub fn builder(&self) -> Result<DatasetBuilder, DataError> {
        DatasetBuilder::new(self.blocks.clone())
    }

    /// The data with their blocks and items in the model's order, matched by name.
    pub fn align(&self, data: &Dataset) -> Result<Dataset, SavedError> {
        let (mut builder, mut renamed) = (self.builder()?, Vec::new());
        let own = builder.clone().finish();
        for block in own.blocks() {
            let theirs = if data.blocks().len() == 1 && own.blocks().len() == 1 {
                data.clone()
            } else {
                data.select_block(block.name())?
            };
            let (source, mut rows) = (&theirs.blocks()[0], Rows::new(block.items().len()));
            let numbers = source
                .items()
                .iter()
                .map(|name| block.item(name))
                .collect::<Result<Vec<_>, _>>()?;
            block.items().iter().try_for_each(|name| source.item(name).map(drop))?;
            for judge in theirs.judges() {
                rows.push_renamed(source.rows().row(judge.row), |item| {
                    numbers[item as usize] as u32
                })
                .map_err(DataError::from)?;
            }
            renamed.push(rows);
        }
        for (index, judge) in data.judges().iter().enumerate() {
            builder.push(
                &renamed.iter().map(|rows| rows.row(index)).collect::<Vec<_>>(),
                judge.weight,
                judge.line,
            )?;
        }
        let mut aligned = builder.finish();
        data.columns().iter().try_for_each(|column| aligned.add_column(column.clone()))?;
        if let Some(panel) = data.panel() {
            aligned.set_panel((0..data.n_judges()).map(|record| panel.judge_of(record) as u64))?;
        }
        Ok(aligned)
    }
}
