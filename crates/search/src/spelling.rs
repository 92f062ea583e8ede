//! The ids that a user may have meant.

use crate::Index;

impl Index {
    /// Up to `count` ids that are spelled nearly as `id` is, or hold it as a word, the nearest first. It reads every id.
    pub fn similar_ids(&self, id: &str, count: usize) -> Vec<String> {
        let typed = id.trim().to_lowercase();
        let len = typed.chars().count();
        let slips = (len / 4).clamp(1, 3);
        let rate = |other: &str| {
            let other = other.to_lowercase();
            let is_close = other.chars().count().abs_diff(len) <= slips;
            let edits = is_close.then(|| strsim::osa_distance(&typed, &other)).filter(|&edits| edits <= slips);
            edits.or_else(|| {
                other.split(|c: char| !c.is_alphanumeric()).any(|word| len > 0 && word == typed).then_some(slips + 1)
            })
        };
        let mut near: Vec<_> = self.ids().filter_map(|other| Some((rate(&other)?, other))).collect();
        near.sort();
        near.into_iter().take(count).map(|(_, id)| id.into_owned()).collect()
    }
}
