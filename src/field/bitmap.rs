//! A bit for each point of a square grid, in tiles of 8 by 8. One look at a tile tells that all of it is clear.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::Span;
use super::frame::{Hull, RowFrame, extents};
use crate::geometry::{Bounds, Point};

const MOST_CELLS: f64 = 2.5e8;
const FIRST_COLUMN: u64 = 0x0101_0101_0101_0101;
const LAST_COLUMN: u64 = FIRST_COLUMN << 7;

#[derive(Clone, Debug)]
pub struct Bitmap {
    /// The first cell's centre.
    low: Point,
    cell_m: f64,
    /// Counted in tiles.
    columns: usize,
    rows: usize,
    /// Each has a byte for a row of cells, the lowest first, and in that the lowest bit for the leftmost.
    /// Clones share them until one changes.
    tiles: Arc<Vec<u64>>,
}

/// A bitmap's tiles, as runs of equal ones. Only those on an edge of the crop differ from their neighbours.
pub struct PackedTiles(Box<[(u64, usize)]>);

impl Bitmap {
    /// All clear, with cells of `cell_m` or as much larger as memory calls for.
    pub fn new(bounds: Bounds, cell_m: f64) -> Self {
        let (size, cell_m) = (bounds.size(), cell_m.max((bounds.area_m2() / MOST_CELLS).sqrt()));
        let [columns, rows] = [size.x, size.y].map(|length_m| (length_m / cell_m) as usize / 8 + 1);
        let tiles = vec![0; columns * rows].into();
        Self { low: bounds.low + Point::new(0.5, 0.5) * cell_m, cell_m, columns, rows, tiles }
    }

    /// The same grid, set within an odd number of the rings.
    pub fn filled(&self, rings: &[Vec<Point>]) -> Self {
        let (mut tiles, frame) = (
            vec![0; self.tiles.len()],
            RowFrame { axis: Point::new(1.0, 0.0), edge_m: self.low.y - self.cell_m / 2.0 },
        );
        for (row, spans) in frame.scan(rings, self.cell_m, 8 * self.rows).into_iter().enumerate() {
            for span in spans {
                let cells = indices(
                    Span::between((span.low_m - self.low.x) / self.cell_m, (span.high_m - self.low.x) / self.cell_m),
                    8 * self.columns,
                );
                let (band, shift) = (&mut tiles[row / 8 * self.columns..], 8 * (row % 8));
                let (first, end) = (cells.start / 8, cells.end.div_ceil(8));
                if first < end {
                    [first, end - 1].into_iter().for_each(|column| band[column] |= byte(&cells, column) << shift);
                    band[..end - 1].iter_mut().skip(first + 1).for_each(|tile| *tile |= 0xff << shift);
                }
            }
        }
        Self { tiles: tiles.into(), ..*self }
    }

    pub fn cell_m(&self) -> f64 {
        self.cell_m
    }

    /// The first cell's centre, the number of tiles in a row, and the tiles.
    pub fn layout(&self) -> (Point, usize, &[u64]) {
        (self.low, self.columns, &self.tiles)
    }

    /// Takes the tiles out. It cannot be used until [`Self::unpack`] has put them back.
    pub fn pack(&mut self) -> PackedTiles {
        PackedTiles(std::mem::take(&mut self.tiles).chunk_by(u64::eq).map(|run| (run[0], run.len())).collect())
    }

    pub fn unpack(&mut self, packed: &PackedTiles) {
        let mut tiles = Vec::with_capacity(self.columns * self.rows);
        packed.0.iter().for_each(|&(tile, count)| tiles.extend(std::iter::repeat_n(tile, count)));
        self.tiles = tiles.into();
    }

    pub fn area_m2(&self) -> f64 {
        self.tiles.iter().map(|tile| u64::from(tile.count_ones())).sum::<u64>() as f64 * self.cell_m.powi(2)
    }

    /// The bit of the cell that holds `point`.
    pub fn at(&self, point: Point) -> bool {
        let cell = self.to_cells(point) + Point::new(0.5, 0.5);
        cell.x >= 0.0
            && cell.y >= 0.0
            && self.place(cell.x as usize, cell.y as usize).is_some_and(|(tile, bit)| self.tiles[tile] & bit != 0)
    }

    /// Joins each tile with that of a bitmap on the same grid.
    pub fn combine(&mut self, other: &Self, join: impl Fn(u64, u64) -> u64) {
        self.tiles_mut().iter_mut().zip(other.tiles.iter()).for_each(|(own, &other)| *own = join(*own, other));
    }

    /// Whether any of it lies within `bounds`.
    #[inline]
    pub fn meets(&self, Bounds { low, high }: Bounds) -> bool {
        let far = self.low + Point::new(self.columns as f64, self.rows as f64) * (8.0 * self.cell_m);
        high.x >= self.low.x - self.cell_m && high.y >= self.low.y - self.cell_m && low.x <= far.x && low.y <= far.y
    }

