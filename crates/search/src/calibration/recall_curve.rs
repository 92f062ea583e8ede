//! The recall promise: from the misses of a sample of queries to the recall that each stop threshold may claim.
//!
//! At each threshold the claim is 1 less the greatest of three estimates of the share that is missed:
//!
//! 1. the mean over the whole sample, plus a margin for its error and for that of the user's own sample;
//! 2. the share of queries that miss their very nearest set, which is what a smaller k would see;
//! 3. the mean over the queries of about the same size, since some sizes are harder than others.

use std::{collections::BTreeMap, ops::RangeInclusive};

use super::{
    outcome::Outcome,
    stored::{RECALL_SCALE, RecallCurve, SizeGroup, THRESHOLDS},
    usual::Usual,
};

/// The target should hold over as few of the user's queries as this, and not only in the long run.
const USER_QUERIES: f64 = 300.0;
/// The margin of the first estimate, in standard errors. A sample falls outside it about once in 160 times.
const MARGIN: f64 = 2.5;
/// A sample without misses does not prove that there are none, so none promises more than if one query missed this.
const UNSEEN_MISS: f64 = 0.2;
/// The margins of the second and third estimates, as factors. They rest on too few misses to have a standard error.
const NEAREST_MARGIN: f64 = 1.5;
const GROUP_MARGIN: f64 = 1.4;
/// Most queries of a wide group are near its least size, and larger ones are harder. So those of over this many times
/// that size get a wider margin.
const TYPICAL_SIZES: usize = 3;
const RARE_SIZE_MARGIN: f64 = 2.2;
/// Those two are drawn towards the overall mean, with the weight of this many queries. Otherwise one unlucky query in a
/// small sample would set the threshold for all. A query has one nearest set but ten best, so the first needs more.
const NEAREST_PRIOR: f64 = 150.0;
const GROUP_PRIOR: f64 = 10.0;
/// The fewest queries whose mean says anything, in a whole sample or in a group of sizes.
pub const FEWEST_QUERIES: usize = 30;
/// The last group takes queries up to this many times as large as any in the sample.
const SIZE_EXTRAPOLATION: usize = 2;

/// The calibration of one metric, from its sample at each depth.
pub fn groups_of(metric: &str, samples: &[Vec<Outcome>]) -> Vec<SizeGroup> {
    let samples: Vec<_> = samples.iter().take_while(|sample| sample.len() >= FEWEST_QUERIES).collect();
    // The deepest sample is the smallest, and each group needs enough queries in all of them.
    let Some(smallest) = samples.last() else { return Vec::new() };
    let size_groups = size_groups(smallest);
    let usual_among = |sample: &[Outcome], sizes: &RangeInclusive<usize>| {
        Usual::fit(sample.iter().filter(|it| sizes.contains(&it.query_len)).filter_map(|it| it.contrast))
    };
    let usuals_by_group: Vec<Vec<Option<Usual>>> =
        size_groups.iter().map(|sizes| samples.iter().map(|sample| usual_among(sample, sizes)).collect()).collect();
    let as_searched = |depth: usize, outcome: &Outcome| {
        let group = size_groups.iter().position(|sizes| sizes.contains(&outcome.query_len));
        outcome.under(group.and_then(|group| usuals_by_group[group][depth]))
    };
    let samples: Vec<Vec<Outcome>> =
        (0..).zip(samples).map(|(depth, sample)| sample.iter().map(|it| as_searched(depth, it)).collect()).collect();

    let mut groups = Vec::new();
    for (sampled, usuals) in size_groups.iter().zip(&usuals_by_group) {
        let mut add = |served: (usize, usize), margin: f64| {
            let curves = samples.iter().map(|sample| recall_curve(sample, sampled, margin)).collect();
            groups.push(SizeGroup {
                sizes: served,
                recalls: BTreeMap::from([(metric.to_owned(), curves)]),
                usual: BTreeMap::from([(metric.to_owned(), usuals.clone())]),
            });
        };
        let (least, greatest) = sampled.clone().into_inner();
        let last_typical = greatest.min(TYPICAL_SIZES * least);
        add((least, last_typical), GROUP_MARGIN);
        if last_typical < greatest {
            add((last_typical + 1, greatest), RARE_SIZE_MARGIN);
        }
    }
    groups
}

/// Ranges that cover the sizes of these queries. They are cut at powers of two, where each side has enough queries.
fn size_groups(outcomes: &[Outcome]) -> Vec<RangeInclusive<usize>> {
    let mut sizes: Vec<usize> = outcomes.iter().map(|outcome| outcome.query_len).collect();
    sizes.sort_unstable();
    let (Some(&least), Some(&greatest)) = (sizes.first(), sizes.last()) else { return Vec::new() };
    let mut groups = Vec::new();
    let mut start = least;
    let mut rest = &sizes[..];
    for cut in (0..=greatest.ilog2()).map(|power| 1 << power) {
        let (below, above) = rest.split_at(rest.partition_point(|&size| size <= cut));
        if below.len().min(above.len()) >= FEWEST_QUERIES {
            groups.push(start..=cut);
            start = cut + 1;
            rest = above;
        }
    }
    groups.push(start..=SIZE_EXTRAPOLATION * greatest);
    groups
}

