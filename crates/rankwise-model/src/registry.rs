use crate::{Family, ModelError};
use std::sync::Arc;

/// Families by name.
#[derive(Debug, Clone, Default)]
pub struct Registry {
    families: Vec<Arc<dyn Family>>,
}

impl Registry {
    /// Adds a family, replacing any of the same name.
    pub fn register(&mut self, family: impl Family + 'static) {
        self.families.retain(|known| known.name() != family.name());
        self.families.push(Arc::new(family));
    }

    /// The family with this name.
    pub fn get(&self, name: &str) -> Result<&dyn Family, ModelError> {
        let unknown = || ModelError::UnknownFamily {
            name: name.into(),
            known: self.iter().map(|family| family.name().into()).collect(),
        };
        self.iter().find(|family| family.name() == name).ok_or_else(unknown)
    }

    /// The families in the order of their registration.
    pub fn iter(&self) -> impl Iterator<Item = &dyn Family> {
        self.families.iter().map(|family| &**family)
    }
}
