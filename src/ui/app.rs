//! The Bevy application: the window itself, and what only a real window can do.

use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::time::Duration;

use bevy::asset::AssetEventSystems;
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::window::{PrimaryWindow, WindowCloseRequested, WindowResizeConstraints};
use bevy_egui::{EguiContexts, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass, egui};
use bevy_prototype_lyon::prelude::ShapePlugin;

use super::document::{Document, Source};
use super::game::{self, Game};
use super::outline::{self, Outline};
use super::request::{Intent, Request, Screen};
use super::session::Skip;
use super::studio::Studio;
use super::{editor, farm, fonts, theme};
use crate::game::SavedGame;
use crate::game::campaign::Found;
use crate::scene::{Loaded, SceneError, builtin};

/// With no scene named, the window opens with this share of the crop cut.
const OPENING_COVERAGE: f64 = 0.3;
/// A slow computer opens the window after this long, and cuts the rest in view.
const LONGEST_OPENING: Duration = Duration::from_secs(2);

/// Whether there is a screen to open a window on. Winit panics if there is none.
pub fn has_display() -> bool {
    let is_set = |variable| std::env::var_os(variable).is_some_and(|name| !name.is_empty());
    cfg!(any(target_os = "macos", not(unix)))
        || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}

/// Opens the window on a scene, or else on the first built-in one, and returns when it is closed.
/// An error, such as that of a file with several fields, is put to the user as a question.
pub fn open(scene: Option<(Result<Loaded, SceneError>, Source)>) -> Result<(), String> {
    run(studio_for(scene))
}

/// Shows the window in the web page, on whatever the page's link carries.
#[cfg(target_family = "wasm")]
pub fn open_in_page() {
    let mut studio = studio_for(None);
    let opened = super::link::open(&mut studio, std::path::Path::new(""));
    studio.notices.report(opened);
    let mut app = build(studio);
    // A page cannot go on after a panic, but it can hand over the scene.
    panic::set_hook(Box::new(|panic| crate::browser::crashed(&panic.to_string())));
    app.add_systems(Last, super::page::exchange).run();
}

fn studio_for(scene: Option<(Result<Loaded, SceneError>, Source)>) -> Studio {
    let mut studio = match scene {
        Some((Err(error), source)) => {
            let mut studio = showcase();
            studio.files.ask_about(error, source);
            studio
        }
        Some((Ok(loaded), source)) => {
            let mut studio = Studio::new(Document::new(loaded.scene, Some(source)).with_text(loaded.text));
            loaded.warnings.iter().for_each(|warning| studio.notices.tell(warning));
            studio
        }
        None => showcase(),
    };
    studio.game = Game::new(SavedGame::of_this_user());
    studio
}

/// Opens the window on a level of the game, or else on the list of levels.
pub fn play(level: Option<Found>) -> Result<(), String> {
    let mut studio = first_scene();
    studio.game = Game::new(SavedGame::of_this_user());
    studio.go_to(Screen::Game);
    level.into_iter().for_each(|level| game::open(&mut studio.game, &mut studio.camera, level, None));
    run(studio)
}

fn run(studio: Studio) -> Result<(), String> {
    let exit = without_panicking(|| build(studio))?.run();
    if exit.is_success() { Ok(()) } else { Err("drawing failed".to_owned()) }
}

/// Bevy panics when the display does not answer, or has no graphics driver. This makes that an error.
fn without_panicking(work: impl FnOnce() -> App) -> Result<App, String> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    panic::set_hook(hook);
    outcome.map_err(|cause| {
        let text = cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref::<&str>().copied());
        text.unwrap_or("no cause is known").to_owned()
    })
}

fn build(studio: Studio) -> App {
    let mut window = Window {
        title: studio.title(),
        name: Some("windrow".to_owned()),
        canvas: Some("#windrow".to_owned()),
        fit_canvas_to_parent: true,
        // The page decides which keys are the browser's, so that reloading and pasting still work.
        prevent_default_event_handling: false,
        resolution: (1280, 720).into(),
        resize_constraints: WindowResizeConstraints { min_width: 960.0, min_height: 600.0, ..default() },
        ..default()
    };
    window.set_maximized(true);
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() })
        .set(LogPlugin { level: Level::ERROR, ..default() });
    // Drawing a frame while the next is made would show every click a frame later.
    #[cfg(not(target_family = "wasm"))]
    let plugins = plugins.disable::<bevy::render::pipelined_rendering::PipelinedRenderingPlugin>();
    let mut app = App::new();
    app.add_plugins((plugins, ShapePlugin, EguiPlugin::default(), farm::land_plugin, frames))
        .insert_resource(studio)
        .insert_resource(ClearColor(Color::srgb_u8(0x5f, 0x8a, 0x48)))
        // Otherwise a letter that is new to the font's texture is missing for a frame.
        .configure_sets(PostUpdate, EguiPostUpdateSet::PostProcessOutput.before(AssetEventSystems))
        .add_systems(Update, (close, retitle, photograph))
        .add_systems(EguiPrimaryContextPass, show);
    app
}

