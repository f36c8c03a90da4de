//! The fields of a file, each in its own true metres.

use std::cell::OnceCell;
use std::rc::Rc;

use geo::Contains;
use geo::indexed::IntervalTreeMultiPolygon;

use super::feature::{Feature, Ring, moved, too_many};
use super::left_out::LeftOut;
use super::marks::Marks;
use super::outlines::{self, Outline};
use super::roles::Role;
use super::{Options, Result, choice, farm, neighbours, repair, wastes};
use crate::geometry::{Bounds, Obstacle, Point, ring_area_m2, ring_sides};
use crate::scene::earth::chord_m;
use crate::scene::limits::{MOST_FIELDS, MOST_SPAN_M};
use crate::scene::{Origin, Scene, SceneError, rings};

pub struct Fields {
    /// The file's name, for a field that has none.
    title: String,
    plots: Vec<Plot>,
    marks: Vec<Marks>,
    /// What belongs to none of them.
    left_out: LeftOut,
}

/// One outline and what lies in it, in metres about its middle.
#[derive(Clone, Default)]
pub struct Plot {
    pub name: String,
    pub alias: Option<String>,
    pub role: Role,
    /// If it only stands for a field in separate parts: the numbers of the plots that those are.
    pub parts: Vec<usize>,
    pub origin: Option<Origin>,
    pub boundary: Ring,
    pub holes: Vec<Ring>,
    pub obstacles: Rc<[Obstacle]>,
    /// The rings of each patch that is driven over and bears no crop.
    pub bare: Rc<[Vec<Ring>]>,
    /// The point that `--gate` names.
    pub gate: Option<Point>,
    /// For the user, if this is the field that they choose.
    warnings: Vec<String>,
    /// Why it cannot become a scene.
    refusal: Option<String>,
}

impl Plot {
    /// A point as the user would look for it.
    pub fn place(&self, point: Point) -> String {
        match self.origin.map(|origin| origin.to_lon_lat(point)) {
            Some(Point { x, y }) => format!("longitude {x:.6}, latitude {y:.6}"),
            None => format!("({:.2}, {:.2})", point.x, point.y),
        }
    }

    pub fn area_m2(&self) -> f64 {
        let area_m2 = |ring: &Ring| ring_area_m2(ring).abs();
        (area_m2(&self.boundary) - self.holes.iter().map(area_m2).sum::<f64>()).max(0.0)
    }
}

impl Fields {
    /// Features keep the numbers that they have in the file. The parts of those that have several follow at the end.
    pub fn new(title: String, features: Vec<Feature>, mut left_out: LeftOut, options: &Options) -> Result<Self> {
        let (outlines, marks) = outlines::of(features, options, &mut left_out)?;
        // Each part comes with the number of its whole.
        let (mut plots, mut firsts, mut further) = (Vec::new(), Vec::new(), Vec::new());
        for outline in outlines {
            let mut parts =
                parts(&outline, options)?.into_iter().map(|part| (plots.len(), part)).collect::<Vec<_>>().into_iter();
            let Some((whole, first)) = parts.next() else { continue };
            if parts.len() > 0 && outline.role.is_cropped() {
                firsts.push((whole, first));
                plots.push(Plot { name: outline.name, alias: outline.alias, ..Plot::default() });
            } else {
                plots.push(first);
            }
            further.extend(parts);
            if plots.len() + further.len() > MOST_FIELDS {
                return Err(too_many(MOST_FIELDS, "fields"));
            }
        }
        for (whole, part) in further.into_iter().chain(firsts) {
            let number = plots.len();
            plots[whole].parts.extend(part.role.is_cropped().then_some(number));
            plots.push(part);
        }
        if plots.is_empty() {
            marks.iter().for_each(|marks| left_out.add_named("obstacle", 1, &marks.name));
            let instead = left_out.list().map(|list| format!(", only {list}")).unwrap_or_default();
            let message = format!("there is no field in it{instead}: a field is a polygon, or a line around one");
            return Err(SceneError::new(message));
        }
        Ok(Self { title, plots, marks, left_out })
    }

