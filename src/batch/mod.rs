//! Many runs: seeds and sweeps, their statistics and report, shards and Slurm, and fleet sizing.

mod digest;
pub mod parallel;
mod record;
mod trial;

pub use digest::{Digest, METRICS, Metric, Rate, failures};
pub use record::Record;
pub use trial::Trial;
