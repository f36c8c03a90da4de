// Paints meadow, yard, soil, crop and lawn, and the hills under them. Each pattern fades out as it nears the size of a pixel.

#import bevy_sprite::mesh2d_vertex_output::VertexOutput

struct Land {
    // A unit vector along the rows.
    axis: vec2<f32>,
    // The middle of the first cell of the field's bitmap.
    first_cell: vec2<f32>,
    // How far to the left of the origin the first row's edge lies.
    edge_m: f32,
    row_width_m: f32,
    cell_m: f32,
    time_s: f32,
    cover: u32,
    lines: u32,
    // The tiles in a row of the bitmap. Zero for a field of plain rows, which has none.
    columns: u32,
    // One if some rows do not run along the axis.
    rows_turn: u32,
}

struct Hills {
    corner: vec2<f32>,
    // Zero for level ground.
    nodes: vec2<u32>,
    cell_m: f32,
    contour_m: f32,
    lowest_m: f32,
    padding: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> land: Land;
// `src/ui/farm/tables.rs` says what these hold.
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var stands: texture_2d<u32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(2) var courses: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(3) var<uniform> hills: Hills;
@group(#{MATERIAL_BIND_GROUP}) @binding(4) var heights: texture_2d<f32>;

const MEADOW = 0u;
const YARD = 1u;
const SOIL = 2u;
const LAWN = 4u;
const TAU = 6.2831853;
// Toward the sun, by the length of the crop's shadow.
const SUN_M = vec2(-0.22, 0.28);

fn hash(cell: vec2<f32>) -> f32 {
    let whole = bitcast<vec2<u32>>(vec2<i32>(cell));
    var bits = (whole.x * 0x9e3779b1u) ^ (whole.y * 0x85ebca77u);
    bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
    return f32(bits >> 8u) / 16777216.0;
}

// Smooth noise from -0.5 to 0.5.
fn noise(at: vec2<f32>) -> f32 {
    let cell = floor(at);
    let ease = smoothstep(vec2(0.0), vec2(1.0), at - cell);
    let low = mix(hash(cell), hash(cell + vec2(1.0, 0.0)), ease.x);
    let high = mix(hash(cell + vec2(0.0, 1.0)), hash(cell + vec2(1.0, 1.0)), ease.x);
    return mix(low, high, ease.y) - 0.5;
}

// How much of a pattern of this size can be shown.
fn seen(size_m: f32, pixel_m: f32) -> f32 {
    return smoothstep(1.6, 4.5, size_m / pixel_m);
}

// Noise a few pixels wide at every zoom, which stays fixed to the ground.
fn grain(at: vec2<f32>, pixel_m: f32) -> f32 {
    let level = log2(max(pixel_m * 3.2, 0.03));
    let size_m = exp2(floor(level));
    return mix(noise(at / size_m), noise(at / (2.0 * size_m)), fract(level));
}

fn stripes(across_m: f32, spacing_m: f32, pixel_m: f32) -> f32 {
    return -cos(TAU * across_m / spacing_m) * seen(spacing_m, pixel_m);
}

fn to_rows(offset: vec2<f32>) -> vec2<f32> {
    return vec2(dot(land.axis, offset), land.axis.x * offset.y - land.axis.y * offset.x);
}

fn texel(index: u32) -> vec2<u32> {
    let width = textureDimensions(stands).x;
    return textureLoad(stands, vec2(index % width, index / width), 0).xy;
}

fn cell_stands(place: vec2<f32>) -> f32 {
    let cell = min(vec2<u32>(max(place, vec2(0.0))), vec2(8u * land.columns - 1u, 0xffffffu));
    let tile = texel(cell.y / 8u * land.columns + cell.x / 8u);
    return f32((select(tile.x, tile.y, cell.y % 8u >= 4u) >> (8u * (cell.y % 4u) + cell.x % 8u)) & 1u);
}

// 1 where crop stands and 0 where it is cut, with an edge `blur_m` wide.
fn standing(world: vec2<f32>, blur_m: f32) -> f32 {
    if land.columns > 0u {
        let place = (world - land.first_cell) / land.cell_m;
        let cell = floor(place);
        let low = mix(cell_stands(cell), cell_stands(cell + vec2(1.0, 0.0)), place.x - cell.x);
        let high = mix(cell_stands(cell + vec2(0.0, 1.0)), cell_stands(cell + vec2(1.0, 1.0)), place.x - cell.x);
        // Cells beyond the crop's outline are clear, so the edge lies nearer a clear cell than a standing one.
        return saturate((mix(low, high, place.y - cell.y) - 0.3) * max(land.cell_m / blur_m, 1.7) + 0.5);
    }
    let at = to_rows(world) - vec2(0.0, land.edge_m);
    let line = texel(u32(clamp(at.y / land.row_width_m, 0.0, f32(land.lines) - 1.0)));
    var inside_m = -1e9;
    for (var row = line.x; row < line.x + line.y; row++) {
        let left = bitcast<vec2<f32>>(texel(row));
        inside_m = max(inside_m, min(at.x - left.x, left.y - at.x));
    }
    return saturate(inside_m / blur_m + 0.5);
}

// How far across its swath a point lies, from the right edge. Laps and cuts into corners do not follow the rows.
fn across_swath(world: vec2<f32>, in_rows_m: f32) -> f32 {
    if land.columns == 0u {
        return in_rows_m;
    }
    let first = vec2<u32>(max((world - land.first_cell) / (8.0 * land.cell_m) - 3.5 / 8.0, vec2(0.0)));
    let width = textureDimensions(courses).x;
    var nearest = vec2(1e9, 0.0);
    for (var corner = 0u; corner < 4u; corner++) {
        let index = (first.y + corner / 2u) * land.columns + first.x + corner % 2u;
        let course = textureLoad(courses, vec2(index % width, index / width), 0);
        let off = world - course.xy;
        let left_m = course.z * off.y - course.w * off.x;
        let gap_m = abs(left_m) + 0.2 * length(off);
        if dot(course.zw, course.zw) > 0.5 && gap_m < nearest.x {
            nearest = vec2(gap_m, left_m);
        }
    }
    return clamp(nearest.y, -0.5 * land.row_width_m, 0.5 * land.row_width_m) + 0.5 * land.row_width_m;
}

// One oval in each cell, each a little out of place and askew: its cover, and its own brightness.
fn ovals(at: vec2<f32>, cell_m: vec2<f32>) -> vec2<f32> {
    var place = at / cell_m;
    place.x += hash(vec2(floor(place.y), 7.0));
    let own = hash(floor(place));
    var offset = fract(place) - 0.5;
    offset.y += (own - 0.5) * 0.3 + offset.x * (fract(own * 17.0) - 0.5) * 0.7;
    return vec2(1.0 - smoothstep(0.7, 1.1, length(offset / vec2(0.44, 0.27))), fract(own * 91.0));
}

fn wheat(world: vec2<f32>, at: vec2<f32>, broad: f32, fine: f32, pixel_m: f32) -> vec3<f32> {
    let width_m = land.row_width_m;
    let gust = noise(at / 13.0 + land.time_s * vec2(0.16, 0.07));
    var colour = mix(vec3(0.83, 0.61, 0.21), vec3(0.95, 0.79, 0.38), saturate(0.55 + broad * 0.8 + gust * 0.55));
    var across_m = at.y;
    var light = fine * 0.13;
    if land.rows_turn == 1u {
        across_m = across_swath(world, at.y);
    } else {
        light += (hash(vec2(floor(at.y / width_m), 3.0)) - 0.5) * 0.04 * seen(2.0 * width_m, pixel_m);
        light += stripes(at.y, 6.0 * width_m, pixel_m) * 0.028 * (1.0 - seen(width_m, pixel_m));
    }
    let furrow = pow(0.5 + 0.5 * cos(TAU * across_m / width_m), 5.0) - 0.25;
    light -= furrow * 0.17 * seen(width_m, pixel_m);
    let near = seen(0.13, pixel_m);
    if near > 0.0 {
        let ear = ovals(at + vec2(gust * 0.12, 0.0), vec2(0.34, 0.125));
        light += near * (ear.x * (0.13 + 0.12 * ear.y) - 0.08);
    }
    return colour * (1.0 + light * vec3(0.85, 1.05, 1.5));
}

// Cut stalks, with the windrow of straw that a harvester leaves down the middle of its row.
fn stubble(across_m: f32, broad: f32, fine: f32, pixel_m: f32) -> vec3<f32> {
    let width_m = land.row_width_m;
    var colour = vec3(0.66, 0.55, 0.35) * (1.0 + broad * 0.1 + fine * 0.1);
    colour *= 1.0 + stripes(across_m, width_m / 8.0, pixel_m) * (0.05 + fine * 0.12);
    let off_middle = abs(fract(across_m / width_m) - 0.5) + fine * 0.12;
    let straw = mix(0.27, 1.0 - smoothstep(0.07, 0.2, off_middle), seen(width_m, pixel_m));
    return mix(colour, vec3(0.84, 0.75, 0.51) * (1.0 + fine * 0.2), straw * 0.8);
}

fn grass(across_m: f32, stands: f32, broad: f32, fine: f32, pixel_m: f32) -> vec3<f32> {
    let long = vec3(0.2, 0.4, 0.16) * (1.0 + broad * 0.2 + fine * 0.4);
    let mown = vec3(0.5, 0.7, 0.3) * (1.0 + broad * 0.1 + fine * 0.1 + stripes(across_m, land.row_width_m, pixel_m) * 0.05);
    return mix(mown, long, stands);
}

fn crop(world: vec2<f32>, broad: f32, pixel_m: f32) -> vec3<f32> {
    let at = to_rows(world) - vec2(0.0, land.edge_m);
    let fine = grain(at * vec2(select(0.35, 1.0, land.cover == LAWN), 1.0), pixel_m);
    let ragged = world + fine * min(0.1, land.row_width_m * 0.07) * seen(0.2, pixel_m);
    let aside = vec2(-land.axis.y, land.axis.x) * pixel_m * 0.27;
    let stands = (standing(ragged + aside, pixel_m) + standing(ragged - aside, pixel_m)) / 2.0;
    if stands == 1.0 && land.cover != LAWN {
        return wheat(world, at, broad, fine, pixel_m);
    }
    let across_m = across_swath(world, at.y);
    if land.cover == LAWN {
        return grass(across_m, stands, broad, fine, pixel_m);
    }
    let shade = standing(ragged + SUN_M, max(pixel_m, 0.12)) * seen(1.2, pixel_m);
    let cut = stubble(across_m, broad, fine, pixel_m) * (1.0 - vec3(0.2, 0.24, 0.26) * shade);
    return mix(cut, wheat(world, at, broad, fine, pixel_m), stands);
}

fn bare(world: vec2<f32>, broad: f32, pixel_m: f32) -> vec3<f32> {
    let fine = grain(world, pixel_m);
    let patches = noise(world / 5.0 + broad) * seen(5.0, pixel_m);
    if land.cover == MEADOW {
        let green = mix(vec3(0.33, 0.50, 0.27), vec3(0.45, 0.60, 0.31), saturate(0.5 + broad * 0.8 + patches * 0.25));
        let tufts = noise(world / 1.3) * seen(1.3, pixel_m);
        return green * (1.0 + fine * 0.09 + tufts * 0.06);
    }
    if land.cover == YARD {
        return vec3(0.66, 0.62, 0.53) * (1.0 + broad * 0.06 + patches * 0.04 + fine * 0.08);
    }
    let harrow = stripes(to_rows(world).y + patches * 0.2, 0.5, pixel_m);
    return vec3(0.49, 0.37, 0.26) * (1.0 + broad * 0.16 + patches * 0.1 + fine * 0.12 + harrow * 0.02);
}

fn node(place: vec2<f32>) -> vec2<f32> {
    let cell = min(vec2<u32>(place), hills.nodes - 1u);
    let index = cell.y * hills.nodes.x + cell.x;
    let width = textureDimensions(heights).x;
    return textureLoad(heights, vec2(index % width, index / width), 0).xy;
}

// Light, shade and contour lines, of which every fifth is bolder. They fade out where the heights end.
fn with_relief(colour: vec3<f32>, world: vec2<f32>, pixel_m: f32) -> vec3<f32> {
    let last = vec2<f32>(hills.nodes - 1u);
    let beyond = (world - hills.corner) / hills.cell_m;
    let place = clamp(beyond, vec2(0.0), last);
    let cell = floor(place);
    let share = place - cell;
    let south_west = node(cell);
    let south_east = node(cell + vec2(1.0, 0.0));
    let north_west = node(cell + vec2(0.0, 1.0));
    let north_east = node(cell + vec2(1.0, 1.0));
    let south = mix(south_west, south_east, share.x);
    let north = mix(north_west, north_east, share.x);
    let here = mix(south, north, share.y);
    let eastward_m = mix(south_east.x - south_west.x, north_east.x - north_west.x, share.y);
    let rise_a_pixel = length(vec2(eastward_m, north.x - south.x)) / hills.cell_m * pixel_m / hills.contour_m;

    let fade = 1.0 - smoothstep(0.0, 0.12 * length(last) + 0.5, distance(beyond, place));
    let level = round(here.x / hills.contour_m);
    let off_px = abs(here.x / hills.contour_m - level) / max(rise_a_pixel, 1e-6);
    let half_px = select(0.5, 0.95, abs(level % 5.0) < 0.5);
    // Level ground at a round height has no line, and lines too close together would only darken a slope.
    let is_legible = smoothstep(0.0005, 0.002, rise_a_pixel) * (1.0 - smoothstep(0.15, 0.35, rise_a_pixel));
    // Nor has the rim of a level floor, or the land beyond the heights.
    let is_crossed = level * hills.contour_m > hills.lowest_m + 0.01 && all(beyond == place);
    let line = saturate(half_px + 0.5 - off_px) * is_legible * f32(is_crossed);
    let lit = colour * (1.0 + here.y * select(vec3(0.13, 0.13, 0.17), vec3(0.3, 0.28, 0.17), here.y < 0.0));
    return mix(colour, lit * (1.0 - 0.3 * line), fade);
}

@fragment
fn fragment(mesh: VertexOutput) -> @location(0) vec4<f32> {
    let world = mesh.world_position.xy;
    let pixel_m = max(abs(dpdx(world.x)), 1e-4);
    let broad = noise(world / 31.0) * 0.6 * seen(31.0, pixel_m) + noise(world.yx / 140.0) * 0.6;
    var colour: vec3<f32>;
    if land.cover <= SOIL {
        colour = bare(world, broad, pixel_m);
    } else {
        colour = crop(world, broad, pixel_m);
    }
    if hills.nodes.x > 0u {
        colour = with_relief(colour, world, pixel_m);
    }
    // The colours above are sRGB.
    return vec4(pow(saturate(colour), vec3(2.2)), 1.0);
}