    /// Clears the cells within the hull of `corners`, but for those that are set in `spared`. Returns the area cleared.
    pub fn clear(&mut self, corners: &[Point; 4], spared: Option<&Self>) -> f64 {
        let (grid, count) = (self.grid(), std::cell::Cell::new(0));
        let cells = std::cell::Cell::from_mut(self.tiles_mut()).as_slice_of_cells();
        grid.any_tile(
            corners,
            |tile| cells[tile].get() & !spared.map_or(0, |spared| spared.tiles[tile]),
            |tile, bits| {
                cells[tile].update(|own| own & !bits);
                count.update(|count| count + u64::from(bits.count_ones()));
                false
            },
        );
        count.get() as f64 * self.cell_m.powi(2)
    }

    /// Whether the centre of any set cell within the hull of `corners` is also set in `mask` and `counts`.
    pub fn any_within(&self, corners: &[Point; 4], mask: &Self, counts: impl Fn(Point) -> bool) -> bool {
        self.grid().any_tile(
            corners,
            |tile| self.tiles[tile] & mask.tiles[tile],
            |tile, bits| self.cells(tile, bits).any(|cell| counts(self.centre(cell))),
        )
    }

    /// Without whatever is narrower than two cells.
    pub fn opened(&self) -> Self {
        let mut opened = self.clone();
        for (step_x, step_y, shrinks) in [(1, 0, true), (0, 1, true), (-1, 0, false), (0, -1, false)] {
            let shifted = opened.shifted(step_x, step_y);
            opened.combine(&shifted, |own, other| if shrinks { own & other } else { own | other });
        }
        opened
    }

    /// Takes the set cells apart into groups that touch, and gives each cell's column and row.
    pub fn into_patches(mut self, mut visit: impl FnMut(&Self, &[(u32, u32)])) {
        let mut patch: Vec<(u32, u32)> = Vec::new();
        for tile in 0..self.tiles.len() {
            while self.tiles[tile] != 0 {
                let bit = self.tiles[tile].trailing_zeros();
                self.tiles_mut()[tile] &= !(1 << bit);
                patch.clear();
                patch.push(self.cell_of(tile, bit));
                let mut next = 0;
                while let Some(&(x, y)) = patch.get(next) {
                    next += 1;
                    for (x, y) in [(x + 1, y), (x.wrapping_sub(1), y), (x, y + 1), (x, y.wrapping_sub(1))] {
                        if let Some((tile, bit)) =
                            self.place(x as usize, y as usize).filter(|&(tile, bit)| self.tiles[tile] & bit != 0)
                        {
                            self.tiles_mut()[tile] &= !bit;
                            patch.push((x, y));
                        }
                    }
                }
                visit(&self, &patch);
            }
        }
    }

    /// The outlines of the set cells, each with those on its left, and corner by corner.
    pub fn outlines(&self) -> Vec<Vec<Point>> {
        // For each side of a cell: the step to the neighbour there, and the corners that the side runs between.
        let of_a_cell = [
            ((0, -1), [(0, 0), (1, 0)]),
            ((1, 0), [(1, 0), (1, 1)]),
            ((0, 1), [(1, 1), (0, 1)]),
            ((-1, 0), [(0, 1), (0, 0)]),
        ];
        let mut sides = BTreeSet::new();
        for ((step_x, step_y), ends) in of_a_cell {
            let neighbours = self.shifted(step_x, step_y);
            for (tile, (own, neighbour)) in self.tiles.iter().zip(neighbours.tiles.iter()).enumerate() {
                sides.extend(self.cells(tile, own & !neighbour).map(|(x, y)| ends.map(|end| (x + end.0, y + end.1))));
            }
        }
        let mut rings = Vec::new();
        while let Some([first, mut corner]) = sides.pop_first() {
            let mut ring = vec![first];
            while let Some(&side) =
                sides.range([corner, (0, 0)]..).next().filter(|side| corner != first && side[0] == corner)
            {
                sides.remove(&side);
                ring.push(std::mem::replace(&mut corner, side[1]));
            }
            rings.push(
                ring.into_iter().map(|corner| self.centre(corner) - Point::new(0.5, 0.5) * self.cell_m).collect(),
            );
        }
        rings
    }

    pub fn set(&mut self, (x, y): (u32, u32)) {
        if let Some((tile, bit)) = self.place(x as usize, y as usize) {
            self.tiles_mut()[tile] |= bit;
        }
    }

    pub fn centre(&self, (x, y): (u32, u32)) -> Point {
        self.low + Point::new(f64::from(x), f64::from(y)) * self.cell_m
    }

    fn grid(&self) -> Tiling {
        Tiling { low: self.low, cell_m: self.cell_m, columns: self.columns, rows: self.rows }
    }

    fn tiles_mut(&mut self) -> &mut [u64] {
        Arc::make_mut(&mut self.tiles).as_mut_slice()
    }

