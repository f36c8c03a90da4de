//! Numbers as people and spreadsheets write them.

/// What may part thousands and is never a decimal mark. The last is a legacy code page's no-break space, read as UTF-8.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\'', '’', char::REPLACEMENT_CHARACTER];
const MARKS: [char; 2] = ['.', ','];

/// A finite number, with a decimal point or comma.
pub fn number(text: &str) -> Option<f64> {
    let text = text.trim().trim_end_matches(['°', char::REPLACEMENT_CHARACTER]);
    let typed = || text.replace(',', ".").replace('−', "-").parse().ok();
    text.parse().ok().or_else(typed).filter(|number: &f64| number.is_finite())
}

/// A number whose thousands are set apart in a way that leaves no doubt, such as `1,200.5`, `1.200.000` or `1 200`.
pub fn grouped_number(text: &str) -> Option<f64> {
    number(&text.replace(thousands_mark(text)?, ""))
}

fn unsigned(text: &str) -> &str {
    text.trim_start_matches(['-', '−', '+'])
}

fn thousands_mark(text: &str) -> Option<char> {
    let digits = unsigned(text);
    let mark = digits.chars().find(|c| !c.is_ascii_digit())?;
    let (whole, has_decimals) = match digits.split_once(|c| c != mark && MARKS.contains(&c)) {
        Some((whole, decimals)) => (whole, are_digits(decimals, 1..=usize::MAX)),
        None => (digits, false),
    };
    let is_certain =
        SPACERS.contains(&mark) || MARKS.contains(&mark) && (has_decimals || whole.matches(mark).count() > 1);
    (is_certain && is_in_threes(whole, mark)).then_some(mark)
}

fn are_digits(text: &str, count: std::ops::RangeInclusive<usize>) -> bool {
    count.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_in_threes(text: &str, mark: char) -> bool {
    unsigned(text).split_once(mark).is_some_and(|(first, rest)| {
        are_digits(first, 1..=3) && !first.starts_with('0') && rest.split(mark).all(|group| are_digits(group, 3..=3))
    })
}

/// The mark of a cell such as `1.200` or `1,200`, which by itself could set apart either thousands or decimals.
pub fn open_mark(cell: &str) -> Option<char> {
    MARKS.into_iter().find(|&mark| is_in_threes(cell, mark) && cell.matches(mark).count() == 1)
}

/// What a table's cells tell of how it uses points and commas.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    has_decimal_points: bool,
    has_decimal_commas: bool,
    /// Such as `800`. A program that always writes three decimals writes none of these.
    has_short_whole_numbers: bool,
}

/// What an [`open_mark`] sets apart.
pub enum Meaning {
    Decimals,
    Thousands,
    Either,
}

impl Marks {
    pub fn with(self, cell: &str) -> Self {
        let decimal_mark = match thousands_mark(cell) {
            Some('.') => Some(','),
            Some(',') => Some('.'),
            spacer if open_mark(cell).is_none() && (spacer.is_some() || number(cell).is_some()) => {
                cell.chars().find(|c| MARKS.contains(c))
            }
            _ => None,
        };
        Self {
            has_decimal_points: self.has_decimal_points || decimal_mark == Some('.'),
            has_decimal_commas: self.has_decimal_commas || decimal_mark == Some(','),
            has_short_whole_numbers: self.has_short_whole_numbers || are_digits(unsigned(cell), 1..=3),
        }
    }

    /// These, or if they show no decimal mark, with the one that `others` show.
    pub fn or(self, others: Self) -> Self {
        let shown = if self.has_decimal_points || self.has_decimal_commas { self } else { others };
        Self { has_short_whole_numbers: self.has_short_whole_numbers, ..shown }
    }

    pub fn meaning(self, mark: char, separator: u8) -> Meaning {
        match (self.has_decimal_points, self.has_decimal_commas, mark) {
            (true, true, _) => Meaning::Either,
            (true, false, '.') | (false, true, ',') => Meaning::Decimals,
            (true, false, _) | (false, true, _) => Meaning::Thousands,
            // Spreadsheets with decimal commas separate values by semicolons or tabs.
            (false, false, '.') if !b";\t".contains(&separator) => Meaning::Decimals,
            (false, false, _) if separator == b',' || self.has_short_whole_numbers => Meaning::Either,
            (false, false, _) => Meaning::Decimals,
        }
    }
}