    pub fn scene(mut self, options: &Options, warnings: &mut Vec<String>) -> Result<Scene> {
        let mut plot = self.plots.remove(choice::choose(&self.plots, options.field.as_deref(), warnings)?);
        if let Some(refusal) = &plot.refusal {
            return Err(SceneError::new(refusal));
        }
        warnings.append(&mut plot.warnings);
        neighbours::add(&mut plot, &self.plots, &self.marks, warnings);
        warnings.extend(self.left_out.list().map(|list| format!("left out of the file: {list}")));
        if plot.name.is_empty() {
            plot.name = match options.field.as_deref().filter(|_| !self.plots.is_empty()) {
                Some(wanted) => format!("{} {wanted}", self.title),
                None => self.title,
            };
        }
        farm::scene(&plot, options, warnings)
    }
}

/// Each separate piece of land in a feature.
fn parts(outline: &Outline, options: &Options) -> Result<Vec<Plot>> {
    let mut plots = laid_out(&outline.polygons, outline)?;
    if let Some(polygons) = merged(&plots, outline) {
        plots = laid_out(&polygons, outline)?;
    }
    let mut warnings = outline.warnings.clone();
    let largest_m2 = plots.iter().map(Plot::area_m2).fold(0.0, f64::max);
    // A ring that crosses itself can have any area.
    let is_tangled = |plot: &Plot| {
        let size_m2 = Bounds::of(plot.boundary.iter().copied()).area_m2();
        !repair::is_flaw(size_m2, largest_m2)
            && plot.boundary.len() > 3
            && plot.refusal.is_none()
            && rings::self_contact(&plot.boundary).is_some()
    };
    let is_sliver =
        |plot: &Plot| repair::is_flaw(plot.area_m2(), largest_m2) && plot.area_m2() < largest_m2 && !is_tangled(plot);
    let slivers_m2: f64 = plots.iter().filter(|plot| is_sliver(plot)).map(Plot::area_m2).sum();
    if outline.role.is_cropped() && plots.iter().any(is_sliver) && repair::is_flaw(slivers_m2, largest_m2) {
        plots.retain(|plot| !is_sliver(plot));
        warnings.push(format!("separate slivers of {slivers_m2:.1} m² in all were left out"));
    }
    let count = plots.len();
    for (index, plot) in plots.iter_mut().enumerate() {
        (plot.name, plot.alias, plot.role) = (outline.name.clone(), outline.alias.clone(), outline.role);
        plot.warnings = warnings.clone();
        let place = plot.origin.filter(|_| outline.crs.is_in_angles() && options.crs.is_none());
        let doubt = place.and_then(|place| wastes::doubt(Point::new(place.lon_deg, place.lat_deg)));
        plot.refusal = plot.refusal.take().or(doubt);
        if count > 1 {
            plot.name = format!("{} (part {} of {count})", outline.name, index + 1).trim_start().to_owned();
            plot.alias = None;
        }
    }
    Ok(plots)
}

/// Lays each polygon on the plane that touches the Earth at its middle.
fn laid_out(polygons: &[Vec<Ring>], outline: &Outline) -> Result<Vec<Plot>> {
    let mut plots = Vec::new();
    for rings in polygons {
        let (frame, is_vast) = if outline.crs.as_metres().is_some() { (None, false) } else { middle(rings) };
        let to_metres = |point: Point| frame.map_or(point, |frame| frame.to_metres(point));
        let in_metres = |ring: &Ring| rings::corners(&ring.iter().copied().map(to_metres).collect::<Ring>());
        let obstacles = outline.obstacles.iter().map(|obstacle| moved(obstacle, |point| Ok(to_metres(point))));
        let blank = Plot {
            origin: outline.crs.as_metres().unwrap_or(frame),
            obstacles: obstacles.collect::<Result<_>>()?,
            bare: outline.bare.iter().map(|rings| rings.iter().map(in_metres).collect()).collect(),
            gate: outline.gate.map(to_metres),
            refusal: outline.refusal.clone().or_else(|| is_vast.then(too_vast)),
            ..Plot::default()
        };
        plots.extend(nest(rings.iter().map(in_metres).collect()).into_iter().map(|(boundary, holes)| Plot {
            boundary,
            holes,
            ..blank.clone()
        }));
    }
    Ok(plots)
}

fn too_vast() -> String {
    format!(
        "the field is more than the limit of {} km across; if its coordinates are plain metres give --crs local, \
         or else look for a stray point",
        MOST_SPAN_M / 1000.0
    )
}

