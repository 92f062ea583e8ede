//! Choosing and calibrating the metric of an index.

use flyset::{Index, LiveIndex, Metric, VecSets};
use flyset_formats::Setting;

use crate::{Error, Event, Watch};

/// Queries are much smaller if the stored sets have so many times their vectors, on average.
const MUCH_LARGER: f64 = 3.0;

/// Calibrates `metric` in `index`, on a sample of `queries` if there is one, and shows the progress.
pub fn calibrate(index: &LiveIndex, metric: Metric, queries: Option<&VecSets>, watch: Watch<'_>) -> Result<(), Error> {
    Ok(index.calibrate_with(&metric, queries, |progress| watch(Event::from(progress)))?)
}

/// Calibrates `metric`, and then makes it that of every search which names none.
pub fn set_metric(index: &LiveIndex, metric: Metric, watch: Watch<'_>) -> Result<(), Error> {
    // This writer is dropped. It shows that the metric suits the index, before anything is changed.
    index.writer()?.set_metric(metric)?;
    calibrate(index, metric, None, watch)?;
    let mut writer = index.writer()?;
    writer.set_metric(metric)?;
    writer.commit()?;
    Ok(())
}

/// What to tell a user who has named no metric, and whose queries have so many vectors on average.
pub fn metric_advice(index: &Index, query_len: f64) -> Option<String> {
    let set_len = index.vector_count() as f64 / index.len() as f64;
    let better = if index.dim() <= flyset::MAX_POINT_DIMENSION { Metric::DirectedHausdorff } else { Metric::MeanMin };
    (!index.has_metric() && set_len >= MUCH_LARGER * query_len).then(|| {
        format!(
            "note: the stored sets are {:.0} times as large as the queries, and hausdorff, the default, then favours the \
             smallest; try {better} with {}",
            set_len / query_len,
            Setting::Metric
        )
    })
}
