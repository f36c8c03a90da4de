mod settings;
pub use settings::{PolicyKind, PolicySettings, Task};
