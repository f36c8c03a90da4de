//! One run, stepped and observed from Python.

use std::sync::Mutex;

use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2, PyArray3, PyReadonlyArray1};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use windrow::python::{TICK_S, Tracks, read_action, run_map};
use windrow::{Outcome, RobotView, Simulation};

use crate::functions::{self, Answers, ControllerFunction, PolicyFunction};
use crate::painting::{Window, paint};
use crate::scene::{Source, bad_input};
use crate::stepping::{exclusive, repeat};
use crate::views::{Build, triple};

#[derive(Clone)]
struct State {
    simulation: Simulation,
    answers: Answers,
    /// They slow every tick, so only a run that is repeated for its map keeps them.
    tracks: Option<Tracks>,
}

#[pyclass(frozen, module = "windrow._native")]
pub struct Run(Mutex<State>);

pub fn summary_json(simulation: &Simulation) -> PyResult<String> {
    serde_json::to_string(&simulation.summary()).map_err(not_json)
}

fn not_json(error: serde_json::Error) -> PyErr {
    PyRuntimeError::new_err(error.to_string())
}

impl Run {
    fn each_robot<T>(&self, read: impl Fn(RobotView) -> T) -> PyResult<Vec<T>> {
        Ok(exclusive(&self.0)?.simulation.robots().map(read).collect())
    }
}

#[pymethods]
impl Run {
    #[new]
    fn new(py: Python, source: &Source, seed: u64, keeps_tracks: bool) -> PyResult<Self> {
        let simulation = py.detach(|| source.start(seed))?;
        let tracks = keeps_tracks.then(Tracks::default);
        Ok(Self(Mutex::new(State { simulation, answers: Answers::default(), tracks })))
    }

    fn copy(&self) -> PyResult<Self> {
        Ok(Self(Mutex::new(exclusive(&self.0)?.clone())))
    }

    fn advance(&self, py: Python, mut ticks: u64, functions: Py<PyDict>) -> PyResult<()> {
        py.detach(|| {
            let State { simulation, answers, tracks } = &mut *exclusive(&self.0)?;
            let tick = || {
                if ticks == 0 || simulation.outcome().is_some() {
                    return Ok(false);
                }
                ticks -= 1;
                simulation.step();
                tracks.iter_mut().for_each(|tracks| tracks.record(simulation));
                functions::check().map(|()| true)
            };
            functions::lend(functions, answers, || repeat(tick))
        })
    }

    fn command(&self, action: &str) -> PyResult<()> {
        exclusive(&self.0)?.simulation.command(read_action(action).map_err(bad_input)?).map_err(bad_input)
    }

    fn set_policy(&self, robot: usize, mid_row: bool, sets_target: bool) -> PyResult<()> {
        exclusive(&self.0)?.simulation.set_policy(robot, Box::new(PolicyFunction { robot, mid_row, sets_target }));
        Ok(())
    }

    fn set_controller(&self, robot: usize) -> PyResult<()> {
        exclusive(&self.0)?.simulation.set_controller(robot, Box::new(ControllerFunction { robot }));
        Ok(())
    }

    fn answers<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(PyArray1::from_slice(py, &exclusive(&self.0)?.answers.given))
    }

    fn set_answers(&self, answers: PyReadonlyArray1<f64>) -> PyResult<()> {
        exclusive(&self.0)?.answers.given = answers.as_array().to_vec();
        Ok(())
    }

    #[getter]
    fn tick(&self) -> PyResult<u64> {
        Ok((self.time_s()? / TICK_S).round() as u64)
    }

    #[getter]
    fn time_s(&self) -> PyResult<f64> {
        Ok(exclusive(&self.0)?.simulation.time_s())
    }

    #[getter]
    fn coverage(&self) -> PyResult<f64> {
        Ok(exclusive(&self.0)?.simulation.coverage())
    }

    #[getter]
    fn outcome(&self) -> PyResult<Option<&'static str>> {
        Ok(exclusive(&self.0)?.simulation.outcome().map(Outcome::word))
    }

    #[getter]
    fn chargers(&self) -> PyResult<usize> {
        Ok(exclusive(&self.0)?.simulation.chargers().len())
    }

    fn builds(&self) -> PyResult<Vec<Build>> {
        self.each_robot(Build::of)
    }

    fn poses<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<f64>>> {
        Ok(Array2::from(self.each_robot(|robot| <[f64; 3]>::from(triple(robot.pose)))?).into_pyarray(py))
    }

    fn batteries_wh<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(self.each_robot(|robot| robot.battery_wh)?.into_pyarray(py))
    }

    fn loads_kg<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(self.each_robot(|robot| robot.load_kg)?.into_pyarray(py))
    }

    fn activities(&self) -> PyResult<Vec<&'static str>> {
        self.each_robot(|robot| robot.activity.word())
    }

    fn summary_json(&self) -> PyResult<String> {
        summary_json(&exclusive(&self.0)?.simulation)
    }

    fn plan_json(&self) -> PyResult<String> {
        serde_json::to_string(exclusive(&self.0)?.simulation.plan()).map_err(not_json)
    }

    fn svg(&self) -> PyResult<String> {
        let State { simulation, tracks, .. } = &*exclusive(&self.0)?;
        Ok(run_map(simulation, tracks.as_ref().unwrap_or(&Tracks::default())))
    }

    fn image<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray3<u8>>> {
        let simulation = &exclusive(&self.0)?.simulation;
        Ok(paint(simulation, Window::over_all(simulation)).into_pyarray(py))
    }
}
