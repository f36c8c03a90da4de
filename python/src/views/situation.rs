//! What a policy sees.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use windrow::manage::{self, BookedStop};
use windrow::python::policy_settings;

use super::{Triple, pair, triple};
use crate::loan::Loan;

/// A working charger that the robot can dock at. A policy that returns it sends the robot there.
#[pyclass(frozen, get_all, module = "windrow")]
#[derive(Clone, Debug)]
pub struct ChargerOption {
    pub charger: usize,
    at: (f64, f64),
    power_w: f64,
    trip_m: f64,
    free_in_s: f64,
}

/// One of the robot's next rows, with estimates that err on the high side.
#[pyclass(frozen, get_all, module = "windrow")]
#[derive(Debug)]
pub struct RowAhead {
    row: usize,
    time_s: f64,
    energy_wh: f64,
    floor_wh: f64,
    detours: Vec<Detour>,
}

/// The trip to a charger from before a row, and the trip back to that row.
#[pyclass(frozen, get_all, module = "windrow")]
#[derive(Clone, Debug)]
pub struct Detour {
    charger: usize,
    there_s: f64,
    there_wh: f64,
    back_s: f64,
    back_wh: f64,
}

/// A time for which another robot expects to stand in a charger's bay.
#[pyclass(frozen, get_all, module = "windrow")]
#[derive(Debug)]
pub struct Booking {
    robot: usize,
    charger: usize,
    from_s: f64,
    to_s: f64,
}

/// Something that a policy does which changes the run.
pub enum Act {
    FindCheaperWay { wanted_wh: f64 },
    Book(Vec<BookedStop>),
}

impl Act {
    /// False if it was refused.
    pub fn apply(&self, situation: &mut manage::Situation) -> bool {
        match self {
            Self::FindCheaperWay { wanted_wh } => {
                situation.find_cheaper_way(*wanted_wh);
                true
            }
            Self::Book(stops) => situation.book(stops),
        }
    }

    /// As −1 and the energy, or as the number of stops and three numbers for each.
    pub fn write(&self, numbers: &mut Vec<f64>) {
        match self {
            Self::FindCheaperWay { wanted_wh } => numbers.extend([-1.0, *wanted_wh]),
            Self::Book(stops) => {
                numbers.push(stops.len() as f64);
                numbers.extend(stops.iter().flat_map(|stop| [stop.charger as f64, stop.from_s, stop.to_s]));
            }
        }
    }

    pub fn read_all(numbers: &[f64]) -> Vec<Self> {
        let mut numbers = numbers.iter().copied();
        let mut next = move || numbers.next();
        let act = || match next()? {
            -1.0 => Some(Self::FindCheaperWay { wanted_wh: next()? }),
            count => {
                let stop = |_| Some(BookedStop { charger: next()? as usize, from_s: next()?, to_s: next()? });
                (0..count as usize).map(stop).collect::<Option<_>>().map(Self::Book)
            }
        };
        std::iter::from_fn(act).collect()
    }
}

struct Live<'a, 'b> {
    situation: &'a mut manage::Situation<'b>,
    acts: Vec<Act>,
}

/// One robot, its work and its chargers, as a policy sees them.
#[pyclass(frozen, module = "windrow")]
pub struct Situation {
    #[pyo3(get)]
    robot: usize,
    #[pyo3(get)]
    time_s: f64,
    #[pyo3(get)]
    pose: Triple,
    #[pyo3(get)]
    level_wh: f64,
    #[pyo3(get)]
    capacity_wh: f64,
    #[pyo3(get)]
    home_wh: Option<f64>,
    #[pyo3(get)]
    work_left_wh: f64,
    #[pyo3(get)]
    chargers: Vec<ChargerOption>,
    #[pyo3(get)]
    load_kg: f64,
    #[pyo3(get)]
    is_cart: bool,
    #[pyo3(get)]
    has_news: bool,
    #[pyo3(get)]
    return_below: f64,
    #[pyo3(get)]
    safety_factor: f64,
    #[pyo3(get)]
    charge_to: f64,
    live: Loan<Live<'static, 'static>>,
}

