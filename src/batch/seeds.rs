//! A list of seeds, as in `1-100` or `3,7,20-29`.

use std::fmt::{self, Display};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::MOST_RUNS;
use crate::scene::printable;

/// In rising order, and each once.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Seeds(Vec<u64>);

impl Seeds {
    pub fn all(&self) -> &[u64] {
        &self.0
    }
}

impl FromStr for Seeds {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut seeds = Vec::new();
        for part in text.split(',') {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let (Ok(first), Ok(last)) = (first.trim().parse::<u64>(), last.trim().parse::<u64>()) else {
                return Err(format!("`{}` is no seed or range; write 1-100 or 3,7,20-29", printable(part)));
            };
            if last < first {
                return Err(format!("{first}-{last} runs backwards; write {last}-{first}"));
            }
            if last - first >= (MOST_RUNS - seeds.len()) as u64 {
                return Err(format!("that is more than the limit of {MOST_RUNS} runs"));
            }
            seeds.extend(first..=last);
        }
        seeds.sort_unstable();
        seeds.dedup();
        Ok(Self(seeds))
    }
}

impl Display for Seeds {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&ranges(&self.0))
    }
}

impl TryFrom<String> for Seeds {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Seeds> for String {
    fn from(seeds: Seeds) -> Self {
        seeds.to_string()
    }
}

/// Rising seeds, written as `--seeds` takes them.
pub fn ranges(seeds: &[u64]) -> String {
    let written = seeds.chunk_by(|a, b| b - a == 1).map(|range| match range {
        [first, .., last] => format!("{first}-{last}"),
        _ => range[0].to_string(),
    });
    written.collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_seed_is_run_twice() {
        assert_eq!("9, 1-3,2-5,7,9".parse::<Seeds>().unwrap().to_string(), "1-5,7,9");
    }

    #[test]
    fn a_list_that_cannot_be_run_is_refused() {
        for text in ["", "1-", "-1", "a", "5-2", "1.5", "1,,2", "0-18446744073709551615", "1-4000000,1-4000000"] {
            assert!(text.parse::<Seeds>().is_err(), "{text}");
        }
    }
}
