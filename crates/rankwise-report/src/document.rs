use crate::text::{markup, printable};
use crate::{Plot, Table};
use std::fmt::Write;

#[derive(Debug, Clone, PartialEq)]
enum Part {
    Heading(String),
    Paragraph(String),
    Points(Vec<String>),
    Table(Table),
    Plot(Plot),
}

/// Headings, sentences, tables and plots, for a terminal or for a page.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Document {
    title: String,
    parts: Vec<Part>,
}

impl Document {
    /// An empty document. The title shows only on the page.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), parts: Vec::new() }
    }

    fn push(&mut self, part: Part) -> &mut Self {
        self.parts.push(part);
        self
    }

    /// Appends a heading.
    pub fn heading(&mut self, text: impl Into<String>) -> &mut Self {
        self.push(Part::Heading(text.into()))
    }

    /// Appends a paragraph.
    pub fn paragraph(&mut self, text: impl Into<String>) -> &mut Self {
        self.push(Part::Paragraph(text.into()))
    }

    /// Appends a list, unless it is empty.
    pub fn points(&mut self, points: impl IntoIterator<Item: Into<String>>) -> &mut Self {
        let points: Vec<String> = points.into_iter().map(Into::into).collect();
        if points.is_empty() { self } else { self.push(Part::Points(points)) }
    }

    /// Appends a table.
    pub fn table(&mut self, table: Table) -> &mut Self {
        self.push(Part::Table(table))
    }

    /// Appends a plot, which shows only on the page.
    pub fn plot(&mut self, plot: Plot) -> &mut Self {
        self.push(Part::Plot(plot))
    }

    /// The plots in order.
    pub fn plots(&self) -> impl Iterator<Item = &Plot> {
        self.parts
            .iter()
            .filter_map(|part| if let Part::Plot(plot) = part { Some(plot) } else { None })
    }

    /// For a terminal.
    pub fn to_text(&self) -> String {
        let render = |part: &Part| match part {
            Part::Heading(text) => Some(format!("== {} ==\n", printable(text))),
            Part::Paragraph(text) => Some(printable(text) + "\n"),
            Part::Points(points) => {
                Some(points.iter().map(|point| format!("- {}\n", printable(point))).collect())
            }
            Part::Table(table) => Some(table.to_string()),
            Part::Plot(_) => None,
        };
        self.parts.iter().filter_map(render).collect::<Vec<_>>().join("\n")
    }

    /// One page with no scripts and no requests.
    pub fn to_html(&self) -> String {
        let title = markup(&self.title);
        let mut out = format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n\
             <link rel=\"icon\" href=\"data:,\"><title>{title}</title>\n<style>\n{}</style></head>\n<body><main><h1>{title}</h1>\n",
            include_str!("page.css")
        );
        for part in &self.parts {
            let _ = match part {
                Part::Heading(text) => writeln!(out, "<h2>{}</h2>", markup(text)),
                Part::Paragraph(text) => writeln!(out, "<p>{}</p>", markup(text)),
                Part::Points(points) => writeln!(
                    out,
                    "<ul>{}</ul>",
                    points
                        .iter()
                        .map(|point| format!("<li>{}</li>", markup(point)))
                        .collect::<String>()
                ),
                Part::Table(table) => write!(out, "{}", table.to_html()),
                Part::Plot(plot) => writeln!(
                    out,
                    "<figure class=\"{}\">{}<figcaption>{}</figcaption></figure>",
                    plot.name(),
                    plot.svg(),
                    markup(plot.caption())
                ),
            };
        }
        out + "</main></body></html>\n"
    }
}
