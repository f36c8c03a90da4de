//! The time that the window's own work takes in a frame, rendering aside, as a field is cut.
//!
//! `cargo bench --bench frame [-- SCENE]`. With no scene, a hundred robots cut 40 hectares.

use std::path::Path;
use std::time::Instant;

use windrow::{Offscreen, Scene, SceneError};

const FRAMES: usize = 600;
const SETTLING_FRAMES: usize = 30;

fn main() -> Result<(), SceneError> {
    let scene = match std::env::args().skip(1).find(|argument| !argument.starts_with("--")) {
        Some(path) => Scene::load(Path::new(&path))?.scene,
        None => Scene::parse(&hundred_robots(), "hundred robots")?,
    };
    let mut window = Offscreen::watching(scene);
    println!("harvested  mean ms  median ms  99th percentile ms");
    for percent in [0, 25, 50, 75, 95] {
        window.skip_to_coverage(f64::from(percent) / 100.0);
        (0..SETTLING_FRAMES).for_each(|_| window.frame());
        let mut times_ms: Vec<f64> = (0..FRAMES).map(|_| frame_ms(&mut window)).collect();
        times_ms.sort_by(f64::total_cmp);
        let mean_ms = times_ms.iter().sum::<f64>() / FRAMES as f64;
        println!("{percent:>8}% {mean_ms:>8.2} {:>10.2} {:>19.2}", times_ms[FRAMES / 2], times_ms[FRAMES * 99 / 100]);
    }
    Ok(())
}

fn frame_ms(window: &mut Offscreen) -> f64 {
    let began = Instant::now();
    window.frame();
    began.elapsed().as_secs_f64() * 1e3
}

/// Each long side has 25 chargers, with two robots after each.
fn hundred_robots() -> String {
    let (mut chargers, mut robots) = (String::new(), String::new());
    for (x_m, y_m) in (0..25).flat_map(|bay| [2, 498].map(|y_m| (10 + 31 * bay, y_m))) {
        chargers += &format!("(at: ({x_m}, {y_m}), heading_deg: 0),");
        robots += &format!("(at: ({}, {y_m})), (at: ({}, {y_m})),", x_m + 10, x_m + 20);
    }
    let field = "(boundary: [(0, 0), (800, 0), (800, 500), (0, 500)], headland_m: 10, row_angle_deg: 90)";
    format!("Scene(version: 1, field: {field}, chargers: [{chargers}], robots: [{robots}])")
}
