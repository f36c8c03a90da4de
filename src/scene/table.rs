//! Columns of numbers from a CSV file, as people and spreadsheets save it.

use std::borrow::Cow;

use super::error::printable;
use super::numbers::{Marks, Meaning, grouped_number, number, open_mark};
use super::{Problem, SceneError};

/// How far down the header may be, under titles and notes.
const MOST_TITLE_LINES: usize = 50;
const MOST_CELLS: usize = 10_000_000;
/// In the order in which they are tried: a file with semicolons may hold decimal commas too.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];
/// What begins a spreadsheet's row of sums.
const TOTALS: [&str; 6] = ["total", "totals", "sum", "summe", "totaal", "итого"];

pub struct Table<'a> {
    /// The header's names, in lower case and with nothing but their letters and digits. Empty if there is none.
    pub header: Vec<String>,
    separator: u8,
    body: &'a str,
    lines_above: usize,
}

pub struct Row {
    pub line: usize,
    cells: Vec<String>,
    marks: Marks,
    separator: u8,
}

impl<'a> Table<'a> {
    /// The table under the first line that `is_header` accepts.
    pub fn with_header(text: &'a str, is_header: impl Fn(&[String]) -> bool) -> Option<Self> {
        starts(text).find_map(|(mut table, cells)| {
            table.header = cells.iter().map(|cell| plain_name(cell)).collect();
            table.body = table.body.split_once('\n').map_or("", |(_, rest)| rest);
            table.lines_above += 1;
            is_header(&table.header).then_some(table)
        })
    }

    /// The table of a file that starts with a row of just `columns` numbers.
    pub fn without_header(text: &'a str, columns: std::ops::RangeInclusive<usize>) -> Option<Self> {
        let first = text.lines().position(|line| !is_note(line))?;
        let is_data =
            |cells: &[String]| columns.contains(&cells.len()) && cells.iter().all(|cell| number(cell).is_some());
        starts(text).find(|(table, cells)| table.lines_above == first && is_data(cells)).map(|(table, _)| table)
    }

    /// The rows of data: not blank ones, comments, totals or repeats of the header. The columns of `lengths` have the
    /// first say in what a point or a comma means.
    pub fn rows(&self, lengths: &[usize]) -> impl Iterator<Item = Result<Row, SceneError>> + use<'_, 'a> {
        let is_too_large = self.body.matches(char::from(self.separator)).count() > MOST_CELLS;
        let refusal =
            is_too_large.then(|| Err(SceneError::new(format!("it has more than the limit of {MOST_CELLS} cells"))));
        let body = if is_too_large { "" } else { self.body };
        let data = || records(body, self.separator).filter(|(_, cells)| self.is_data(cells));
        let mut marks = [Marks::default(); 2];
        for (column, cell) in data().flat_map(|(_, cells)| cells.into_iter().enumerate()) {
            let seen = &mut marks[usize::from(!lengths.contains(&column))];
            *seen = seen.with(&cell);
        }
        let marks = marks[0].or(marks[1]);
        let (mut counted, mut line) = (0, self.lines_above + 1);
        refusal.into_iter().chain(data().map(move |(offset, cells)| {
            // The reader counts the blank lines before a record as part of it.
            let start = offset + body.as_bytes()[offset..].iter().take_while(|&&byte| byte == b'\n').count();
            line += body.as_bytes()[counted..start].iter().filter(|&&byte| byte == b'\n').count();
            counted = start;
            self.checked(Row { line, cells, marks, separator: self.separator })
        }))
    }

    fn is_data(&self, cells: &[String]) -> bool {
        let Some(first) = cells.first() else { return false };
        // `#1` may be a corner's name, and `#REF!` stands where a number should.
        let is_comment =
            first.strip_prefix('#').is_some_and(|rest| cells.len() == 1 || rest.is_empty() || rest.starts_with(' '));
        !is_comment
            && !TOTALS.contains(&plain_name(first).as_str())
            && !cells.iter().map(|cell| plain_name(cell)).eq(self.header.iter().cloned())
    }

