//! What is wrong with a scene or a file, as data and as a message.

use std::fmt;

use crate::files::FileError;
use crate::geometry::Point;

const MOST_PROBLEMS_SHOWN: usize = 10;
const MOST_QUOTED_CHARS: usize = 60;

/// One mistake.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The parameter at fault, such as `robots.0.at`. Empty if it is the file as a whole.
    pub path: String,
    /// What is wrong, and what to change.
    pub message: String,
    /// Where on the map it is.
    pub place: Option<Point>,
    /// The line of the file, counted from 1.
    pub line: Option<usize>,
}

impl Problem {
    pub(crate) fn new(path: impl Into<String>, message: impl Into<String>) -> Self {
        Self { path: path.into(), message: message.into(), ..Self::default() }
    }

    pub(crate) fn at(self, place: Point) -> Self {
        Self { place: Some(place), ..self }
    }

    pub(crate) fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }
}

/// Why a scene could not be read, changed or accepted. It displays as `file:line: parameter: message`, a line a problem.
#[derive(Clone, Debug, PartialEq)]
pub struct SceneError {
    file: Option<String>,
    problems: Vec<Problem>,
    fields: Vec<FieldChoice>,
}

/// One of the fields in a file that holds several.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldChoice {
    /// Empty if the file gives none.
    pub name: String,
    pub area_m2: f64,
}

impl SceneError {
    /// Every mistake that was found: at least one.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        Problem::new("", message).into()
    }

    /// The fields to choose from, in order, if all that is wrong is that none was chosen.
    pub(crate) fn fields(&self) -> &[FieldChoice] {
        &self.fields
    }

    pub(super) fn offering(self, fields: Vec<FieldChoice>) -> Self {
        Self { fields, ..self }
    }

    pub(crate) fn unless_empty(problems: Vec<Problem>) -> Result<(), Self> {
        if problems.is_empty() { Ok(()) } else { Err(Self { file: None, problems, fields: Vec::new() }) }
    }

    pub(crate) fn in_file(self, file: impl fmt::Display) -> Self {
        Self { file: self.file.or_else(|| Some(file.to_string())), ..self }
    }

    pub(super) fn with_lines(mut self, line_of: impl Fn(&str) -> Option<usize>) -> Self {
        self.problems.iter_mut().for_each(|problem| problem.line = line_of(&problem.path));
        self
    }
}

impl From<Problem> for SceneError {
    fn from(problem: Problem) -> Self {
        Self { file: None, problems: vec![problem], fields: Vec::new() }
    }
}

impl From<FileError> for SceneError {
    fn from(error: FileError) -> Self {
        Self::new(format!("cannot read it: {}", error.cause)).in_file(error.path.display())
    }
}

impl fmt::Display for SceneError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (number, problem) in self.problems.iter().take(MOST_PROBLEMS_SHOWN).enumerate() {
            if number > 0 {
                writeln!(out)?;
            }
            match (&self.file, problem.line) {
                (Some(file), Some(line)) => write!(out, "{file}:{line}: ")?,
                (Some(file), None) => write!(out, "{file}: ")?,
                (None, Some(line)) => write!(out, "line {line}: ")?,
                (None, None) => {}
            }
            if !problem.path.is_empty() {
                write!(out, "{}: ", printable(&problem.path))?;
            }
            write!(out, "{}", problem.message)?;
        }
        for (index, field) in self.fields().iter().enumerate() {
            write!(out, "\n{index:>6}  {:>9.2} ha  {}", field.area_m2 / 1e4, printable(&field.name))?;
        }
        match self.problems.len().saturating_sub(MOST_PROBLEMS_SHOWN) {
            0 => Ok(()),
            more => write!(out, "\nand {more} more"),
        }
    }
}

impl std::error::Error for SceneError {}

/// A user's text made fit for one line of a terminal: short, and with no control characters.
pub fn printable(text: &str) -> String {
    let mut shown: String =
        text.chars().take(MOST_QUOTED_CHARS).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(MOST_QUOTED_CHARS).is_some() {
        shown.push('…');
    }
    shown
}

/// The end of a message about an unknown name: the known name that was probably meant, or else all of them.
pub fn suggestion(found: &str, known: &[&str]) -> String {
    let found = printable(found).to_lowercase();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        // A name typed without its unit is the commonest slip.
        if name.starts_with(&format!("{found}_")) {
            0.99
        } else {
            strsim::normalized_damerau_levenshtein(&found, &name)
        }
    };
    match known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(name) if likeness(name) >= 0.55 => format!("did you mean `{name}`?"),
        Some(_) => format!("use one of {}", known.join(", ")),
        None => "nothing belongs here".to_owned(),
    }
}
