//! `windrow parameters`: what `--set` and `--sweep` can change.

use super::{Failure, Status, print};
use crate::scene::{Kind, PARAMETERS, Parameter, is_live, printable};

const EXAMPLES: &str = "\
Examples:
  windrow parameters
  windrow parameters battery";

/// List a scene's parameters, with their defaults and ranges
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Only those with this in their path or description
    word: Option<String>,
    /// Print them as the manual's table
    #[arg(long)]
    markdown: bool,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let word = args.word.as_deref().unwrap_or_default().to_lowercase();
    let has_word = |text: &str| text.to_lowercase().contains(&word);
    let found = PARAMETERS.iter().filter(|parameter| has_word(parameter.path) || has_word(&parameter.help()));
    let entries: Vec<String> = found.map(if args.markdown { table_row } else { paragraph }).collect();
    if entries.is_empty() {
        return Err(Failure(format!("no parameter mentions `{}`; leave it out to list all", printable(&word))));
    }
    if args.markdown {
        print("| Path | Default | Values | Live | Meaning |\n|---|---|---|---|---|")?;
    }
    print(entries.join("\n"))?;
    Ok(Status::Done)
}

fn paragraph(parameter: &Parameter) -> String {
    let default = default_of(parameter).map(|value| format!(" = {value}")).unwrap_or_default();
    format!("{}{default}  ({})\n    {}", parameter.path, values(parameter), parameter.help())
}

fn table_row(parameter: &Parameter) -> String {
    let (path, help) = (parameter.path, parameter.help());
    let default = default_of(parameter).map(|value| format!("`{value}`")).unwrap_or_default();
    format!("| `{path}` | {default} | {} | {} | {help} |", values(parameter), if is_live(path) { "yes" } else { "" })
}

fn default_of(parameter: &Parameter) -> Option<String> {
    parameter.default_value().filter(|value| value != "\"\"")
}

fn values(parameter: &Parameter) -> String {
    let space = if matches!(parameter.unit, "" | "°") { "" } else { " " };
    let values = match parameter.kind {
        Kind::Number(least, most) => format!("{least} to {most}{space}{}", parameter.unit),
        Kind::Integer(least, u64::MAX) => format!("{least} or more"),
        Kind::Integer(least, most) => format!("{least} to {most}"),
        Kind::Bool => "true, false".to_owned(),
        Kind::Choice(names) => names().join(", "),
        Kind::Text => "text".to_owned(),
    };
    if parameter.optional { values + ", or None" } else { values }
}
