//! A small canvas. All text goes through `markup`.

use crate::text::{markup, shortened};
use std::fmt::Write;
use unicode_width::UnicodeWidthStr;

/// Narrow, so that text is still legible when a phone scales the plot down.
pub(crate) const WIDTH: f64 = 440.0;
/// A generous width for one column of text.
pub(crate) const LETTER: f64 = 6.7;
pub(crate) const INK: &str = "#1c1c1c";
pub(crate) const GRID: &str = "#dddddd";
/// Okabe and Ito's colours, which stay distinct under colour blindness.
pub(crate) const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];

pub(crate) type Point = (f64, f64);

/// From white to blue for 0 to 1, and to orange for 0 to −1, in steps.
pub(crate) fn shade(value: f64) -> String {
    let (end, share) = (
        if value < 0.0 { [179.0, 88.0, 6.0] } else { [8.0, 81.0, 156.0] },
        (value.abs().min(1.0) * 12.0).round() / 12.0,
    );
    let [r, g, b] = end.map(|channel: f64| (250.0 + (channel - 250.0) * share) as u8);
    format!("#{r:02x}{g:02x}{b:02x}")
}

/// Round numbers that span `low..=high` in about five steps, none less than `least`.
pub(crate) fn ticks(low: f64, high: f64, least: f64) -> Vec<f64> {
    let rough = ((high - low) / 5.0).max(least);
    let power = 10f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0, 10.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|&step| step >= rough)
        .unwrap_or(rough);
    (0..12)
        .map(|index| ((low / step).ceil() + f64::from(index)) * step)
        .filter(|&tick| tick <= high)
        .collect()
}

#[derive(Default)]
pub(crate) struct Canvas(String);

impl Canvas {
    pub(crate) fn line(&mut self, from: Point, to: Point, colour: &str, width: f64) {
        let _ = write!(
            self.0,
            r#"<path d="M{:.1} {:.1}L{:.1} {:.1}" stroke="{colour}" stroke-width="{width}" stroke-linecap="round"/>"#,
            from.0, from.1, to.0, to.1
        );
    }

    pub(crate) fn rect(&mut self, corner: Point, size: Point, colour: &str) {
        let _ = write!(
            self.0,
            r#"<path d="M{:.1} {:.1}h{:.2}v{:.2}h-{:.2}z" fill="{colour}" shape-rendering="crispEdges"/>"#,
            corner.0, corner.1, size.0, size.1, size.0
        );
    }

    pub(crate) fn dot(&mut self, at: Point, radius: f64, fill: &str, outline: &str, tip: &str) {
        let tip =
            if tip.is_empty() { String::new() } else { format!("<title>{}</title>", markup(tip)) };
        let _ = write!(
            self.0,
            r#"<circle cx="{:.1}" cy="{:.1}" r="{radius:.1}" fill="{fill}" stroke="{outline}" stroke-width=".7">{tip}</circle>"#,
            at.0, at.1
        );
    }

    fn put_text(&mut self, at: Point, text: &str, columns: usize, attributes: &str) {
        let shown = shortened(text, columns);
        let tip =
            if shown == text { String::new() } else { format!("<title>{}</title>", markup(text)) };
        let _ = write!(
            self.0,
            r#"<text x="{:.1}" y="{:.1}" {attributes}>{}{tip}</text>"#,
            at.0,
            at.1 + 4.0,
            markup(&shown)
        );
    }

    /// Text centred vertically on `at`, and anchored at its `start`, `middle` or `end`.
    pub(crate) fn text(&mut self, at: Point, anchor: &str, text: &str, columns: usize) {
        self.put_text(at, text, columns, &format!(r#"text-anchor="{anchor}""#));
    }

    pub(crate) fn coloured(&mut self, at: Point, text: &str, colour: &str, size: f64) {
        self.put_text(
            (at.0, at.1 - (11.0 - size) / 3.0),
            text,
            60,
            &format!(r#"text-anchor="middle" fill="{colour}" font-size="{size}""#),
        );
    }

    /// Text with a white edge, to stand on top of marks.
    pub(crate) fn haloed(&mut self, at: Point, text: &str, columns: usize) {
        self.put_text(at, text, columns, r##"text-anchor="middle" stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke""##);
    }

    /// Text that runs upwards from `at`.
    pub(crate) fn upright(&mut self, at: Point, text: &str, columns: usize) {
        self.put_text(
            at,
            text,
            columns,
            &format!(r#"transform="rotate(-90 {:.1} {:.1})""#, at.0, at.1),
        );
    }

    /// A strip of shades between two labelled ends, centred on the plot.
    pub(crate) fn key(&mut self, y: f64, from: f64, labels: [&str; 2]) {
        (0..25).for_each(|step| {
            self.rect(
                (WIDTH / 2.0 - 50.0 + 4.0 * f64::from(step), y - 5.0),
                (4.0, 10.0),
                &shade(from + (1.0 - from) * f64::from(step) / 24.0),
            )
        });
        self.text((WIDTH / 2.0 - 56.0, y), "end", labels[0], 26);
        self.text((WIDTH / 2.0 + 56.0, y), "start", labels[1], 26);
    }

    pub(crate) fn finish(self, height: f64, title: &str) -> String {
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height:.0}" width="{}" height="{:.0}" role="img" aria-label="{}" font-family="system-ui, sans-serif" font-size="11" fill="{INK}"><rect width="100%" height="100%" fill="#fff"/>{}</svg>"##,
            WIDTH * 1.3,
            height * 1.3,
            markup(title),
            self.0
        )
    }
}

/// The columns of text to allow for names, and the margin that they take.
pub(crate) fn name_margin<'a>(names: impl Iterator<Item = &'a str>, most: usize) -> (usize, f64) {
    let columns =
        names.map(|name| crate::text::printable(name).width()).max().unwrap_or(0).clamp(4, most);
    (columns, columns as f64 * LETTER + 12.0)
}
