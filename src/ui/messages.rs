//! The library's messages in the window's words. They are written for someone at a terminal, with a file to edit.

use super::inspector::label;
use crate::scene::{PARAMETERS, Parameter};

const LISTS: [&str; 6] = ["robots", "chargers", "depots", "obstacles", "fields", "events"];

/// Leaves out the advice that needs a flag or a file's syntax, and names parameters as the inspector does.
/// What is said of a line in a file stays as it is, since that is mended in the file.
pub fn plain(message: &str) -> String {
    let lines = message.lines().map(|line| if cites_a_line(line) { line.to_owned() } else { plain_line(line) });
    lines.collect::<Vec<_>>().join("\n")
}

fn cites_a_line(line: &str) -> bool {
    let (place, _) = line.split_once(": ").unwrap_or_default();
    place.rsplit_once(':').is_some_and(|(_, number)| number.parse::<usize>().is_ok())
}

fn plain_line(line: &str) -> String {
    let clauses = line.split("; ").map(without_asides).enumerate().filter_map(|(number, clause)| {
        // The first clause gives the cause, and stays. Another stays if only its last alternative has to go.
        let end = clause.rfind(if number == 0 { ", " } else { ", or " }).unwrap_or(clause.len());
        let is_cut = needs_a_terminal(&clause[end..]) && !needs_a_terminal(&clause[..end]);
        let kept = if is_cut { &clause[..end] } else { &clause };
        (number == 0 || !needs_a_terminal(kept)).then(|| kept.to_owned())
    });
    let text = clauses.collect::<Vec<_>>().join("; ");
    let parts = text.split('`').enumerate().map(|(number, part)| match number % 2 {
        0 => part.split(' ').map(word_in_words).collect::<Vec<_>>().join(" "),
        _ => name_in_words(part),
    });
    parts.collect()
}

/// Drops a flag or a parameter's key in brackets.
fn without_asides(clause: &str) -> String {
    let is_key = |aside: &str| PARAMETERS.iter().any(|parameter| aside == format!("`{}`", parameter.name()));
    let mut parts = clause.split(" (");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |text, part| match part.split_once(')') {
        Some((aside, after)) if aside.starts_with("--") || is_key(aside) => text + after,
        _ => text + " (" + part,
    })
}

fn needs_a_terminal(clause: &str) -> bool {
    let is_flag = |word: &str| word.trim_start_matches(['(', '`']).starts_with("--");
    let is_syntax = |quoted: &str| quoted.contains(": ") || quoted.starts_with("windrow ");
    clause.split(' ').any(is_flag) || clause.split('`').skip(1).step_by(2).any(is_syntax)
}

fn word_in_words(word: &str) -> String {
    let path = word.trim_end_matches([':', ';', ',', '.']);
    path_in_words(path).map_or(word.to_owned(), |words| words + &word[path.len()..])
}

/// For what stood in backticks: a path, the end of one, a key with its syntax, or something else that is quoted.
fn name_in_words(name: &str) -> String {
    let name = name.split_once(": ").map_or(name, |(key, _)| key);
    let last = name.rsplit('.').next().unwrap_or(name);
    let parameter = PARAMETERS.iter().find(|parameter| parameter.name() == last);
    let words = path_in_words(name).or_else(|| Some(format!("“{}”", label(parameter?))));
    words.unwrap_or_else(|| name.to_owned())
}

/// `robots.2.policy.charge_to` as `robot 2, policy, charge to`.
fn path_in_words(path: &str) -> Option<String> {
    let (first, rest) = path.split_once('.')?;
    let (member, after_member) = rest.split_once('.').unwrap_or((rest, ""));
    let parameter = Parameter::at(path);
    let (subject, rest) = match LISTS.contains(&first) {
        true if member == "*" => (format!("all {first}"), after_member),
        true => (format!("{} {}", first.trim_end_matches('s'), member.parse::<usize>().ok()?), after_member),
        false if parameter.is_some() || (first == "field" && ["boundary", "bare"].contains(&member)) => {
            (first.to_owned(), rest)
        }
        false => return None,
    };
    let mut names: Vec<_> = rest.split('.').filter(|name| !["", "at"].contains(name)).map(str::to_owned).collect();
    if let (Some(parameter), Some(last)) = (parameter, names.last_mut()) {
        *last = label(parameter).to_lowercase();
    }
    Some([vec![subject], names].concat().join(", "))
}

#[cfg(test)]
mod tests {
    use super::plain;

    #[test]
    fn flags_and_syntax_go_and_the_cause_stays() {
        for (message, expected) in [
            ("the yard is at 5, 52; --gate X,Y moves it", "the yard is at 5, 52"),
            ("it has no area; check its units (--crs)", "it has no area; check its units"),
            ("its axes seem swapped, which --swap-axes mends; for metres give --crs local", "its axes seem swapped"),
            ("robots.1.hopper: it needs a depot; add `depots: []`", "robot 1, hopper: it needs a depot"),
            ("field.headland_m: no crop; lower `headland_m`", "field, headland: no crop; lower “Headland”"),
            ("it is in the crop; move it, or set `trampling: false`", "it is in the crop; move it"),
            ("a cart needs a `hopper: (capacity_kg: …, unload_kg_per_s: …)`", "a cart needs a hopper"),
            ("It is at (1, 2). Time is up (`time_limit_h`).", "It is at (1, 2). Time is up."),
            ("it overlaps robots.2; move it", "it overlaps robot 2; move it"),
            ("Saved /farm/robots.1.ron", "Saved /farm/robots.1.ron"),
            ("Saved field.ron", "Saved field.ron"),
            ("farm.ron:7: add `version: 2,`", "farm.ron:7: add `version: 2,`"),
        ] {
            assert_eq!(plain(message), expected);
        }
    }
}
