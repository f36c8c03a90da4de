//! The scenes that are built into the program, so that an installed copy needs no files.

macro_rules! scenes {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../scenes/", $name, ".ron")))),*]
    };
}

/// Each scene's name, which is that of its file in `scenes/`, and its RON text.
pub const SCENES: &[(&str, &str)] = scenes![
    "meadow",
    "patch",
    "gate",
    "mixed",
    "bad-day",
    "yard",
    "papers/wall",
    "papers/mission",
    "papers/obstacles",
    "papers/lobby"
];

pub fn text(name: &str) -> Option<&'static str> {
    SCENES.iter().find(|scene| scene.0 == name).map(|scene| scene.1)
}