    /// Each cell takes the bit of the one a step further in x or in y.
    fn shifted(&self, step_x: isize, step_y: isize) -> Self {
        let shift = |(own_column, own_row): (usize, usize)| {
            let column = own_column.checked_add_signed(step_x).filter(|&column| column < self.columns);
            let row = own_row.checked_add_signed(step_y).filter(|&row| row < self.rows);
            let tile = |(column, row): (usize, usize)| self.tiles[row * self.columns + column];
            let (own, next) = (tile((own_column, own_row)), column.zip(row).map_or(0, tile));
            match (step_x, step_y) {
                (1, _) => (own >> 1) & !LAST_COLUMN | (next << 7) & LAST_COLUMN,
                (-1, _) => (own << 1) & !FIRST_COLUMN | (next >> 7) & FIRST_COLUMN,
                (_, 1) => own >> 8 | next << 56,
                _ => own << 8 | next >> 56,
            }
        };
        let mut tiles = Vec::with_capacity(self.tiles.len());
        (0..self.rows).for_each(|row| tiles.extend((0..self.columns).map(|column| shift((column, row)))));
        Self { tiles: tiles.into(), ..*self }
    }

    fn cells(&self, tile: usize, bits: u64) -> impl Iterator<Item = (u32, u32)> {
        let rests = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
        rests.take_while(|&bits| bits != 0).map(move |bits| self.cell_of(tile, bits.trailing_zeros()))
    }

    fn cell_of(&self, tile: usize, bit: u32) -> (u32, u32) {
        (8 * (tile % self.columns) as u32 + bit % 8, 8 * (tile / self.columns) as u32 + bit / 8)
    }

    fn place(&self, x: usize, y: usize) -> Option<(usize, u64)> {
        (x / 8 < self.columns && y / 8 < self.rows).then(|| (y / 8 * self.columns + x / 8, 1 << (8 * (y % 8) + x % 8)))
    }

    fn to_cells(&self, point: Point) -> Point {
        (point - self.low) * (1.0 / self.cell_m)
    }
}

/// Where a bitmap's tiles lie.
struct Tiling {
    low: Point,
    cell_m: f64,
    columns: usize,
    rows: usize,
}

impl Tiling {
    /// Calls `visit` with each tile's `bits` that lie within the hull, where there are any, until it returns true.
    #[inline]
    fn any_tile(&self, corners: &[Point; 4], bits: impl Fn(usize) -> u64, visit: impl Fn(usize, u64) -> bool) -> bool {
        let ([a, b, c, d], per_m) = (*corners, 1.0 / self.cell_m);
        let to_cells = |corner: Point| (corner - self.low) * per_m;
        let corners = [to_cells(a), to_cells(b), to_cells(c), to_cells(d)];
        let (along, across) = extents(&corners);
        let (all_columns, rows) = (indices(along, 8 * self.columns), indices(across, 8 * self.rows));
        if all_columns.is_empty() || rows.is_empty() {
            return false;
        }
        let hull = std::cell::LazyCell::new(|| Hull::of(&corners));
        let cells_at = |row: usize| indices(hull.at(row as f64), 8 * self.columns);
        // A long diagonal has a large box. The strip about its middle line rules out most of each band cheaply.
        let (from, to) = (corners[0].lerp(corners[1], 0.5), corners[2].lerp(corners[3], 0.5));
        let slope = (to.x - from.x) / (to.y - from.y);
        let off = |corner: Point| (corner.x - from.x - slope * (corner.y - from.y)).abs();
        let reach = corners.into_iter().map(off).fold(0.0, f64::max) + 3.5 * slope.abs();
        let is_long = all_columns.len() > 24 && (from.x + slope * from.y + reach).is_finite();
        for band in rows.start / 8..rows.end.div_ceil(8) {
            let middle = from.x + slope * (8.0 * band as f64 + 3.5 - from.y);
            let near = || along.shared_with(&Span { low_m: middle - reach, high_m: middle + reach });
            let columns = if is_long { indices(near(), 8 * self.columns) } else { all_columns.clone() };
            let mut filled = (columns.start / 8..columns.end.div_ceil(8))
                .map(|column| (column, bits(band * self.columns + column)))
                .filter(|each| each.1 != 0)
                .peekable();
            if filled.peek().is_none() {
                continue;
            }
            let band_rows = u64::MAX << (8 * rows.start.saturating_sub(8 * band))
                & u64::MAX >> (8 * (8 * band + 8).saturating_sub(rows.end));
            let mut lines: [Option<Range<usize>>; 8] = Default::default();
            for (column, bits) in filled {
                let (set, mut within) = (bits & band_rows & (byte(&columns, column) * FIRST_COLUMN), 0);
                for row in (0..if set == 0 { 0 } else { 8 }).filter(|row| (set >> (8 * row)) & 0xff != 0) {
                    within |= byte(lines[row].get_or_insert_with(|| cells_at(8 * band + row)), column) << (8 * row);
                }
                if set & within != 0 && visit(band * self.columns + column, set & within) {
                    return true;
                }
            }
        }
        false
    }
}

/// The whole numbers under `count` that lie within `span`.
fn indices(span: Span, count: usize) -> Range<usize> {
    let above = |value: f64| ((value + 1.0) as u32 as usize).min(count);
    above(span.low_m)..above(span.high_m)
}

/// The bits of `cells` that fall in a column of tiles.
fn byte(cells: &Range<usize>, column: usize) -> u64 {
    let below = |cell: usize| (1_u64 << cell.saturating_sub(8 * column).min(8)) - 1;
    below(cells.end) & !below(cells.start)
}
