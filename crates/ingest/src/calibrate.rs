use flyset::{LiveIndex, Metric, VecSets};

use crate::{Error, Event, Watch};

/// Calibrates `metric` in `index`, on a sample of `queries` if there is one, and shows the progress.
pub fn calibrate(index: &LiveIndex, metric: Metric, queries: Option<&VecSets>, watch: Watch<'_>) -> Result<(), Error> {
    Ok(index.calibrate_with(&metric, queries, |progress| watch(Event::from(progress)))?)
}
