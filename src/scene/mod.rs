//! Scenes: the RON schema, reading and writing, validation, overrides and import.

mod schema;

pub use schema::{Action, Charger, Event, Field, Origin, Robot, SCENE_VERSION, Scene, Spread};
