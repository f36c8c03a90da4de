//! The textures in which `assets/land.wgsl` looks up a field's crop and the hills. Each is a list, wrapped to a fixed width.

use bevy::asset::RenderAssetUsages;
use bevy::prelude::Image;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};

use super::Farm;
use crate::field::{Crop, PassKind};
use crate::geometry::{Point, Terrain};
use crate::ui::relief;

const WIDTH: usize = 2048;

/// For ground on which nothing grows.
pub fn none() -> [Image; 2] {
    [image::<8>(Vec::new(), TextureFormat::Rg32Uint), image::<16>(Vec::new(), TextureFormat::Rgba32Float)]
}

/// The tiles of the field's bitmap, or what stands of each plain row.
pub fn standing(farm: &Farm, field: usize) -> Image {
    let texels = match farm.crop.stands().get(field) {
        Some(stand) => stand.cells.layout().2.iter().map(|tile| tile.to_le_bytes()).collect(),
        None => rows(farm.crop, farm.origin())
            .into_iter()
            .map(|[low, high]| (u64::from(high) << 32 | u64::from(low)).to_le_bytes())
            .collect(),
    };
    image(texels, TextureFormat::Rg32Uint)
}

/// A texel for each line (where its rows start, how many), then one for each row (the bits of its two ends).
fn rows(crop: &Crop, origin: Point) -> Vec<[u32; 2]> {
    let mut texels = vec![[0; 2]; crop.main_block(0).map_or(1, |block| block.lines.max(1))];
    for row in crop.passes().iter().filter(|pass| pass.kind == PassKind::Row) {
        let (next, origin_m) = (texels.len() as u32, row.course.pose_at(0.0, 1.0).to_local(origin).x);
        let [first, count] = &mut texels[row.line];
        *first = if *count == 0 { next } else { *first };
        *count += 1;
        let left = [row.left.low_m, row.left.high_m].map(|along_m| (along_m - origin_m) as f32);
        texels.push(if row.is_cut() { [1e9, -1e9] } else { left }.map(f32::to_bits));
    }
    texels
}

/// For each tile, the nearest point on the middle of the swath that cuts it, and the direction there.
pub fn courses(farm: &Farm, field: usize) -> Image {
    let Some(stand) = farm.crop.stands().get(field) else { return image::<16>(Vec::new(), TextureFormat::Rgba32Float) };
    let ((first_cell, columns, tiles), tile_m) = (stand.cells.layout(), 8.0 * stand.cells.cell_m());
    let (first_tile, swath) = (first_cell + Point::new(3.5, 3.5) * stand.cells.cell_m(), stand.swath);
    let mut nearest = vec![(f64::INFINITY, [0.0_f32; 4]); tiles.len()];
    for pass in farm.crop.passes().iter().filter(|pass| pass.field == field) {
        let cutter_at = |along_m: f64| pass.course.pose_at(along_m - swath.ahead_m, 1.0).ahead(swath.ahead_m).at;
        for step in 0..=(2.0 * pass.whole.length_m() / tile_m) as u32 {
            let along_m = pass.whole.low_m + f64::from(step) * tile_m / 2.0;
            let (at, onward) =
                (cutter_at(along_m), cutter_at(along_m + tile_m / 4.0) - cutter_at(along_m - tile_m / 4.0));
            let (axis, place) = (onward * (1.0 / onward.length()), (at - first_tile) * (1.0 / tile_m));
            let around = |index: f64, count: usize| (index as usize).min(count)..((index + 2.0) as usize).min(count);
            for (row, column) in around(place.y, tiles.len() / columns)
                .flat_map(|row| around(place.x, columns).map(move |column| (row, column)))
            {
                let gap_m = at.distance_m(first_tile + Point::new(column as f64, row as f64) * tile_m);
                let (known, from_origin) = (&mut nearest[row * columns + column], at - farm.origin());
                if gap_m < known.0 {
                    *known = (gap_m, [from_origin.x, from_origin.y, axis.x, axis.y].map(|value| value as f32));
                }
            }
        }
    }
    of_floats(nearest.into_iter().map(|(_, texel)| texel))
}

/// For each node of the terrain, its height and how well it is lit.
pub fn hills(terrain: Option<&Terrain>) -> Image {
    let nodes = terrain.into_iter().flat_map(|terrain| {
        let rows = (0..).zip(terrain.heights_m.0.iter());
        rows.flat_map(move |(row, heights_m)| {
            (0..).zip(heights_m).map(move |(column, &height_m)| {
                let at = terrain.corner + Point::new(f64::from(column), f64::from(row)) * terrain.cell_m;
                let gradient = terrain.gradient(at, 2.0 * terrain.cell_m);
                [height_m, relief::light(gradient), 0.0, 0.0].map(|value| value as f32)
            })
        })
    });
    of_floats(nodes)
}

fn of_floats(texels: impl Iterator<Item = [f32; 4]>) -> Image {
    let bytes = |texel: [f32; 4]| std::array::from_fn(|byte| texel[byte / 4].to_le_bytes()[byte % 4]);
    image::<16>(texels.map(bytes).collect(), TextureFormat::Rgba32Float)
}

fn image<const BYTES: usize>(mut texels: Vec<[u8; BYTES]>, format: TextureFormat) -> Image {
    let height = texels.len().div_ceil(WIDTH).max(1);
    texels.resize(height * WIDTH, [0; BYTES]);
    let size = Extent3d { width: WIDTH as u32, height: height as u32, depth_or_array_layers: 1 };
    Image::new(size, TextureDimension::D2, texels.into_flattened(), format, RenderAssetUsages::default())
}
