//! What stands on the land: trees, ponds, sheds, fences and bays, and the marks of mud and trampling.
//!
//! A scene gives only an obstacle's outline, so its shape and size decide what it is drawn as.

use bevy::prelude::*;

use super::drawing::{Drawing, SHADE, SHADOW, circle, moved, slab};
use super::foliage::Foliage;
use super::ponds::{self, is_pond};
use super::sheds::{self, as_shed, roofs};
use super::{Edition, Farm, Viewpoint, height};
use crate::geometry::{Body, Obstacle, Point, Pose, ring_area_m2};
use crate::ui::theme::{self, hex};

const LARGEST_TREE_M: f64 = 4.5;
/// With more obstacles than this, they are drawn plainly.
const MOST_DETAILED: usize = 1500;
const MOST_TRAMPLED_SPOTS: usize = 4000;

#[derive(Component)]
pub struct Planted;

#[derive(Component)]
pub struct Marked;

/// Spawns foliage.
#[derive(bevy::ecs::system::SystemParam)]
pub struct Gardener<'w, 's> {
    commands: Commands<'w, 's>,
    meshes: ResMut<'w, Assets<Mesh>>,
    materials: ResMut<'w, Assets<ColorMaterial>>,
}

impl Gardener<'_, '_> {
    fn spawn(&mut self, foliage: Foliage, height: f32, marker: impl Bundle) {
        let Some(mesh) = foliage.into_mesh() else { return };
        let look = (Mesh2d(self.meshes.add(mesh)), MeshMaterial2d(self.materials.add(ColorMaterial::default())));
        self.commands.spawn((marker, look, Transform::from_xyz(0.0, 0.0, height)));
    }
}

pub fn plant<V: Viewpoint>(
    mut gardener: Gardener,
    view: Res<V>,
    mut planted: Local<Option<(Edition, usize)>>,
    old: Query<Entity, With<Planted>>,
) {
    let farm = view.farm();
    let wanted = (farm.edition, farm.obstacles.len());
    if planted.replace(wanted) == Some(wanted) {
        return;
    }
    old.iter().for_each(|entity| gardener.commands.entity(entity).despawn());
    let (mut drawing, mut foliage) = (Drawing::about(farm.origin()), Foliage::about(farm.origin()));
    if ring_area_m2(farm.land.ground_ring()).abs() > 0.0 {
        let barns = sheds::barns(farm.land);
        foliage.surround(farm.land.ground_ring(), &barns);
        roofs(&mut drawing, &barns);
        // They are decoration, and would be taken for part of a supply.
        if farm.land.supply.is_none() {
            sheds::panels(&mut drawing, &barns);
        }
    }
    bays(&mut drawing, &farm);
    obstacles(&mut drawing, &mut foliage, farm.obstacles);
    gardener.commands.spawn((Planted, drawing.bundle(Vec2::ZERO, height::SCENERY)));
    gardener.spawn(foliage, height::MACHINES - 1.0, Planted);
}

pub fn mark<V: Viewpoint>(
    mut gardener: Gardener,
    view: Res<V>,
    mut marked: Local<Option<(Edition, usize, usize)>>,
    old: Query<Entity, With<Marked>>,
) {
    let farm = view.farm();
    let wanted = (farm.edition, farm.mud.len(), farm.trampled.len());
    if marked.replace(wanted) == Some(wanted) {
        return;
    }
    old.iter().for_each(|entity| gardener.commands.entity(entity).despawn());
    let mut marks = Foliage::about(farm.origin());
    let half_m = farm.fleet.robots.first().map_or(0.6, |robot| robot.body.width_m / 2.0);
    for &spot in farm.trampled.iter().step_by(farm.trampled.len() / MOST_TRAMPLED_SPOTS + 1) {
        marks.blob(spot, half_m * 1.1, hex(0x6e_5630).gamma_multiply(0.8));
    }
    for &(centre, radius_m) in &farm.mud {
        marks.blob(centre, radius_m * 1.05, hex(0x45_3020).gamma_multiply(0.7));
        for puddle in 1..12 {
            let out = Point::from_angle(2.4 * f64::from(puddle)) * (0.23 * f64::from(puddle).sqrt());
            let paint = if puddle % 3 == 0 { hex(0x6d_7a7c) } else { hex(0x38_271a) };
            marks.blob(
                centre + out * radius_m,
                radius_m * (0.1 + 0.03 * f64::from(puddle % 4)),
                paint.gamma_multiply(0.6),
            );
        }
    }
    gardener.spawn(marks, height::MARKS, Marked);
}

