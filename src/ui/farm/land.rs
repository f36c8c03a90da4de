//! The meadow, the soil and the crop, painted by `assets/land.wgsl`.
//!
//! A field's crop is one shape that never changes. The shader looks up what stands, so the cost of a frame
//! does not depend on how much has been cut.

use bevy::asset::uuid_handle;
use bevy::prelude::*;
use bevy::render::render_resource::{AsBindGroup, ShaderType};
use bevy::shader::ShaderRef;
use bevy::sprite_render::{Material2d, Material2dPlugin};
use bevy_egui::egui::Color32;

use super::drawing::{Drawing, vec};
use super::{Edition, Farm, Viewpoint, bounds, height, tables};
use crate::field::{Pass, PassKind};
use crate::geometry::{Point, Pose, Terrain};
use crate::report::contour_step_m;
use crate::ui::relief;

const SHADER: Handle<Shader> = uuid_handle!("5d0c1c0e-6a53-4c43-9d7e-1f3b8f6a7e21");
const MEADOW_REACH_M: f64 = 20_000.0;

/// In the shader's order.
#[derive(Clone, Copy, PartialEq)]
enum Cover {
    Meadow,
    Yard,
    Soil,
    Crop,
    Lawn,
}

#[derive(Clone, Copy, ShaderType)]
struct Land {
    axis: Vec2,
    first_cell: Vec2,
    edge_m: f32,
    row_width_m: f32,
    cell_m: f32,
    time_s: f32,
    cover: u32,
    lines: u32,
    columns: u32,
    rows_turn: u32,
}

/// With no nodes, the ground is level.
#[derive(Clone, Copy, Default, ShaderType)]
struct Hills {
    corner: Vec2,
    nodes: UVec2,
    cell_m: f32,
    contour_m: f32,
    lowest_m: f32,
    /// WebGL takes only whole multiples of 16 bytes.
    padding: f32,
}

#[derive(Asset, AsBindGroup, Clone, TypePath)]
pub struct LandMaterial {
    #[uniform(0)]
    land: Land,
    #[texture(1, sample_type = "u_int")]
    standing: Handle<Image>,
    #[texture(2, sample_type = "float", filterable = false)]
    courses: Handle<Image>,
    #[uniform(3)]
    hills: Hills,
    #[texture(4, sample_type = "float", filterable = false)]
    heights: Handle<Image>,
}

impl Material2d for LandMaterial {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }
}

#[derive(Component)]
pub struct Laid;

#[derive(Component)]
pub struct Standing {
    field: usize,
    /// How much had been cut when its table was last written.
    cut_m: f64,
}

pub fn plugin(app: &mut App) {
    app.add_plugins(Material2dPlugin::<LandMaterial>::default());
    let shader = Shader::from_wgsl(include_str!("../../../assets/land.wgsl"), "assets/land.wgsl");
    // Only a handle of the other kind, with a generation, can be refused.
    let _ = app.world_mut().resource_mut::<Assets<Shader>>().insert(&SHADER, shader);
}

