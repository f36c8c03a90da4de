//! The files that one command writes. None takes its name until all are complete.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{Failure, note, print};
use crate::files::{self, Kind, Output};

/// An output that a command offers, with its path if it was asked for.
pub type Wanted<'a> = (&'a Option<PathBuf>, Kind);

/// Where a command's own summary goes: to standard output, unless one of its files does.
#[derive(Clone, Copy)]
pub struct Console {
    is_taken: bool,
}

impl Console {
    pub fn beside(wanted: &[Wanted], json: bool) -> Result<Self, Failure> {
        match wanted.iter().flat_map(|(path, _)| *path).find(|path| files::is_standard_output(path)) {
            Some(path) if json => Err(Failure(format!(
                "{} is standard output, which --json needs for itself; name a file, or leave out --json",
                path.display()
            ))),
            taken => Ok(Self { is_taken: taken.is_some() }),
        }
    }

    pub fn for_output(path: &Path) -> Self {
        Self { is_taken: files::is_standard_output(path) }
    }

    pub fn print(self, summary: impl Display) -> Result<(), Failure> {
        if !self.is_taken {
            return print(summary);
        }
        note(summary);
        Ok(())
    }
}

/// Opens those that are asked for, so that a place that cannot be written to is found before the work and not after.
pub fn create<const N: usize>(inputs: &[&PathBuf], wanted: [Wanted; N]) -> Result<[Option<Output>; N], Failure> {
    let mut outputs = [const { None }; N];
    for (index, &(path, kind)) in wanted.iter().enumerate() {
        let Some(path) = path else { continue };
        if wanted[..index].iter().flat_map(|(other, _)| *other).any(|other| files::is_same_output(other, path)) {
            return Err(Failure(format!("{} is named for two outputs; give each its own file", path.display())));
        }
        outputs[index] = Some(create_one(inputs, path, kind)?);
    }
    Ok(outputs)
}

pub fn create_one(inputs: &[&PathBuf], path: &Path, kind: Kind) -> Result<Output, Failure> {
    if inputs.iter().any(|input| files::is_same_file(input, path)) {
        return Err(Failure(format!("{} is a file to read; give the output another name", path.display())));
    }
    Ok(Output::create(path, kind)?)
}

/// Fills the output, if it was asked for.
pub fn write(output: &mut Option<Output>, fill: impl FnOnce(&mut Output) -> io::Result<()>) -> Result<(), Failure> {
    let Some(output) = output else { return Ok(()) };
    Ok(fill(output).and_then(|()| output.flush()).map_err(|cause| output.error(cause))?)
}

pub fn commit<const N: usize>(outputs: [Option<Output>; N]) -> Result<(), Failure> {
    Ok(Output::commit_all(outputs.into_iter().flatten().collect(), Vec::new())?)
}
