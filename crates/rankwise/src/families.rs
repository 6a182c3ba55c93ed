use rankwise_isr::Isr;
use rankwise_luce::PlackettLuce;
use rankwise_mallows::{Form, Mallows};
use rankwise_model::{ModelError, Registry};

/// The switches of the built-in families. Each affects only the families that have it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct FamilyOptions {
    /// See [`Mallows::allow_negative`].
    pub allow_negative: bool,
    /// See [`Mallows::tied_rank`].
    pub tied_rank: bool,
    /// See [`PlackettLuce::with_penalty`].
    pub penalty: f64,
}

/// The eighteen built-in families. Register more on the result.
pub fn families(options: FamilyOptions) -> Result<Registry, ModelError> {
    let mut registry = Registry::default();
    for &form in Form::ALL {
        registry.register(
            Mallows::new(form).allow_negative(options.allow_negative).tied_rank(options.tied_rank),
        );
    }
    registry.register(PlackettLuce::with_penalty(options.penalty)?);
    registry.register(Isr::default());
    Ok(registry)
}
