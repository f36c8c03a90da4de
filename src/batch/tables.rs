//! The CSV files. Their numbers are not rounded, and their text is never a spreadsheet's formula.

use std::iter::once;

use serde_json::Value;

use super::compare::{COMPARED_METRICS, COMPARED_RATES, Comparison, Difference};
use super::{METRICS, Rate, Record, Results, sweep};
use crate::files::{FileError, Output};
use crate::report::stats::Estimate;

type Row = Vec<String>;

const SUMMARY_COLUMNS: &str = "metric,n,mean,sd,ci95_low,ci95_high,min,p5,p25,median,p75,p95,max,runs,failed";
const DIFFERENCE_COLUMNS: &str = "swept,baseline,metric,n,mean,sd,ci95_low,ci95_high,p,p_holm,same_rows";

pub fn write(mut output: Output, mut rows: impl Iterator<Item = Row>) -> Result<(), FileError> {
    let mut writer = csv::Writer::from_writer(&mut output);
    let written = rows.try_for_each(|row| writer.write_record(row.into_iter().map(inert)));
    let written = written.map_err(std::io::Error::from).and_then(|()| writer.flush());
    drop(writer);
    written.map_err(|cause| output.error(cause))?;
    output.commit()
}

/// Spreadsheets run a cell that starts like a formula, unless an apostrophe comes first.
fn inert(cell: String) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']) && sweep::number(&cell).is_none();
    if is_formula { format!("'{cell}") } else { cell }
}

pub fn runs(results: &Results) -> impl Iterator<Item = Row> {
    let experiment = results.experiment;
    let header = row(experiment.columns(), plain_values(&Record::default()).map(|(name, _)| name));
    let of_setting =
        move |setting| results.of(setting).0.iter().map(move |run| row(experiment.cells(setting), cells(run)));
    once(header).chain(experiment.sorted_settings().into_iter().flat_map(of_setting))
}

/// The plain values of `run --json`, in its order, and then those drawn from its list of robots.
fn plain_values(run: &Record) -> impl Iterator<Item = (String, Value)> + use<> {
    let plain = run.figures().into_iter().filter(|(_, value)| !value.is_array() && !value.is_object());
    let times = run.activities().map(|(name, time_s)| (format!("{name}_s"), time_s.into()));
    plain.chain(once(("lowest_charge".to_owned(), run.lowest_charge.into()))).chain(times)
}

fn cells(run: &Record) -> impl Iterator<Item = String> {
    plain_values(run).map(|(name, value)| match value {
        _ if name == "outcome" => run.outcome_word().to_owned(),
        Value::String(text) => text,
        _ if run.has_crashed() && name != "seed" => String::new(),
        _ if run.lacks(&name) => String::new(),
        value => value.to_string(),
    })
}

pub fn summary(results: &Results) -> impl Iterator<Item = Row> {
    let experiment = results.experiment;
    let of_setting = move |setting| {
        let runs = results.of(setting);
        let line = move |name: &str, n: usize, mean: [Option<f64>; 4], order: Option<[f64; 7]>| {
            let figures = mean.into_iter().chain(order.map_or([None; 7], |order| order.map(Some))).map(number);
            let counts = [runs.runs(), runs.failed()].map(|count| count.to_string());
            row(experiment.cells(setting), [name.to_owned(), n.to_string()].into_iter().chain(figures).chain(counts))
        };
        let metrics = METRICS.map(|metric| match runs.sample(metric) {
            Some(of) => {
                let order = [of.min, of.p5, of.p25, of.median, of.p75, of.p95, of.max];
                line(metric.name, of.n, mean_cells(of.mean, of.sd), Some(order))
            }
            None => line(metric.name, 0, [None; 4], None),
        });
        let rates = Rate::ALL.map(|rate| {
            let share = runs.rate(rate).map_or([None; 4], |share| mean_cells(share, None));
            line(rate.name, runs.0.iter().filter_map(rate.of).count(), share, None)
        });
        metrics.into_iter().chain(rates)
    };
    let header = row(experiment.columns(), SUMMARY_COLUMNS.split(',').map(String::from));
    once(header).chain(experiment.sorted_settings().into_iter().flat_map(of_setting))
}

pub fn differences(results: &Results) -> impl Iterator<Item = Row> {
    let experiment = results.experiment;
    let metrics = COMPARED_METRICS
        .into_iter()
        .map(|metric| (metric.name, results.compare(|runs, baseline| Difference::in_metric(runs, baseline, metric))));
    let rates = COMPARED_RATES
        .into_iter()
        .map(|rate| (rate.name, results.compare(|runs, baseline| Difference::in_rate(runs, baseline, rate))));
    let line = move |name: &str, Comparison { contrast, difference, holm_p }| {
        let (path, baseline) =
            (&experiment.sweeps[contrast.axis].path, experiment.value(contrast.baseline, contrast.axis));
        let names = [path, baseline, name, &difference.pairs.to_string()].map(String::from);
        let figures = mean_cells(difference.mean, difference.sd).into_iter().chain([difference.p, holm_p]);
        let same_rows = (!results.has_other_rows(contrast)).to_string();
        row(experiment.cells(contrast.setting), names.into_iter().chain(figures.map(number)).chain([same_rows]))
    };
    let header = row(experiment.columns(), DIFFERENCE_COLUMNS.split(',').map(String::from));
    let lines = metrics.chain(rates).flat_map(move |(name, all)| all.into_iter().map(move |each| line(name, each)));
    once(header).chain(lines)
}

fn row(setting: Vec<&str>, rest: impl Iterator<Item = String>) -> Row {
    setting.into_iter().map(String::from).chain(rest).collect()
}

fn mean_cells(mean: Estimate, sd: Option<f64>) -> [Option<f64>; 4] {
    [Some(mean.value), sd, mean.ci95.map(|ci95| ci95.low), mean.ci95.map(|ci95| ci95.high)]
}

fn number(value: Option<f64>) -> String {
    value.filter(|value| value.is_finite()).map(|value| Value::from(value).to_string()).unwrap_or_default()
}
