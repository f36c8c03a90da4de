//! `report.html`. It holds no date and no word on how the runs were shared out, so one experiment gives one page.

use super::compare::Contrast;
use super::plots::{self, MOST_ROWS, contrast_label};
use super::record::{catch_panic, finished_run};
use super::wording::{TimeUnit, ends, or_none, p_number};
use super::{Experiment, Metric, Rate, Record, Results, parallel};
use crate::report::chart::rounded;
use crate::report::page::Page;
use crate::report::{Tracks, run_map};
use crate::scene::printable;

const MOST_TABLE_ROWS: usize = 500;
const MOST_FAILURES_LISTED: usize = 10;
/// Scenes beyond this much text are left to `experiment.json`.
const MOST_SCENE_BYTES: usize = 1 << 20;

pub struct Report {
    pub page: Page,
    /// The page's charts again, as file names and SVG, for a paper.
    pub plots: Vec<(String, String)>,
}

impl Report {
    fn plot(&mut self, name: &str, svg: String, caption: &str) {
        self.page.figure(&svg, caption);
        self.plots.push((format!("{name}.svg"), svg));
    }
}

pub fn report(results: &Results, jobs: usize) -> Report {
    let experiment = results.experiment;
    let mut page = Page::new(&title(experiment));
    page.finding(&results.finding());
    if let Some(missing) = results.missing() {
        page.warning("This batch is not finished, and its figures may change.");
        page.code(&missing);
    }
    results.caveats().iter().for_each(|caveat| page.warning(caveat));
    let overview = results.overview(MOST_TABLE_ROWS);
    page.table(&overview.header, &overview.rows, overview.text_columns);
    if experiment.settings() > MOST_ROWS {
        page.paragraph(&format!(
            "Charts show their first {MOST_ROWS} rows and tables their first {MOST_TABLE_ROWS}. The CSV files have all."
        ));
    }
    let mut report = Report { page, plots: Vec::new() };
    if results.records().iter().any(Record::is_complete) {
        let unit = TimeUnit::for_runs(results.records());
        add_times(&mut report, results, unit);
        add_differences(&mut report, results, unit);
        add_loads(&mut report.page, results);
        report.page.heading("Where the time went");
        let caption = "Over all robots and complete runs, until the last robot has parked.";
        report.plot("activities", plots::activities(results), caption);
    }
    add_failures(&mut report, results);
    add_maps(&mut report.page, results, jobs);
    add_method(&mut report.page, results);
    report
}

fn title(experiment: &Experiment) -> String {
    let subject = match &experiment.sources[..] {
        [source] => {
            source.scene().map(|scene| scene.name).ok().filter(|name| !name.is_empty()).unwrap_or(source.label.clone())
        }
        sources => format!("{} scenes", sources.len()),
    };
    let swept: Vec<String> = experiment.sweeps.iter().map(|sweep| printable(sweep.name())).collect();
    match (swept.is_empty(), experiment.seeds.all().len()) {
        (true, 1) => printable(&subject),
        (true, seeds) => format!("{} over {seeds} seeds", printable(&subject)),
        (false, _) => format!("{}: {}", printable(&subject), swept.join(" × ")),
    }
}

fn add_times(report: &mut Report, results: &Results, unit: TimeUnit) {
    report.page.heading("How long it takes");
    for (number, trend) in plots::trends(results, unit).into_iter().enumerate() {
        report.plot(&format!("trend-{}", number + 1), trend, "Means of complete runs, with 95% intervals.");
    }
    report.plot(
        "times",
        plots::spreads(results, unit),
        "Black: the mean and its 95% interval. Blue: the median, the middle half and the range of the complete runs.",
    );
}

