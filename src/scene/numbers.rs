//! Numbers as people and spreadsheets write them.

/// What may part thousands and is never a decimal mark.
const SPACERS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// A finite number, with a decimal point or comma.
pub fn number(text: &str) -> Option<f64> {
    let text = text.trim().trim_end_matches('°');
    let typed = || text.replace(',', ".").replace('−', "-").parse().ok();
    text.parse().ok().or_else(typed).filter(|number: &f64| number.is_finite())
}

/// A number whose thousands are set apart in a way that leaves no doubt, such as `1,200.5`, `1.200,5` or `1 200`.
pub fn grouped_number(text: &str) -> Option<f64> {
    number(&text.replace(thousands_mark(text)?, ""))
}

fn thousands_mark(text: &str) -> Option<char> {
    let digits = text.trim_start_matches(['-', '−', '+']);
    let mark = digits.chars().find(|c| !c.is_ascii_digit())?;
    let (whole, has_decimals) = match digits.split_once(|c| c != mark && ['.', ','].contains(&c)) {
        Some((whole, decimals)) => (whole, are_digits(decimals, 1..=usize::MAX)),
        None => (digits, false),
    };
    let is_certain = SPACERS.contains(&mark) || ['.', ','].contains(&mark) && has_decimals;
    (is_certain && is_in_threes(whole, mark)).then_some(mark)
}

fn are_digits(text: &str, count: std::ops::RangeInclusive<usize>) -> bool {
    count.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_in_threes(text: &str, mark: char) -> bool {
    text.trim_start_matches(['-', '−', '+']).split_once(mark).is_some_and(|(first, rest)| {
        are_digits(first, 1..=3) && !first.starts_with('0') && rest.split(mark).all(|group| are_digits(group, 3..=3))
    })
}

/// What a table's cells tell of how it uses points and commas.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    thousands: Option<char>,
    has_decimal_commas: bool,
}

impl Marks {
    pub fn with(self, cell: &str) -> Self {
        let has_decimal_comma = cell.contains(',') && !is_in_threes(cell, ',') && number(cell).is_some();
        Self {
            thousands: self.thousands.or_else(|| thousands_mark(cell).filter(|mark| !SPACERS.contains(mark))),
            has_decimal_commas: self.has_decimal_commas || has_decimal_comma,
        }
    }

    /// Whether a cell such as `1,200` could as well be a thousand times larger than [`number`] makes it.
    pub fn leave_in_doubt(self, cell: &str, separator: u8) -> bool {
        let comma = (separator == b',' && !self.has_decimal_commas).then_some(',');
        self.thousands.into_iter().chain(comma).any(|mark| is_in_threes(cell, mark))
    }
}