/// The outline's polygons anew, if some of its parts share a side: a surface's patches, or a field that was cut at
/// the 180th meridian.
fn merged(plots: &[Plot], outline: &Outline) -> Option<Vec<Vec<Ring>>> {
    let [first, _, ..] = plots else { return None };
    let frame = first.origin.filter(|_| outline.crs.as_metres().is_none());
    let place = |origin: Origin| Point::new(origin.lon_deg, origin.lat_deg);
    let is_far = |plot: &Plot| frame.zip(plot.origin).is_some_and(|(a, b)| chord_m(place(a), place(b)) > MOST_SPAN_M);
    if plots.iter().any(|plot| plot.refusal.is_some() || is_far(plot)) {
        return None;
    }
    let in_frame = |plot: &Plot| -> Vec<Ring> {
        let moved =
            |&point: &Point| frame.zip(plot.origin).map_or(point, |(to, from)| to.to_metres(from.to_lon_lat(point)));
        [&plot.boundary].into_iter().chain(&plot.holes).map(|ring| ring.iter().map(moved).collect()).collect()
    };
    let mut polygons = repair::merge_neighbours(&plots.iter().map(in_frame).collect::<Vec<_>>())?;
    if let Some(frame) = frame {
        polygons.iter_mut().flatten().flatten().for_each(|point| *point = frame.to_lon_lat(*point));
    }
    Some(polygons)
}

/// The middle of rings in longitude and latitude, and whether they reach too far from it.
fn middle(rings: &[Ring]) -> (Option<Origin>, bool) {
    let origin_at = |place: Point| {
        let Point { x: lon_deg, y: lat_deg } = rings::snapped(place, 1e7);
        Origin { lon_deg, lat_deg }
    };
    let corner = rings[0][0];
    let first = origin_at(corner);
    let Bounds { low, high } = Bounds::of(rings.iter().flatten().map(|&place| first.to_metres(place)));
    let is_vast = rings.iter().flatten().any(|&place| chord_m(corner, place) > 2.0 * MOST_SPAN_M);
    (Some(origin_at(first.to_lon_lat(low.lerp(high, 0.5)))), is_vast)
}

/// Sorts rings into boundaries and their holes by what lies in what, since files get order and winding wrong.
fn nest(rings: Vec<Ring>) -> Vec<(Ring, Vec<Ring>)> {
    let bounds: Vec<Bounds> = rings.iter().map(|ring| Bounds::of(ring.iter().copied())).collect();
    let mut order: Vec<usize> = (0..rings.len()).collect();
    // By their boxes, because a ring that crosses itself can have any area.
    order.sort_by(|&a, &b| bounds[b].area_m2().total_cmp(&bounds[a].area_m2()));
    order.dedup_by(|a, b| rings[*a] == rings[*b]);
    let indexes: Vec<OnceCell<IntervalTreeMultiPolygon<f64>>> = rings.iter().map(|_| OnceCell::new()).collect();
    let holds = |outer: usize, point: Point| {
        let Bounds { low, high } = bounds[outer];
        let index =
            || indexes[outer].get_or_init(|| IntervalTreeMultiPolygon::new(&rings::polygon(&rings[outer]).into()));
        (low.x..high.x).contains(&point.x)
            && (low.y..high.y).contains(&point.y)
            && index().contains(&geo::coord! { x: point.x, y: point.y })
    };
    let mut hole_in: Vec<Option<usize>> = vec![None; rings.len()];
    for (rank, &ring) in order.iter().enumerate() {
        // Most of a few points decide, since a hole may touch its boundary or stray over it.
        let sides = ring_sides(&rings[ring]).step_by(rings[ring].len() / 8 + 1);
        let samples: Vec<Point> = sides.map(|(from, to)| from.lerp(to, 0.5)).collect();
        let is_around =
            |&outer: &usize| 2 * samples.iter().filter(|&&point| holds(outer, point)).count() >= samples.len();
        hole_in[ring] = order[..rank].iter().copied().rev().find(is_around).filter(|&outer| hole_in[outer].is_none());
    }
    order.sort_unstable();
    let mut holes = vec![Vec::new(); rings.len()];
    order.iter().for_each(|&ring| hole_in[ring].into_iter().for_each(|outer| holes[outer].push(rings[ring].clone())));
    let boundaries = order.into_iter().filter(|&ring| hole_in[ring].is_none());
    boundaries.map(|ring| (rings[ring].clone(), std::mem::take(&mut holes[ring]))).collect()
}