fn add_differences(report: &mut Report, results: &Results, unit: TimeUnit) {
    let experiment = results.experiment;
    let comparisons = results.compare_times();
    if comparisons.is_empty() {
        return;
    }
    report.page.heading("How sure the differences are");
    if experiment.has_several_scenes() {
        let of_variants = Contrast::all(experiment).into_iter().filter(|each| each.setting < experiment.variants());
        let changes = of_variants.filter_map(|each| {
            Some((
                contrast_label(experiment, each, false),
                results.change_over_scenes(each.setting, each.baseline)?.mean,
            ))
        });
        report.plot(
            "over-scenes",
            plots::about_zero("Difference in time, over all scenes", "%", changes),
            "Each scene counts once, so these 95% intervals speak of other fields of the same kind.",
        );
    }
    report.plot(
        "differences",
        plots::differences(experiment, &comparisons, unit),
        "Mean differences on the seeds that both settings completed, with 95% intervals. One that crosses the dashed \
         line may be chance.",
    );
    let rows = comparisons.iter().take(MOST_TABLE_ROWS).map(|each| {
        let (contrast, mean) = (each.contrast, each.difference.mean.scaled(unit.per_s));
        let change = results.change_percent(contrast.setting, contrast.baseline);
        vec![
            contrast_label(experiment, contrast, true)
                + if results.has_other_rows(contrast) { ", on other rows" } else { "" },
            each.difference.pairs.to_string(),
            rounded(mean.value, 3),
            ends(mean),
            or_none(change.map(|percent| format!("{percent:+.1}%").replace('-', "−"))),
            or_none(each.difference.p.map(p_number)),
            or_none(each.holm_p.map(p_number)),
        ]
    });
    let difference = format!("difference ({})", unit.name);
    let header = ["comparison", "seeds", &difference, "95% interval", "change", "p", "Holm's p"];
    report.page.table(&header, &rows.collect::<Vec<_>>(), 1);
}

fn add_loads(page: &mut Page, results: &Results) {
    if results.records().iter().all(|run| run.summary.delivered_kg == 0.0) {
        return;
    }
    let columns = [
        ("delivered (t)", Metric::DELIVERED, 1e-3),
        ("t an hour", Metric::THROUGHPUT, 1.0),
        ("waiting for a cart (min)", Metric::WAITING, 1.0 / 60.0),
        ("on the go (%)", Metric::ON_THE_GO, 100.0),
        ("laden on the field (km)", Metric::LADEN, 1e-3),
    ];
    let row = |setting: usize| {
        let means = columns.map(|(_, metric, scale)| {
            or_none(results.of(setting).sample(metric).map(|sample| rounded(scale * sample.mean.value, 3)))
        });
        [results.experiment.label(setting)].into_iter().chain(means).collect()
    };
    let header: Vec<&str> = ["setting"].into_iter().chain(columns.map(|column| column.0)).collect();
    page.heading("Loads");
    page.table(&header, &(0..results.experiment.settings().min(MOST_TABLE_ROWS)).map(row).collect::<Vec<_>>(), 1);
}

fn add_failures(report: &mut Report, results: &Results) {
    let failed = || results.runs().filter(|(_, run)| !run.is_complete());
    let risks = [
        (Rate::STRANDING, "Runs in which a battery ran flat"),
        (Rate::COLLISION, "Runs with a collision"),
        (Rate::BREAKDOWN, "Runs that ended with a robot broken down"),
    ];
    let has_happened = |rate: Rate| results.records().iter().any(|run| (rate.of)(run) == Some(true));
    let mut charts: Vec<_> = failed().take(1).map(|_| (Rate::COMPLETE, "Runs that completed")).collect();
    charts.extend(risks.into_iter().filter(|risk| has_happened(risk.0)));
    if !charts.is_empty() {
        report.page.heading("What went wrong");
    }
    for (rate, title) in charts {
        report.plot(rate.name, plots::rates(results, rate, title), "With Wilson's 95% intervals.");
    }
    let rows = failed().take(MOST_FAILURES_LISTED).map(|(setting, run)| {
        let Record { summary, .. } = run;
        vec![
            results.experiment.label(setting),
            summary.seed.to_string(),
            run.outcome_word().into(),
            summary.reason.clone(),
        ]
    });
    let rows: Vec<_> = rows.collect();
    if !rows.is_empty() {
        report.page.table(&["setting", "seed", "outcome", "reason"], &rows, 4);
    }
    if failed().count() > rows.len() {
        report.page.paragraph(&format!("runs.csv has the other {}.", failed().count() - rows.len()));
    }
}

