//! The open scene and its run, and whether the two still agree.

use super::document::Document;
use super::inspector::Edit;
use super::session::{Later, Session};
use crate::scene::{Action, SceneError, is_live};

pub struct Sandbox {
    pub document: Document,
    /// The run. There is none while the scene cannot be run.
    pub session: Option<Session>,
    /// The document's revision that the run stands for.
    running_revision: u64,
}

impl Sandbox {
    pub fn new(document: Document) -> Self {
        Self { document, session: None, running_revision: 0 }
    }

    /// Whether the run is of the scene as it now stands.
    pub fn is_run_current(&self) -> bool {
        self.session.is_some() && self.running_revision == self.document.revision()
    }

    pub fn has_unsaved_work(&self) -> bool {
        self.document.is_edited() || self.session.as_ref().is_some_and(Session::has_unsaved_events)
    }

    pub fn next_seed(&self) -> Option<u64> {
        self.session.as_ref().map(|session| session.seed().wrapping_add(1))
    }

    /// Starts the scene afresh, with the same seed unless another is given.
    pub fn restart(&mut self, seed: Option<u64>) -> Result<(), SceneError> {
        let scene = self.document.scene();
        let last = self.session.as_ref().filter(|last| last.start().seed == scene.seed);
        let seed = seed.or(last.map(Session::seed)).or(scene.seed).unwrap_or(1);
        let mut session = Session::new(scene, seed)?;
        if let Some(last) = &self.session {
            session.pace = last.pace;
        }
        self.session = Some(session);
        self.running_revision = self.document.revision();
        Ok(())
    }

    /// Changes the scene, and the run as well where it can take the change. An edit that is not valid changes nothing.
    pub fn apply(&mut self, Edit { path, value }: Edit, later: Later) -> Result<(), SceneError> {
        let was_current = self.is_run_current();
        let mut scene = self.document.scene().clone();
        let Some(session) = self.session.as_mut().filter(|session| is_live(&path) && !session.is_over()) else {
            scene.set(&path, &value)?;
            scene.validate()?;
            self.document.replace(scene);
            return Ok(());
        };
        session.simulation().scene().clone().set_live(&path, &value)?;
        // During a run, `charge` is the level now, which says nothing of the next start.
        if !path.ends_with(".battery.charge") {
            scene.set_live(&path, &value)?;
        }
        session.command(Action::Set { path, value }, later)?;
        self.document.replace(scene);
        if was_current {
            self.running_revision = self.document.revision();
        }
        Ok(())
    }
}
