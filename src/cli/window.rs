//! `windrow [SCENE]`: the window.

use super::scene_args::SceneArgs;
use super::{Failure, Status};

const INSTEAD: &str = "`windrow run SCENE` runs a scene without one";

#[cfg(feature = "gui")]
pub(super) fn run(scene: Option<SceneArgs>) -> Result<Status, Failure> {
    use crate::ui::{self, Source};

    let opened = |SceneArgs { scene: path, overrides }| {
        let options = overrides.import_options(None, None);
        let source = Source { path, options, adjust: std::sync::Arc::new(move |draft| overrides.apply(draft)) };
        match if ui::has_display() { source.open() } else { source.load() } {
            Err(error) if error.fields().is_empty() || !ui::has_display() => Err(error),
            loaded => Ok((loaded, source)),
        }
    };
    // A misspelt command arrives here as a scene, and is told of first.
    let scene = scene.map(opened).transpose()?;
    if !ui::has_display() {
        return Err(Failure(format!("there is no display to open a window on; {INSTEAD}")));
    }
    ui::open(scene).map_err(|cause| Failure(format!("the window could not be shown ({cause}); {INSTEAD}")))?;
    Ok(Status::Done)
}

#[cfg(not(feature = "gui"))]
pub(super) fn run(scene: Option<SceneArgs>) -> Result<Status, Failure> {
    // A misspelt command arrives here as a scene, and is told of first.
    scene.as_ref().map(SceneArgs::load).transpose()?;
    Err(Failure(format!("this build has no window (the feature `gui`); {INSTEAD}")))
}