fn add_maps(page: &mut Page, results: &Results, jobs: usize) {
    let experiment = results.experiment;
    let shown = examples(results);
    let maps = parallel::map(&shown, jobs, |&(_, setting, run)| catch_panic(|| replayed_map(experiment, setting, run)));
    for ((heading, setting, run), map) in shown.into_iter().zip(maps) {
        page.heading(heading);
        let caption = format!("{}, seed {}. {}", experiment.label(setting), run.summary.seed, run.summary.reason);
        match map {
            Ok(map) => page.figure(&map, caption.trim_end()),
            Err(cause) => page.warning(&format!("There is no map of {}: {cause}.", caption.trim_end())),
        }
        page.code(&experiment.replay_command(setting, run.summary.seed));
    }
}

/// The best variant's median run, and the worst run of all.
fn examples<'a>(results: &'a Results) -> Vec<(&'static str, usize, &'a Record)> {
    let badness = |run: &Record| match &run.summary {
        summary if !run.is_complete() => (1, -summary.coverage),
        // Between fields, the longest run would merely be that on the largest.
        summary if results.experiment.has_several_scenes() => (0, run.job_s() / summary.lower_bound_s.max(1.0)),
        _ => (0, run.job_s()),
    };
    let mut runs: Vec<(usize, &Record)> = results.runs().filter(|(_, run)| !run.has_crashed()).collect();
    runs.sort_by(|(_, a), (_, b)| badness(a).0.cmp(&badness(b).0).then(badness(a).1.total_cmp(&badness(b).1)));
    let (worst, best_variant) = (runs.last().copied(), results.ranking()[0]);
    runs.retain(|(setting, _)| setting % results.experiment.variants() == best_variant);
    let typical = runs.get(runs.len().saturating_sub(1) / 2).copied();
    let examples = [("A typical run", typical), ("The worst run", worst.filter(|_| results.records().len() > 1))];
    examples.into_iter().filter_map(|(heading, run)| run.map(|(setting, run)| (heading, setting, run))).collect()
}

fn replayed_map(experiment: &Experiment, setting: usize, run: &Record) -> Result<String, String> {
    let mut tracks = Tracks::default();
    let simulation = finished_run(&experiment.scene(setting)?, run.summary.seed, 1, |simulation| {
        tracks.record(simulation);
        true
    })?;
    let replayed = Record::guarded(run.summary.seed, || Ok(simulation.summary())).figures();
    if run.figures().iter().any(|(key, value)| !run.lacks(key) && replayed.get(key) != Some(value)) {
        return Err("this build of Windrow does not repeat the run that was recorded".to_owned());
    }
    Ok(run_map(&simulation, &tracks))
}

fn add_method(page: &mut Page, results: &Results) {
    let experiment = results.experiment;
    page.heading("How this was made");
    page.paragraph(&format!("By Windrow {}, with this command:", experiment.windrow));
    page.code(&experiment.command);
    let end = if results.records().iter().any(|run| run.lacks("done_s")) { "cut" } else { "cut or delivery" };
    page.paragraph(&format!(
        "A run's time is that of its last {end}, and the charge left is the fleet's at that time. Means have Student's t \
         intervals, cut off where the figure can go no further, and rates have Wilson's. Settings are compared on the same \
         seeds, times by the paired t-test and rates by McNemar's exact test. A difference that is the same on every seed \
         has no p. Holm's p allows for the number of comparisons in the table."
    ));
    let mut bytes = 0;
    for source in &experiment.sources {
        bytes += source.ron.len();
        if bytes > MOST_SCENE_BYTES {
            return page.paragraph("The scenes that are not shown here are in experiment.json.");
        }
        page.folded_code(&format!("The scene {}, before any sweep", source.label), &source.ron);
    }
}
