//! All the finished runs of a folder, and the files made from them.

use std::fmt::Write;

use super::folder::PLOTS;
use super::{Digest, Experiment, Folder, FolderError, Record, page, seeds, tables};
use crate::files::{FileError, Kind, Output};

const MOST_SETTINGS_NAMED: usize = 50;

pub struct Results<'a> {
    pub experiment: &'a Experiment,
    /// In the order of their numbers.
    numbers: Vec<usize>,
    records: Vec<Record>,
}

impl<'a> Results<'a> {
    pub fn read(folder: &'a Folder) -> Result<Self, FolderError> {
        let mut slots: Vec<Option<Record>> = vec![None; folder.experiment.runs()];
        folder.read_journals(|number, record| slots[number] = Some(record))?;
        Ok(Self::new(&folder.experiment, slots))
    }

    pub(super) fn new(experiment: &'a Experiment, mut slots: Vec<Option<Record>>) -> Self {
        let numbers = (0..slots.len()).filter(|&number| slots[number].is_some()).collect();
        // In these two steps the list is reused where it lies, which `flatten` would not do.
        slots.retain(Option::is_some);
        Self { experiment, numbers, records: slots.into_iter().map(Option::unwrap_or_default).collect() }
    }

    pub fn write_files(&self, folder: &Folder, jobs: usize) -> Result<(), FileError> {
        let [runs, summary, differences, page] = folder.outputs()?;
        tables::write(runs, tables::runs(self))?;
        tables::write(summary, tables::summary(self))?;
        tables::write(differences, tables::differences(self))?;
        let (report, plots) = (page::report(self, jobs), folder.path.join(PLOTS));
        for (name, svg) in &report.plots {
            Output::create_with_folders(&plots.join(name), Kind::Chart, 1)?.commit_with(svg)?;
        }
        page.commit_with(report.page.finish())
    }

    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// Every run with its setting.
    pub(super) fn runs(&self) -> impl Iterator<Item = (usize, &Record)> {
        self.numbers.iter().map(|&number| self.experiment.run(number).0).zip(&self.records)
    }

    pub(super) fn of(&self, setting: usize) -> Digest<'_> {
        let start = |setting| self.numbers.partition_point(|&number| self.experiment.run(number).0 < setting);
        Digest(&self.records[start(setting)..start(setting + 1)])
    }

    /// Names the runs that are missing, a line to a setting. None if all are there.
    pub fn missing(&self) -> Option<String> {
        let (experiment, count) = (self.experiment, self.experiment.runs() - self.records.len());
        let mut text = (count > 0).then(|| format!("Missing: {count} of {} runs.", experiment.runs()))?;
        let lacking = |&setting: &usize| self.of(setting).runs() < experiment.seeds.all().len();
        let settings: Vec<usize> = (0..experiment.settings()).filter(lacking).collect();
        for &setting in settings.iter().take(MOST_SETTINGS_NAMED) {
            let runs = self.of(setting);
            let absent: Vec<u64> =
                experiment.seeds.all().iter().copied().filter(|&seed| runs.with_seed(seed).is_none()).collect();
            let _ = write!(text, "\n  {}: seeds {}", experiment.label(setting), seeds::ranges(&absent));
        }
        if settings.len() > MOST_SETTINGS_NAMED {
            let _ = write!(text, "\n  and runs of {} more settings", settings.len() - MOST_SETTINGS_NAMED);
        }
        Some(text)
    }
}