impl Situation {
    /// Its attributes alone.
    pub fn kept(robot: usize, situation: &manage::Situation) -> Self {
        let option = |manage::ChargerOption { charger, at, power_w, trip_m, free_in_s, .. }| ChargerOption {
            charger,
            at: pair(at),
            power_w,
            trip_m,
            free_in_s,
        };
        let [return_below, safety_factor, charge_to] = policy_settings(situation);
        Self {
            robot,
            time_s: situation.time_s(),
            pose: triple(situation.pose()),
            level_wh: situation.level_wh(),
            capacity_wh: situation.capacity_wh(),
            home_wh: situation.home_wh(),
            work_left_wh: situation.work_left_wh(),
            chargers: situation.chargers().into_iter().map(option).collect(),
            load_kg: situation.load_kg(),
            is_cart: situation.is_cart(),
            has_news: situation.has_news(),
            return_below,
            safety_factor,
            charge_to,
            live: Loan::ended(),
        }
    }

    /// Shows it to `call`, and also gives what that did to it.
    pub fn lend<R>(robot: usize, situation: &mut manage::Situation, call: impl FnOnce(Self) -> R) -> (R, Vec<Act>) {
        let (kept, mut live) = (Self::kept(robot, situation), Live { situation, acts: Vec::new() });
        // SAFETY: `live` outlasts the call, and the methods below take only owned values out of it.
        let answer = unsafe { Loan::during((&raw mut live).cast(), |live| call(Self { live, ..kept })) };
        (answer, live.acts)
    }

    fn act(&self, act: Act) -> PyResult<bool> {
        self.live.with(|live| act.apply(live.situation).then(|| live.acts.push(act)).is_some())
    }
}

#[pymethods]
impl Situation {
    /// Its next rows in order, up to 80 of them.
    fn rows_ahead(&self) -> PyResult<Vec<RowAhead>> {
        let detour = |manage::Detour { charger, there_s, there_wh, back_s, back_wh, .. }| Detour {
            charger,
            there_s,
            there_wh,
            back_s,
            back_wh,
        };
        let row = |manage::RowAhead { row, time_s, energy_wh, floor_wh, detours, .. }| RowAhead {
            row,
            time_s,
            energy_wh,
            floor_wh,
            detours: detours.into_iter().map(detour).collect(),
        };
        self.live.with(|live| live.situation.rows_ahead().into_iter().map(row).collect())
    }

    /// The stops that other robots have booked.
    fn bookings(&self) -> PyResult<Vec<Booking>> {
        let booking = |(robot, BookedStop { charger, from_s, to_s })| Booking { robot, charger, from_s, to_s };
        self.live.with(|live| live.situation.bookings().into_iter().map(booking).collect())
    }

    /// Books stops, each `(charger, from_s, to_s)`, for the others to plan around. They replace its earlier ones.
    fn book(&self, stops: Vec<(usize, f64, f64)>) -> PyResult<()> {
        let stops = stops.into_iter().map(|(charger, from_s, to_s)| BookedStop { charger, from_s, to_s });
        let wrong =
            || PyValueError::new_err("a stop is a charger's number, the time of its beginning, and a later one");
        self.act(Act::Book(stops.collect()))?.then_some(()).ok_or_else(wrong)
    }

    /// How long it is until the cutters may be on again. Zero within the cutting hours.
    fn break_left_s(&self) -> PyResult<f64> {
        self.live.with(|live| live.situation.break_left_s())
    }

    /// What all chargers together can give at that time of the run. Infinite in a scene with no supply.
    fn supply_w(&self, time_s: f64) -> PyResult<f64> {
        self.live.with(|live| live.situation.supply_w(time_s))
    }

    /// How long that charger takes from one level to another.
    fn charge_time_s(&self, charger: usize, from_wh: f64, to_wh: f64) -> PyResult<f64> {
        let time_s = self.live.with(|live| live.situation.charge_time_s(charger, from_wh, to_wh))?;
        time_s.ok_or_else(|| PyValueError::new_err(format!("there is no charger {charger}")))
    }

    /// Runs RRT* until it has a way home under `wanted_wh`, or is out of nodes. Gives the cost of the best way known.
    fn find_cheaper_way(&self, wanted_wh: f64) -> PyResult<Option<f64>> {
        self.act(Act::FindCheaperWay { wanted_wh })?;
        self.live.with(|live| live.situation.home_wh())
    }

    fn __repr__(&self) -> String {
        let Self { robot, time_s, level_wh, capacity_wh, home_wh, work_left_wh, chargers, .. } = self;
        format!(
            "Situation {{ robot: {robot}, time_s: {time_s:.1}, level_wh: {level_wh:.1}, capacity_wh: {capacity_wh:.1}, \
             home_wh: {home_wh:.1?}, work_left_wh: {work_left_wh:.1}, chargers: {chargers:.1?}, … }}"
        )
    }
}
