//! The whole window but for its display: every system and panel runs, and nothing is rendered.

use std::time::Duration;

use bevy::prelude::*;
use bevy::time::{TimePlugin, TimeUpdateStrategy};
use bevy_egui::egui;
use bevy_prototype_lyon::prelude::ShapePlugin;

use super::document::Document;
use super::farm::LandMaterial;
use super::session::{Session, Skip};
use super::studio::Studio;
use super::{app, theme};
use crate::scene::Scene;

const FRAME_S: f64 = 1.0 / 60.0;

/// What the frame benchmark and the panels' tests drive.
pub struct Offscreen {
    pub(super) app: App,
    pub(super) ctx: egui::Context,
    /// The input of the next frame.
    pub(super) input: egui::RawInput,
    pub(super) size: egui::Vec2,
    frames: u32,
}

impl Offscreen {
    /// A window of 1280 × 720 that plays the scene in real time.
    pub fn watching(scene: Scene) -> Self {
        let mut studio = Studio::new(Document::new(scene, None));
        studio.sandbox.session.iter_mut().for_each(|session| session.pace = 0);
        Self::new(studio)
    }

    pub(super) fn new(studio: Studio) -> Self {
        let mut app = App::new();
        app.add_plugins((TaskPoolPlugin::default(), TimePlugin, TransformPlugin, AssetPlugin::default()))
            .init_asset::<Mesh>()
            .init_asset::<Image>()
            .init_asset::<ColorMaterial>()
            .init_asset::<LandMaterial>()
            .add_plugins((ShapePlugin, app::frames))
            .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f64(FRAME_S)))
            .insert_resource(studio);
        app.finish();
        app.cleanup();
        let ctx = egui::Context::default();
        theme::apply(&ctx);
        Self { app, ctx, input: default(), size: egui::vec2(1280.0, 720.0), frames: 0 }
    }

    /// A sixtieth of a second: simulates, updates the farm's picture, lays out the panels and tessellates them.
    pub fn frame(&mut self) {
        self.app.update();
        self.frames += 1;
        let input = egui::RawInput {
            screen_rect: Some(egui::Rect::from_min_size(egui::Pos2::ZERO, self.size)),
            time: Some(f64::from(self.frames) * FRAME_S),
            ..std::mem::take(&mut self.input)
        };
        let mut studio = self.app.world_mut().resource_mut::<Studio>();
        let mut output = self.ctx.run_ui(input, |ui| studio.show(ui));
        output.textures_delta.clear();
        std::hint::black_box(self.ctx.tessellate(output.shapes, output.pixels_per_point));
    }

    /// Runs on, with no frames, until that share of the crop is cut or the run ends.
    pub fn skip_to_coverage(&mut self, share: f64) {
        self.studio()
            .sandbox
            .session
            .iter_mut()
            .for_each(|session| session.skip_to(Skip::Coverage(share), Duration::MAX));
    }

    /// Goes to a moment that has been played, with no frames, and gives the time reached.
    pub fn jump_to(&mut self, time_s: f64) -> f64 {
        let Some(session) = &mut self.studio().sandbox.session else { return 0.0 };
        session.seek(time_s);
        session.go_on_seeking(|| true);
        session.simulation().time_s()
    }

    /// The memory that the run's snapshots take.
    pub fn snapshot_bytes(&mut self) -> usize {
        self.studio().sandbox.session.as_ref().map_or(0, Session::snapshot_bytes)
    }

    pub(super) fn studio(&mut self) -> &mut Studio {
        self.app.world_mut().resource_mut::<Studio>().into_inner()
    }
}
