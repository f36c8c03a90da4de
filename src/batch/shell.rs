//! Commands for people to paste.

/// The words as one line that a POSIX shell takes apart into exactly those words.
pub fn command_line(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    words.into_iter().map(|word| quoted(word.as_ref())).collect::<Vec<_>>().join(" ")
}

fn quoted(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_-.,/=:+@%".contains(letter);
    if word.chars().all(is_plain) && !word.is_empty() && !word.starts_with('=') {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_shell_gives_back_the_same_words() {
        let words = ["plain", "", "two words", "robots.*.at=(1, 2)", "it's", "$(echo x)`echo y`;&", "~", "a\nb\\"];
        let line = format!("printf '%s|' {}", command_line(words));
        let printed = std::process::Command::new("sh").args(["-c", &line]).output().unwrap().stdout;
        assert_eq!(String::from_utf8(printed).unwrap(), words.join("|") + "|");
    }
}
