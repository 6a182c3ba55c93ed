mod clusters;
mod heat;
mod polytope;
mod ranks;
mod scatter;

/// A picture with its caption.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Plot {
    name: &'static str,
    caption: String,
    svg: String,
}

/// One distinct answer, for the map and the polytope.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The answer in words.
    pub label: String,
    /// How often it was given.
    pub observed: f64,
    /// How often a model expects it.
    pub fitted: Option<f64>,
}

impl Answer {
    /// An answer with its observed and fitted frequency.
    pub fn new(label: String, observed: f64, fitted: Option<f64>) -> Self {
        Self { label, observed, fitted }
    }

    fn tip(&self) -> String {
        let fitted = self
            .fitted
            .map_or(String::new(), |fitted| format!(", expected {}", crate::number(fitted, 1)));
        format!(
            "{}: given {}{fitted}",
            crate::text::shortened(&self.label, 150),
            crate::number(self.observed, 1)
        )
    }
}

impl Plot {
    fn new(name: &'static str, caption: String, canvas: crate::svg::Canvas, height: f64) -> Self {
        Self { name, svg: canvas.finish(height, &caption), caption }
    }

    /// The kind of plot, fit for a file name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it shows, in a sentence or two.
    pub fn caption(&self) -> &str {
        &self.caption
    }

    /// A whole SVG file, which can also stand inside HTML.
    pub fn svg(&self) -> &str {
        &self.svg
    }
}

/// Says so if a plot shows only the first items.
fn first_of(shown: usize, all: usize) -> String {
    if shown < all {
        format!(" The first {shown} of {all} items are shown.")
    } else {
        String::new()
    }
}
