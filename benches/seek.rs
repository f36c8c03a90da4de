//! How long a jump on the timeline takes, beside running the whole scene.
//!
//! `cargo bench --bench seek [-- SCENE [JUMPS]]`. With no scene, three robots work for over ten hours.

use std::path::Path;
use std::time::Instant;

use windrow::{CountingAllocator, Offscreen, Scene, SceneError, Simulation};

#[global_allocator]
static HEAP: CountingAllocator = CountingAllocator;

const USUAL_JUMPS: u32 = 400;
const TEN_HOURS: &str = "Scene(version: 1,
    field: (boundary: [(0, 0), (520, 0), (520, 300), (0, 260)], headland_m: 10, row_angle_deg: 90),
    obstacles: [Circle(center: (160, 130), radius_m: 6)],
    chargers: [(at: (130, 2), heading_deg: 0), (at: (390, 2), heading_deg: 0)],
    robots: [(at: (90, 6)), (at: (260, 6)), (at: (430, 6))])";

fn main() -> Result<(), SceneError> {
    let mut arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let scene = match arguments.next() {
        Some(path) => Scene::load(Path::new(&path))?.scene,
        None => Scene::parse(TEN_HOURS, "ten hours")?,
    };
    let jumps = arguments.next().map_or(USUAL_JUMPS, |jumps| jumps.parse().expect("a number of jumps")).max(1);
    let (headless, headless_ms) = timed(|| {
        let mut simulation = Simulation::new(&scene, 1)?;
        simulation.run();
        Ok::<_, SceneError>(simulation.time_s())
    });
    let (end_s, mut window) = (headless?, Offscreen::watching(scene));
    let ((), watched_ms) = timed(|| window.skip_to_coverage(f64::INFINITY));
    println!("{:.1} h take {headless_ms:.0} ms headless, and {watched_ms:.0} ms in the window", end_s / 3600.0);
    println!("snapshots: {} MB", window.snapshot_bytes() >> 20);
    // Steps of the golden ratio jump back and forth, and cover the run evenly.
    let jump_ms = |jump: u32| {
        let time_s = (end_s * (f64::from(jump) * 0.618_034).fract()).floor();
        let (reached_s, took_ms) = timed(|| window.jump_to(time_s));
        assert!((reached_s - time_s).abs() < 0.01);
        took_ms
    };
    let mut jumps_ms: Vec<f64> = (1..=jumps).map(jump_ms).collect();
    jumps_ms.sort_by(f64::total_cmp);
    for (name, took_ms) in [("median", jumps_ms[jumps_ms.len() / 2]), ("slowest", jumps_ms[jumps_ms.len() - 1])] {
        println!("{name} jump: {took_ms:.1} ms, 1/{:.0} of the headless run", headless_ms / took_ms);
    }
    Ok(())
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let (began, result) = (Instant::now(), work());
    (result, began.elapsed().as_secs_f64() * 1e3)
}