fn obstacles(drawing: &mut Drawing, foliage: &mut Foliage, obstacles: &[Obstacle]) {
    let is_detailed = obstacles.len() <= MOST_DETAILED;
    let (mut ponds, mut rocks, mut sheds, mut fences) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for obstacle in obstacles {
        match obstacle {
            Obstacle::Circle { center, radius_m } if *radius_m > LARGEST_TREE_M => {
                ponds.push(circle(*center, *radius_m))
            }
            Obstacle::Circle { center, radius_m } if is_detailed => foliage.tree(*center, *radius_m),
            Obstacle::Circle { center, radius_m } => foliage.bush(*center, *radius_m),
            Obstacle::Wall { from, to } => fences.push([*from, *to]),
            Obstacle::Polygon { points } => match as_shed(points) {
                Some(corners) if is_detailed => sheds.push(corners),
                _ if is_detailed && is_pond(points) => ponds.push(points.clone()),
                _ => rocks.push(points.clone()),
            },
        }
    }
    ponds::draw(drawing, foliage, &ponds);
    drawing.fill(&rocks, hex(0x8b_8d88)).outline(&rocks, hex(0x55_5854), 0.06);
    roofs(drawing, &sheds);
    fence(drawing, &fences);
}

fn fence(drawing: &mut Drawing, rails: &[[Point; 2]]) {
    let total_m: f64 = rails.iter().map(|[from, to]| from.distance_m(*to)).sum();
    let posts = rails.iter().flat_map(|&[from, to]| {
        let gaps = (from.distance_m(to) / (total_m / 3000.0).max(2.5)).ceil().max(1.0);
        (0..=gaps as u32).map(move |post| from.lerp(to, f64::from(post) / gaps))
    });
    let posts: Vec<_> = posts.map(|post| [post, post + Point::new(0.05, 0.0)]).collect();
    let shadows: Vec<_> = rails.iter().map(|rail| moved(rail, SHADOW * 0.6)).collect();
    drawing.lines(&shadows, SHADE, 0.22).lines(rails, hex(0xf0_e6cf), 0.2).lines(&posts, hex(0x4d_3823), 0.4);
}

fn bays(drawing: &mut Drawing, farm: &Farm) {
    let body = farm.land.robots.first().map_or_else(Body::default, |robot| robot.body);
    let bolt = [(0.25, 0.9), (-0.5, -0.12), (-0.05, -0.12), (-0.25, -0.9), (0.5, 0.12), (0.05, 0.12)];
    let arrow = [(-0.2, 0.8), (-0.2, 0.0), (-0.6, 0.0), (0.0, -0.8), (0.6, 0.0), (0.2, 0.0), (0.2, 0.8)];
    let chargers: Vec<Place> = farm.land.chargers.iter().map(|charger| (charger.at, charger.heading_deg)).collect();
    let depots: Vec<Place> = farm.land.depots.iter().map(|depot| (depot.at, depot.heading_deg)).collect();
    for (places, sign, paint) in [(chargers, &bolt[..], theme::GOOD), (depots, &arrow[..], theme::WHEAT)] {
        let pads = |margin: f64| -> Vec<_> { places.iter().map(|&place| pad(place, &body, margin)).collect() };
        let sign_at = |&(at, heading_deg): &Place| -> Vec<Point> {
            let middle = heading_deg.map_or(at, |deg| body.at(&Pose::new(at, deg.to_radians())).centre);
            sign.iter().map(|&corner| middle + Point::from(corner) * (body.width_m * 0.55)).collect()
        };
        drawing.fill(&pads(0.45), hex(0xb9_bcb4)).fill(&pads(0.3), hex(0x3c_4748));
        drawing
            .outline(&pads(0.17), paint, body.width_m * 0.05)
            .fill(&places.iter().map(sign_at).collect::<Vec<_>>(), paint);
    }
}

/// Where a bay is, and its heading in degrees if it has one.
type Place = (Point, Option<f64>);

/// The outline of a bay, `margin` body widths larger than the robot in it.
fn pad((at, heading_deg): Place, body: &Body, margin: f64) -> Vec<Point> {
    let margin_m = margin * body.width_m;
    let Some(heading_deg) = heading_deg else { return circle(at, body.width_m * 0.9 + margin_m) };
    let (pose, grown) = (Pose::new(at, heading_deg.to_radians()), body.grown(margin_m));
    let outline = slab(-grown.behind_m, grown.ahead_m, 0.0, grown.width_m / 2.0, margin_m);
    outline.into_iter().map(|corner| pose.to_world(corner)).collect()
}
