//! `windrow completions`: a script that lets a shell complete commands and flags.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Failure, Status, print};

const EXAMPLES: &str = "\
Examples:
  windrow completions bash > ~/.local/share/bash-completion/completions/windrow
  windrow completions fish > ~/.config/fish/completions/windrow.fish";

/// Print a script of completions for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "windrow", &mut script);
    print(String::from_utf8_lossy(&script).trim_end())?;
    Ok(Status::Done)
}
