//! No text may make the loader panic, and whatever opens must round-trip and be usable.

#![no_main]

use rankwise::model::{Context, Sampler};
use rankwise::{Fitted, SavedModel};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(model) = SavedModel::from_json(text) else { return };
    let saved = model.to_json().unwrap();
    assert_eq!(SavedModel::from_json(&saved).unwrap().to_json().unwrap(), saved);
    if let Fitted::Mixture(mixture) = model.fitted() {
        _ = mixture.sample(2, Sampler::Auto, &Context::default());
    }
});