/// What happens in every frame, with or without a display.
pub fn frames(app: &mut App) {
    let spawn_camera = |mut commands: Commands| _ = commands.spawn((Camera2d, Tonemapping::None));
    let advance = |mut studio: ResMut<Studio>, time: Res<Time>| studio.advance(time.delta_secs_f64());
    app.add_systems(Startup, spawn_camera).add_systems(Update, (advance, farm::systems::<Studio>()).chain());
}

fn first_scene() -> Studio {
    let source = builtin::SCENES.first().map(|scene| Source::at(scene.0));
    let loaded = source.as_ref().and_then(|source| source.load().ok());
    let (scene, text) = loaded.map_or_else(|| (editor::new_scene(), None), |loaded| (loaded.scene, loaded.text));
    Studio::new(Document::new(scene, source).with_text(text))
}

fn showcase() -> Studio {
    let mut studio = first_scene();
    studio
        .sandbox
        .session
        .iter_mut()
        .for_each(|session| session.skip_to(Skip::Coverage(OPENING_COVERAGE), LONGEST_OPENING));
    studio.notices.tell("Click a robot to see what it is thinking. Drag to pan, scroll to zoom, F1 for keys.");
    studio
}

fn show(mut contexts: EguiContexts, mut studio: ResMut<Studio>, mut is_set_up: Local<bool>) -> Result {
    let ctx = contexts.ctx_mut()?;
    if !std::mem::replace(&mut *is_set_up, true) {
        theme::apply(ctx);
        fonts::add_fallbacks(ctx);
        if outline::is_wanted() {
            ctx.add_plugin(Outline::default());
        }
    }
    let window = ctx.viewport_rect();
    ctx.set_zoom_factor(zoom_for(window.size() * ctx.zoom_factor()));
    let root = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(window);
    studio.show(&mut egui::Ui::new(ctx.clone(), "window".into(), root));
    let scale = ctx.pixels_per_point();
    if let Some(text) = ctx.with_plugin(|outline: &mut Outline| outline.to_text(scale)) {
        studio.notices.report(outline::publish(&text));
    }
    Ok(())
}

/// Panels grow with a large window, in steps of a quarter: many 4K screens report no scale of their own.
fn zoom_for(window: egui::Vec2) -> f32 {
    ((window / egui::vec2(1600.0, 900.0)).min_elem() * 4.0 + 0.01).floor().max(4.0) / 4.0
}

fn close(
    mut requests: MessageReader<WindowCloseRequested>,
    mut studio: ResMut<Studio>,
    mut exit: MessageWriter<AppExit>,
) {
    if requests.read().count() > 0 {
        studio.carry_out([Request::Leave(Intent::Quit)]);
    }
    if studio.is_closing {
        exit.write(AppExit::Success);
    }
}

fn retitle(studio: Res<Studio>, mut window: Single<&mut Window, With<PrimaryWindow>>) {
    if window.title != studio.title() {
        window.title = studio.title();
    }
}

fn photograph(mut commands: Commands, mut studio: ResMut<Studio>) {
    if std::mem::take(&mut studio.wants_screenshot) {
        commands.spawn(Screenshot::primary_window()).observe(keep_photograph);
    }
}

fn keep_photograph(shot: On<ScreenshotCaptured>, mut studio: ResMut<Studio>) {
    let mut names = (1..).map(|number: u64| PathBuf::from(format!("windrow-{number}.png")));
    let path = names.find(|path| !path.exists()).unwrap_or_default();
    let path = std::path::absolute(&path).unwrap_or(path);
    let save = || -> Result<(), Box<dyn std::error::Error>> {
        let mut png = std::io::Cursor::new(Vec::new());
        shot.image.clone().try_into_dynamic()?.to_rgb8().write_to(&mut png, image::ImageFormat::Png)?;
        Ok(crate::files::write_atomically(&path, png.into_inner())?)
    };
    match save() {
        Ok(()) => studio.notices.tell(format!("Saved {}", path.display())),
        Err(cause) => studio.notices.complain(format!("The screenshot was not saved: {cause}")),
    }
}