pub fn lay<V: Viewpoint>(
    mut commands: Commands,
    view: Res<V>,
    mut laid: Local<Option<Edition>>,
    old: Query<Entity, With<Laid>>,
    mut images: ResMut<Assets<Image>>,
    mut materials: ResMut<Assets<LandMaterial>>,
) {
    let farm = view.farm();
    if laid.replace(farm.edition) == Some(farm.edition) {
        return;
    }
    old.iter().for_each(|entity| commands.entity(entity).despawn());
    let drawing = Drawing::about(farm.origin());
    let meadow = bounds(farm.land).grown(MEADOW_REACH_M).corners();
    let boundaries: Vec<_> = farm.land.fields().iter().map(|field| &field.boundary).collect();
    let mut covers = vec![
        (Cover::Meadow, 0, drawing.area(&[meadow], Color32::WHITE)),
        (Cover::Yard, 0, drawing.area(farm.land.ground.as_slice(), Color32::WHITE)),
        (Cover::Soil, 0, drawing.area(&boundaries, Color32::WHITE)),
    ];
    match farm.crop.stands().len() {
        0 => covers.push((Cover::Crop, 0, drawing.area(farm.crop_rings, Color32::WHITE))),
        stands => covers.extend(farm.land.plots().take(stands).enumerate().map(|(field, plot)| {
            (
                if plot.trampling { Cover::Crop } else { Cover::Lawn },
                field,
                drawing.area(&plot.crop().rings, Color32::WHITE),
            )
        })),
    }
    // The editor also shows a scene that is not valid.
    let terrain = farm.land.terrain.as_ref().filter(|terrain| relief::is_sound(terrain));
    let hills = terrain.map(|terrain| describe_hills(terrain, farm.origin())).unwrap_or_default();
    let heights = images.add(tables::hills(terrain));
    for (cover, field, shape) in covers.into_iter().filter_map(|(cover, field, shape)| Some((cover, field, shape?))) {
        let is_crop = matches!(cover, Cover::Crop | Cover::Lawn);
        let tables =
            if is_crop { [tables::standing(&farm, field), tables::courses(&farm, field)] } else { tables::none() };
        let [standing, courses] = tables.map(|table| images.add(table));
        let (land, heights) = (describe(&farm, cover, field), heights.clone());
        let material = MeshMaterial2d(materials.add(LandMaterial { land, standing, courses, hills, heights }));
        let place = Transform::from_xyz(0.0, 0.0, height::LAND + f32::from(cover as u8));
        let mut entity = commands.spawn((Laid, shape, material, place));
        entity.remove::<MeshMaterial2d<ColorMaterial>>();
        entity.insert_if(Standing { field, cut_m: farm.crop.cut_m() }, || is_crop);
    }
}

pub fn show_harvest<V: Viewpoint>(
    view: Res<V>,
    time: Res<Time>,
    mut fields: Query<(&mut Standing, &MeshMaterial2d<LandMaterial>)>,
    mut images: ResMut<Assets<Image>>,
    mut materials: ResMut<Assets<LandMaterial>>,
) {
    let farm = view.farm();
    for (mut standing, material) in &mut fields {
        let Some(mut material) = materials.get_mut(&material.0) else { continue };
        material.land.time_s = time.elapsed_secs_wrapped();
        if standing.cut_m != farm.crop.cut_m()
            && let Some(mut image) = images.get_mut(&material.standing)
        {
            standing.cut_m = farm.crop.cut_m();
            *image = tables::standing(&farm, standing.field);
        }
    }
}

fn describe_hills(terrain: &Terrain, origin: Point) -> Hills {
    let rows = &terrain.heights_m.0;
    Hills {
        corner: vec(terrain.corner - origin),
        nodes: UVec2::new(rows[0].len() as u32, rows.len() as u32),
        cell_m: terrain.cell_m as f32,
        contour_m: contour_step_m(terrain.span_m()) as f32,
        lowest_m: terrain.span_m().0 as f32,
        padding: 0.0,
    }
}

fn describe(farm: &Farm, cover: Cover, field: usize) -> Land {
    let block = farm.crop.main_block(field);
    let (row_width_m, lines) = block.map_or((1.0, 1), |block| (block.row_width_m, block.lines.max(1)));
    let first = block.map_or(Pose::new(Point::default(), 0.0), |block| block.middle_of(0));
    let (first_cell, columns, cell_m) = farm.crop.stands().get(field).map_or((farm.origin(), 0, 1.0), |stand| {
        let (first_cell, columns, _) = stand.cells.layout();
        (first_cell, columns, stand.cells.cell_m())
    });
    let mut rows = farm.crop.passes().iter().filter(|pass| pass.field == field && pass.kind == PassKind::Row);
    let leaves_the_axis = |row: &Pass| {
        let ends = [row.whole.low_m, row.whole.high_m].map(|along_m| row.course.pose_at(along_m, 1.0));
        ends.iter().any(|end| end.facing().cross(first.facing()).abs() > 0.01)
    };
    Land {
        axis: vec(first.facing()),
        first_cell: vec(first_cell - farm.origin()),
        edge_m: (first.facing().cross(first.at - farm.origin()) - row_width_m / 2.0) as f32,
        row_width_m: row_width_m as f32,
        cell_m: cell_m as f32,
        time_s: 0.0,
        cover: cover as u32,
        lines: lines as u32,
        columns: columns as u32,
        rows_turn: rows.any(leaves_the_axis).into(),
    }
}
