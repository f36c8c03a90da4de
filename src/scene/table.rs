//! Columns of numbers from a CSV file, as people and spreadsheets save it.

use super::error::printable;
use super::{Problem, SceneError};

/// How far down the header may be, under titles and notes.
const MOST_TITLE_LINES: usize = 50;
const MOST_CELLS: usize = 10_000_000;
/// In the order in which they are tried: a file with semicolons may hold decimal commas too.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];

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

    /// The rows that hold something, less any repeats of the header.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row, SceneError>> {
        let is_too_large = self.body.matches(char::from(self.separator)).count() > MOST_CELLS;
        let refusal =
            is_too_large.then(|| Err(SceneError::new(format!("it has more than the limit of {MOST_CELLS} cells"))));
        let (mut counted, mut line) = (0, self.lines_above + 1);
        let rows = records(if is_too_large { "" } else { self.body }, self.separator).filter_map(move |(offset, cells)| {
            // The reader counts the blank lines before a record as part of it.
            let blank = self.body.as_bytes()[offset..].iter().take_while(|&&byte| byte == b'\n').count();
            line += self.body.as_bytes()[counted..offset + blank].iter().filter(|&&byte| byte == b'\n').count();
            counted = offset + blank;
            let row = Row { line, cells };
            let is_header = || row.cells.iter().map(|cell| plain_name(cell)).eq(self.header.iter().cloned());
            if row.cells.first().is_none_or(|first| first.starts_with('#')) || is_header() {
                return None;
            }
            if !self.header.is_empty() && row.cells.len() > self.header.len() {
                let message = format!(
                    "this row has {} values and the header has {}; with decimal commas, separate values by semicolons",
                    row.cells.len(),
                    self.header.len()
                );
                return Some(Err(Problem::new("", message).on_line(row.line).into()));
            }
            Some(Ok(row))
});
        refusal.into_iter().chain(rows)
    }
}

impl Row {
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn number(&self, column: usize, name: &str) -> Result<f64, SceneError> {
        number(self.text(column)).ok_or_else(|| {
            let message = match self.text(column) {
                "" => "the value is missing".to_owned(),
                text => format!("`{}` is not a number such as 12.5", printable(text)),
            };
            Problem::new(name, message).on_line(self.line).into()
        })
    }
}

/// The first of `header`'s columns that has one of `names`, the earlier names first.
pub fn column(header: &[String], names: &[impl AsRef<str>]) -> Option<usize> {
    names.iter().find_map(|name| header.iter().position(|each| each == name.as_ref()))
}

/// A finite number, with a decimal point or comma.
pub fn number(text: &str) -> Option<f64> {
    let text = text.trim().trim_end_matches('°');
    let typed = || text.replace(',', ".").replace('−', "-").parse().ok();
    text.parse().ok().or_else(typed).filter(|number: &f64| number.is_finite())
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
