//! An HTML page in one file, with no script and nothing to fetch. All text is escaped on its way in.

use std::fmt::Write;

use super::svg::escape;

const STYLE: &str = include_str!("page.css");

pub struct Page {
    title: String,
    body: String,
}

impl Page {
    pub fn new(title: &str) -> Self {
        let mut page = Self { title: escape(title), body: String::new() };
        page.element("h1", "", title);
        page
    }

    pub fn heading(&mut self, text: &str) {
        self.element("h2", "", text);
    }

    pub fn subheading(&mut self, text: &str) {
        self.element("h3", "", text);
    }

    pub fn paragraph(&mut self, text: &str) {
        self.element("p", "", text);
    }

    /// What the reader came for.
    pub fn finding(&mut self, text: &str) {
        self.element("p", r#" class="finding""#, text);
    }

    pub fn warning(&mut self, text: &str) {
        self.element("p", r#" class="warning""#, text);
    }

    /// A claim, whether it holds, and on what evidence.
    pub fn verdict(&mut self, holds: bool, claim: &str, evidence: &str) {
        let (class, word) = if holds { ("verdict", "Holds") } else { ("verdict failed", "Does not hold") };
        let _ = write!(self.body, r#"<div class="{class}"><b>{word}</b>"#);
        self.element("p", "", claim);
        self.element("p", r#" class="evidence""#, evidence);
        self.body.push_str("</div>\n");
    }

    /// A command or a file's text.
    pub fn code(&mut self, text: &str) {
        self.element("pre", "", text);
    }

    /// The same, folded away under a label.
    pub fn folded_code(&mut self, label: &str, text: &str) {
        self.body.push_str("<details>");
        self.element("summary", "", label);
        self.code(text);
        self.body.push_str("</details>\n");
    }

    /// `svg` goes in as it is, so it must come from a chart or a picture, which escape their own text.
    pub fn figure(&mut self, svg: &str, caption: &str) {
        let _ = write!(self.body, "<figure>{svg}");
        if !caption.is_empty() {
            self.element("figcaption", "", caption);
        }
        self.body.push_str("</figure>\n");
    }

    /// Figures side by side, each with its caption.
    pub fn figures(&mut self, figures: &[(String, String)]) {
        self.body.push_str(r#"<div class="figures">"#);
        figures.iter().for_each(|(svg, caption)| self.figure(svg, caption));
        self.body.push_str("</div>\n");
    }

    /// The first `text_columns` are set flush left, and the rest, as numbers, flush right.
    pub fn table(&mut self, header: &[impl AsRef<str>], rows: &[Vec<String>], text_columns: usize) {
        self.body.push_str(r#"<div class="table"><table>"#);
        self.table_row("th", header, text_columns);
        rows.iter().for_each(|row| self.table_row("td", row, text_columns));
        self.body.push_str("</table></div>\n");
    }

    pub fn finish(self) -> String {
        let Self { title, body } = self;
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
{body}</body>
</html>
"#
        )
    }

    fn table_row(&mut self, tag: &str, cells: &[impl AsRef<str>], text_columns: usize) {
        self.body.push_str("<tr>");
        for (column, cell) in cells.iter().enumerate() {
            self.element(tag, if column < text_columns { "" } else { r#" class="number""# }, cell.as_ref());
        }
        self.body.push_str("</tr>");
    }

    fn element(&mut self, tag: &str, attributes: &str, text: &str) {
        let _ = writeln!(self.body, "<{tag}{attributes}>{}</{tag}>", escape(text));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_wherever_it_is_put() {
        let markup = "<img src=x>";
        let mut page = Page::new(markup);
        for add in [Page::heading, Page::subheading, Page::paragraph, Page::finding, Page::warning, Page::code] {
            add(&mut page, markup);
        }
        page.folded_code(markup, markup);
        page.verdict(true, markup, markup);
        page.figure("<svg/>", markup);
        page.table(&[markup], &[vec![markup.to_owned()]], 1);
        let html = page.finish();
        assert!(!html.contains("<img"));
        assert_eq!(html.matches("&lt;img src=x&gt;").count(), 15);
    }
}
