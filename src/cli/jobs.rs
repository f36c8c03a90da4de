//! `--jobs`, for the commands that do many runs.

use crate::batch::parallel;

#[derive(clap::Args)]
pub struct Jobs {
    /// How many runs to do at once; it changes no result [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
}

impl Jobs {
    pub fn asked(&self) -> Option<usize> {
        self.jobs.map(usize::from)
    }

    pub fn count(&self) -> usize {
        self.asked().unwrap_or_else(parallel::cores)
    }
}
