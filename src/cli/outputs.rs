//! The files that one command writes. None takes its name until all are complete.

use std::io::{self, Write};
use std::path::{self, PathBuf};

use super::Failure;
use crate::files::{self, Output};

/// Opens those that are asked for, so that a place that cannot be written to is found before the work and not after.
pub fn create<const N: usize>(
    inputs: &[&PathBuf],
    paths: [&Option<PathBuf>; N],
) -> Result<[Option<Output>; N], Failure> {
    let mut outputs = [const { None }; N];
    for (index, path) in paths.iter().enumerate().filter_map(|(index, path)| Some((index, path.as_ref()?))) {
        if inputs.iter().any(|input| files::is_same_file(input, path)) {
            return Err(Failure(format!("{} is a file to read; give the output another name", path.display())));
        }
        let is_same = |other: &PathBuf| {
            files::is_same_file(other, path)
                || !path.exists() && path::absolute(other).ok() == path::absolute(path).ok()
        };
        if paths[..index].iter().copied().flatten().any(is_same) {
            return Err(Failure(format!("{} is named for two outputs; give each its own file", path.display())));
        }
        outputs[index] = Some(Output::create(path)?);
    }
    Ok(outputs)
}

/// Fills the output, if it was asked for.
pub fn write(output: &mut Option<Output>, fill: impl FnOnce(&mut Output) -> io::Result<()>) -> Result<(), Failure> {
    let Some(output) = output else { return Ok(()) };
    Ok(fill(output).and_then(|()| output.flush()).map_err(|cause| output.error(cause))?)
}

pub fn commit<const N: usize>(outputs: [Option<Output>; N]) -> Result<(), Failure> {
    Ok(outputs.into_iter().flatten().try_for_each(Output::commit)?)
}