/// What each threshold may promise to queries of these `sizes`.
fn recall_curve(outcomes: &[Outcome], sizes: &RangeInclusive<usize>, group_margin: f64) -> RecallCurve {
    let mut recalls: Vec<f64> =
        (0..THRESHOLDS).map(|index| 1.0 - missed_share(outcomes, sizes, group_margin, index)).collect();
    // A threshold promises no more than any later one does, so a lucky dip in the misses promises nothing.
    for index in (0..THRESHOLDS - 1).rev() {
        recalls[index] = recalls[index].min(recalls[index + 1]);
    }
    let mut curve: RecallCurve = recalls.into_iter().map(|recall| (recall * RECALL_SCALE) as u16).collect();
    let best = curve[THRESHOLDS - 1];
    let first_best = curve.partition_point(|&recall| recall < best);
    curve.truncate(first_best + 1);
    curve
}

/// A cautious estimate of what is missed at the threshold with this index.
fn missed_share(outcomes: &[Outcome], sizes: &RangeInclusive<usize>, group_margin: f64, index: usize) -> f64 {
    let share_of = |outcome: &Outcome| f64::from(outcome.misses[index].share);
    let count = outcomes.len();
    let sum: f64 = outcomes.iter().map(share_of).sum();
    let sum_of_squares: f64 = outcomes.iter().map(|outcome| share_of(outcome).powi(2)).sum();
    let mean = sum / count as f64;
    let observed = mean_with_margin(sum, sum_of_squares, count);
    let unseen = mean_with_margin(UNSEEN_MISS, UNSEEN_MISS.powi(2), count);
    let overall = observed.max(unseen);

    let nearest_misses = outcomes.iter().filter(|outcome| outcome.misses[index].includes_nearest).count();
    let of_nearest = NEAREST_MARGIN * shrunk_mean(nearest_misses as f64, count, mean, NEAREST_PRIOR);

    let group = || outcomes.iter().filter(|outcome| sizes.contains(&outcome.query_len));
    let of_group = group_margin * shrunk_mean(group().map(share_of).sum(), group().count(), mean, GROUP_PRIOR);

    overall.max(of_nearest).max(of_group)
}

/// The mean of `count` values, plus the margin for its error and for that of the user's sample.
fn mean_with_margin(sum: f64, sum_of_squares: f64, count: usize) -> f64 {
    let count = count as f64;
    let mean = sum / count;
    let variance = (sum_of_squares / count - mean * mean).max(0.0);
    let standard_error = (variance / count + variance / USER_QUERIES).sqrt();
    mean + MARGIN * standard_error
}

/// The mean of `count` values with this `sum`, and of `prior_count` more that equal `prior`.
fn shrunk_mean(sum: f64, count: usize, prior: f64, prior_count: f64) -> f64 {
    (sum + prior * prior_count) / (count as f64 + prior_count)
}

#[cfg(test)]
mod tests {
    use super::{super::outcome::Miss, *};

    /// A query that misses `share` at the thresholds before `until`.
    fn outcome(query_len: usize, share: f32, until: usize) -> Outcome {
        let miss = |index| Miss { share: if index < until { share } else { 0.0 }, includes_nearest: false };
        Outcome { query_len, contrast: None, misses: (0..THRESHOLDS).map(miss).collect() }
    }

    #[test]
    fn a_small_sample_without_misses_promises_little() {
        let best = |count| {
            recall_curve(&(0..count).map(|_| outcome(1, 0.0, 0)).collect::<Vec<_>>(), &(1..=2), GROUP_MARGIN)[0]
        };
        assert!(best(30) < 9800 && best(30) < best(400) && (9970..10_000).contains(&best(400)));
    }

    #[test]
    fn a_hard_size_needs_a_higher_threshold_than_the_rest() {
        let mut outcomes: Vec<_> = (0..960).map(|_| outcome(2, 0.1, 10)).collect();
        outcomes.extend((0..40).map(|_| outcome(9, 0.1, 20)));
        let groups = size_groups(&outcomes);
        assert_eq!(groups, [2..=2, 3..=18]);
        let first_to_meet =
            |sizes| recall_curve(&outcomes, sizes, GROUP_MARGIN).iter().position(|&recall| recall >= 9900);
        assert_eq!(groups.iter().map(first_to_meet).collect::<Vec<_>>(), [Some(10), Some(20)]);
    }
}
