//! Which thread of a pool takes which job, and when.

use std::{
    collections::VecDeque,
    sync::mpsc::Sender,
    time::{Duration, Instant},
};

/// The requests that may wait for each thread. More would only wait longer.
const QUEUED_PER_THREAD: usize = 32;
/// How long a job waits for an eager thread. Short searches cost less in turn than when they share a core and its
/// cache, but they must not wait behind long ones.
pub(crate) const PATIENCE: Duration = Duration::from_millis(5);

pub(crate) type Job = Box<dyn FnOnce() + Send>;

#[derive(Debug, PartialEq)]
pub(crate) enum Admission {
    Started,
    /// Call [`Roster::hand_out`] once [`PATIENCE`] has passed.
    Queued,
    Refused,
}

pub(crate) struct Roster {
    /// That of each worker.
    inboxes: Vec<Sender<Job>>,
    /// The last to have worked is the first to work again. Its cache is warm, and the allocator keeps free memory for
    /// each thread that has used any.
    idle: Vec<usize>,
    /// The workers that take a job at once.
    eager: usize,
    /// Each with the time when it came.
    queue: VecDeque<(Job, Instant)>,
}

impl Roster {
    pub fn new(inboxes: Vec<Sender<Job>>, eager: usize) -> Self {
        Self { idle: (0..inboxes.len()).rev().collect(), inboxes, eager, queue: VecDeque::new() }
    }

    pub fn admit(&mut self, job: Job, now: Instant) -> Admission {
        if self.queue.len() >= self.inboxes.len() * QUEUED_PER_THREAD {
            return Admission::Refused;
        }
        self.queue.push_back((job, now));
        self.hand_out(now);
        if self.queue.is_empty() { Admission::Started } else { Admission::Queued }
    }

    pub fn finish(&mut self, worker: usize, now: Instant) {
        self.idle.push(worker);
        self.hand_out(now);
    }

    /// Starts the jobs that are due, in the order in which they came.
    pub fn hand_out(&mut self, now: Instant) {
        while let Some(&worker) = self.idle.last()
            && self.is_next_due(now)
            && let Some((job, _)) = self.queue.pop_front()
        {
            self.idle.pop();
            _ = self.inboxes[worker].send(job);
        }
    }

    /// Drops the jobs that wait, and closes the inboxes.
    pub fn dismiss(&mut self) {
        self.queue.clear();
        self.inboxes.clear();
    }

    fn is_next_due(&self, now: Instant) -> bool {
        self.queue.front().is_some_and(|(_, came)| {
            let busy = self.inboxes.len() - self.idle.len();
            busy < self.eager || now.duration_since(*came) >= PATIENCE
        })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{self, Receiver};

    use super::*;

    fn roster(threads: usize, eager: usize) -> (Roster, Vec<Receiver<Job>>) {
        let (senders, inboxes) = (0..threads).map(|_| mpsc::channel()).unzip();
        (Roster::new(senders, eager), inboxes)
    }

    fn job() -> Job {
        Box::new(|| ())
    }

    /// The jobs that each worker has been sent since the last look.
    fn sent(inboxes: &[Receiver<Job>]) -> Vec<usize> {
        inboxes.iter().map(|inbox| inbox.try_iter().count()).collect()
    }

    #[test]
    fn the_last_worker_to_finish_takes_the_next_job() {
        let (mut roster, inboxes) = roster(3, 3);
        let now = Instant::now();
        roster.admit(job(), now);
        roster.admit(job(), now);
        roster.finish(0, now);
        roster.finish(1, now);
        assert_eq!(sent(&inboxes), [1, 1, 0]);
        assert_eq!(roster.admit(job(), now), Admission::Started);
        assert_eq!(sent(&inboxes), [0, 1, 0]);
    }

    #[test]
    fn a_spare_worker_takes_only_a_job_that_has_waited() {
        let (mut roster, inboxes) = roster(2, 1);
        let start = Instant::now();
        assert_eq!(roster.admit(job(), start), Admission::Started);
        assert_eq!(roster.admit(job(), start), Admission::Queued);
        roster.hand_out(start + PATIENCE / 2);
        assert_eq!(sent(&inboxes), [1, 0]);

        let later = start + PATIENCE;
        assert_eq!(roster.admit(job(), later), Admission::Queued);
        assert_eq!(sent(&inboxes), [0, 1]);
        roster.finish(1, later);
        assert_eq!(sent(&inboxes), [0, 0]);
        roster.finish(0, later);
        assert_eq!(sent(&inboxes), [1, 0]);
    }

    #[test]
    fn a_full_queue_refuses_until_a_job_has_left_it() {
        let (mut roster, _inboxes) = roster(1, 1);
        let now = Instant::now();
        roster.admit(job(), now);
        (0..QUEUED_PER_THREAD).for_each(|_| assert_eq!(roster.admit(job(), now), Admission::Queued));
        assert_eq!(roster.admit(job(), now), Admission::Refused);
        roster.finish(0, now);
        assert_eq!(roster.admit(job(), now), Admission::Queued);
    }
}
