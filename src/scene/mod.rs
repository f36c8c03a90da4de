//! Scenes: the RON schema, reading and writing, validation, overrides and import.

pub mod builtin;
mod comments;
mod earth;
mod error;
mod event;
mod field;
pub mod import;
pub mod limits;
mod load;
pub mod measured;
mod numbers;
mod outline;
mod overrides;
mod parameters;
mod placement;
mod prices;
mod queries;
mod readers;
pub mod rings;
mod robot;
mod schema;
mod site;
mod table;
#[cfg(test)]
pub(crate) mod tests;
mod text;
mod tree;
mod validate;
mod version;
mod walker;

pub use error::{Problem, SceneError, printable, suggestion};
pub use event::{Action, Event};
pub use field::Field;
pub use load::{Draft, Loaded};
pub use parameters::{Kind, PARAMETERS, Parameter, is_live};
pub use placement::{FleetSize, WHEAT_KG_PER_M2};
pub use prices::Prices;
pub use queries::read_queries;
pub use readers::Change;
pub use robot::Robot;
pub use schema::{Charger, Depot, Origin, Scene, Spread};
pub(crate) use site::Site;
pub use text::{from_ron, from_ron_file, stated_version, to_line, to_page};
pub use version::{SCENE_VERSION, Version};
pub use walker::Walker;
