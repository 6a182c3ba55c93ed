//! The file format. A later version must keep reading every earlier one.

use super::{Fitted, SavedError, SavedModel};
use crate::FamilyOptions;
use rankwise_data::{DatasetBuilder, Encoding, Term};
use rankwise_luce::RankOrderedLogit;
use rankwise_mixture::{Component, Mixture};
use rankwise_model::{Family, Model, ModelError, Ordering, Parameters, Registry};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::sync::Arc;

const FORMAT: &str = "rankwise-model";
pub(super) const VERSION: u64 = 1;
/// Building a model can take a large table, so a file may not ask for more than fits produce.
const MAX_COMPONENTS: usize = 101;

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

#[derive(Serialize, Deserialize)]
struct File {
    format: String,
    version: u64,
    model: String,
    #[serde(default)]
    allow_negative: bool,
    #[serde(default)]
    tied_rank: bool,
    #[serde(default)]
    penalty: f64,
    blocks: Vec<Block>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    components: Vec<Cluster>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    covariates: Vec<Covariate>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    coefficients: Vec<Vec<f64>>,
}

#[derive(Serialize, Deserialize)]
struct Block {
    name: String,
    items: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct Cluster {
    weight: f64,
    #[serde(default)]
    noise: bool,
    #[serde(default)]
    blocks: Vec<Part>,
}

#[derive(Serialize, Deserialize)]
struct Part {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    center: Option<Vec<String>>,
    parameters: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
struct Covariate {
    name: String,
    levels: Vec<String>,
}

fn malformed(error: impl ToString) -> SavedError {
    SavedError::Format(error.to_string())
}

fn build(family: &dyn Family, items: &[String], part: Part) -> Result<Arc<dyn Model>, SavedError> {
    let numbers: HashMap<&String, u32> = items.iter().zip(0..).collect();
    let center = part.center.map(|names| {
        let order = names.iter().map(|name| numbers.get(name).copied()).collect::<Option<Vec<_>>>();
        order
            .and_then(|order| Ordering::new(order).ok())
            .ok_or_else(|| malformed("a centre must list each of its block's items once"))
    });
    Ok(family.build(items.len(), &Parameters::new(center.transpose()?, part.parameters))?)
}

impl SavedModel {
    /// The model as JSON.
    pub fn to_json(&self) -> Result<String, SavedError> {
        let FamilyOptions { allow_negative, tied_rank, penalty } = self.options;
        let blocks =
            self.blocks.iter().cloned().map(|(name, items)| Block { name, items }).collect();
        let (components, covariates, coefficients) = Default::default();
        let mut file = File {
            format: FORMAT.into(),
            version: VERSION,
            model: self.family.clone(),
            allow_negative,
            tied_rank,
            penalty,
            blocks,
            components,
            covariates,
            coefficients,
        };
        let part = |(model, (_, items)): (&Arc<dyn Model>, &(String, Vec<String>))| {
            let Parameters { center, values, .. } = model.parameters();
            Part {
                center: center.map(|center| {
                    center.items().iter().map(|&item| items[item as usize].clone()).collect()
                }),
                parameters: values,
            }
        };
        match &self.fitted {
            Fitted::Mixture(mixture) => {
                let parts = |own: &Component| {
                    own.models
                        .iter()
                        .zip(&self.blocks)
                        .filter(|_| !own.is_noise)
                        .map(part)
                        .collect()
                };
                file.components = mixture
                    .components()
                    .iter()
                    .map(|own| Cluster {
                        weight: own.weight,
                        noise: own.is_noise,
                        blocks: parts(own),
                    })
                    .collect();
            }
            Fitted::Logit(logit) => {
                file.covariates = logit
                    .encoding()
                    .terms()
                    .iter()
                    .map(|term| Covariate { name: term.name.clone(), levels: term.levels.clone() })
                    .collect();
                file.coefficients = logit.coefficients().to_vec();
            }
        }
        serde_json::to_string_pretty(&file).map(|text| text + "\n").map_err(malformed)
    }

    /// Opens a model of a built-in family.
    pub fn from_json(text: &str) -> Result<Self, SavedError> {
        Self::from_json_with(text, crate::families)
    }

    /// Opens a model of any family in the registry that `families` makes for the saved options.
    pub fn from_json_with(
        text: &str,
        families: impl FnOnce(FamilyOptions) -> Result<Registry, ModelError>,
    ) -> Result<Self, SavedError> {
        let text = text.trim_start_matches('\u{feff}');
        let header: Header = serde_json::from_str(text).map_err(malformed)?;
        if header.format != FORMAT || header.version == 0 {
            return Err(malformed(format!(
                "its format is \"{}\", version {}",
                header.format, header.version
            )));
        } else if header.version > VERSION {
            return Err(SavedError::Version(header.version));
        }
        let file: File = serde_json::from_str(text).map_err(malformed)?;
        let options = FamilyOptions {
            allow_negative: file.allow_negative,
            tied_rank: file.tied_rank,
            penalty: file.penalty,
        };
        let (registry, blocks): (_, Vec<_>) = (
            families(options)?,
            file.blocks.into_iter().map(|block| (block.name, block.items)).collect(),
        );
        let family = registry.get(&file.model)?;
        DatasetBuilder::new(blocks.clone())?;
        let component = |cluster: Cluster| match (cluster.noise, cluster.blocks.len()) {
            (true, 0) => {
                Ok(Component::noise(cluster.weight, blocks.iter().map(|block| block.1.len())))
            }
            (false, count) if count == blocks.len() => {
                let models = cluster
                    .blocks
                    .into_iter()
                    .zip(&blocks)
                    .map(|(part, block)| build(family, &block.1, part));
                Ok(Component::new(cluster.weight, models.collect::<Result<_, _>>()?))
            }
            _ => Err(malformed(
                "a component needs parameters for each block, and the noise needs none",
            )),
        };
        let fitted = match (file.components.len(), file.covariates.len()) {
            (1..=MAX_COMPONENTS, 0) => Fitted::Mixture(Mixture::new(
                file.components.into_iter().map(component).collect::<Result<_, SavedError>>()?,
            )?),
            (0, 1..) => {
                let terms = file
                    .covariates
                    .into_iter()
                    .map(|covariate| Term::new(covariate.name, covariate.levels));
                Fitted::Logit(RankOrderedLogit::new(
                    Encoding::new(terms.collect()),
                    file.coefficients,
                )?)
            }
            _ => {
                return Err(malformed(format!(
                    "it needs either 1 to {MAX_COMPONENTS} components, or covariates"
                )));
            }
        };
        Self::named(&file.model, options, blocks, fitted)
    }
}