    fn checked(&self, row: Row) -> Result<Row, SceneError> {
        let (values, columns) = (row.cells.len(), self.header.len());
        if columns == 0 || values <= columns {
            return Ok(row);
        }
        let message = format!(
            "this row has {values} values and the header has {columns}; with decimal commas, separate values by semicolons"
        );
        Err(Problem::new("", message).on_line(row.line).into())
    }
}

impl Row {
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// A number that may run into the thousands.
    pub fn number(&self, column: usize, name: &str) -> Result<f64, SceneError> {
        let text = self.text(column);
        match open_mark(text).map(|mark| (mark, self.marks.meaning(mark, self.separator))) {
            Some((mark, Meaning::Thousands)) => self.parsed(&text.replace(mark, ""), name),
            Some((_, Meaning::Either)) => Err(self.fault(
                name,
                format!("`{text}` may be thousands or decimals; save with decimal points, commas between values and no thousands marks"),
            )),
            Some((_, Meaning::Decimals)) | None => self.parsed(text, name),
        }
    }

    /// A number of degrees, in which a lone point or comma can only be the decimal mark.
    pub fn angle(&self, column: usize, name: &str) -> Result<f64, SceneError> {
        self.parsed(self.text(column), name)
    }

    fn parsed(&self, text: &str, name: &str) -> Result<f64, SceneError> {
        number(text).or_else(|| grouped_number(text)).ok_or_else(|| match text {
            "" => self.fault(name, "the value is missing".to_owned()),
            _ => self.fault(name, format!("`{}` is not a number such as 1200.5", printable(text))),
        })
    }

    pub fn fault(&self, name: &str, message: String) -> SceneError {
        Problem::new(name, message).on_line(self.line).into()
    }
}

/// The text as a [`Table`] needs it. Excel for the Mac ends lines with `\r` alone, and DOS ends a file with Ctrl-Z.
pub fn with_plain_line_ends(text: &str) -> Cow<'_, str> {
    let text = text.trim_end_matches('\u{1a}');
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

/// The first of `header`'s columns that has one of `names`, the earlier names first.
pub fn column(header: &[String], names: &[impl AsRef<str>]) -> Option<usize> {
    names.iter().find_map(|name| header.iter().position(|each| each == name.as_ref()))
}

fn plain_name(cell: &str) -> String {
    cell.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

fn is_note(line: &str) -> bool {
    line.trim().is_empty() || line.starts_with('#') || line.starts_with("sep=")
}

/// Every way in which a table could begin near the top of `text`, with the cells of its first line.
fn starts(text: &str) -> impl Iterator<Item = (Table<'_>, Vec<String>)> {
    let mut offset = 0;
    text.split_inclusive('\n').take(MOST_TITLE_LINES).enumerate().flat_map(move |(lines_above, line)| {
        let body = &text[offset..];
        offset += line.len();
        // Spaces separate only where nothing else does, or `12,5, 7,5` would pass for two numbers.
        let fits = move |&separator: &u8| separator != b' ' || !line.contains(['\t', ';', '|']) && !line.contains(", ");
        SEPARATORS.into_iter().filter(fits).filter_map(move |separator| {
            let (_, cells) = records(line.get(..line.len().min(1 << 16))?, separator).next()?;
            Some((Table { header: Vec::new(), separator, body, lines_above }, cells))
        })
    })
}

/// Each record's place in `text`, and its cells up to the last that holds something.
fn records(text: &str, separator: u8) -> impl Iterator<Item = (usize, Vec<String>)> {
    let reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    reader.into_records().map_while(Result::ok).map(move |record| {
        let cells = record.iter().map(|cell| cell.trim().trim_matches('"'));
        let mut cells: Vec<String> =
            cells.filter(|cell| separator != b' ' || !cell.is_empty()).take(10_000).map(str::to_owned).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        (record.position().map_or(0, |position| position.byte() as usize), cells)
    })
}
