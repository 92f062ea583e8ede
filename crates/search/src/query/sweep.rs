//! Going through every set of a segment, with bounds if an engine has them.

use super::{segment_query::SegmentQuery, survivor::Survivor, top_k::TopK};
use crate::Error;

/// The rows in the first round of a sweep that has no limit yet, and so must measure them all.
const FIRST_ROUND: usize = 64;
/// The same if it has one. Rounds double, so that the limit is tight by the time that most rows meet it.
const FIRST_ROUND_WITH_LIMIT: usize = 2048;
/// Enough rows to share between threads, and few enough that their survivors stay in the cache.
const LONGEST_ROUND: usize = 1 << 16;
/// After a round in which the codes ruled out less than half, they are skipped until the sweep is this many times as
/// far on. So data that they cannot tell apart costs little more than a scan.
const PRUNING_BACK_OFF: usize = 4;

/// Goes through every set that is not yet `measured`, in the order of the files. `prune` gives those of some rows that
/// may be within a limit.
pub(crate) fn sweep<'a>(
    task: &SegmentQuery<'a>,
    prune: Option<impl Fn(&[u32], f64) -> Result<Vec<Survivor>, Error>>,
    mut measured: Vec<u32>,
    top_k: &mut TopK<'a>,
) -> Result<(), Error> {
    measured.sort_unstable();
    let total = task.content.sets.len();
    let mut round_len = if top_k.limit().is_finite() { FIRST_ROUND_WITH_LIMIT } else { FIRST_ROUND };
    let mut prunes_from = 0;
    let mut start = 0;
    while start < total {
        let end = total.min(start + round_len);
        let rows = task.admitted.among(start..end, &measured);
        if let Some(prune) = prune.as_ref().filter(|_| start >= prunes_from && top_k.limit() < f64::INFINITY) {
            let reranked = task.rerank(&mut prune(&rows, top_k.limit())?, top_k)?;
            if reranked > FIRST_ROUND + rows.len() / 2 {
                prunes_from = end * PRUNING_BACK_OFF;
            }
        } else {
            task.measure(&rows, top_k)?;
        }
        start = end;
        round_len = LONGEST_ROUND.min(round_len * 2);
    }
    Ok(())
}
