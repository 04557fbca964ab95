//! Iterated local search: kick the tour near one node, repair it, and undo that if it is longer.

use std::collections::VecDeque;

use super::chain::{Chain, Move};
use super::neighbours::Neighbour;
use super::ring::Ring;
use super::roads::Roads;
use crate::Control;
use crate::random::Random;

/// The most nodes that a reversal may move, in the first descent and after a kick. The limits
/// keep the time per node from growing with the tour.
const FIRST_REACH: usize = 50_000;
const KICK_REACH: usize = 1_000;
/// The longest random walk from one cut of a kick to the next.
const WALK: usize = 12;
/// Times that differ by less than this share are taken for the same.
const SAME: f64 = 1e-9;

pub struct Search<'a> {
    roads: Roads<'a>,
    neighbours: &'a [Vec<Neighbour>],
    control: &'a Control,
    ring: Ring,
    /// The nodes from which a chain may yet gain.
    queue: VecDeque<usize>,
    queued: Vec<bool>,
    found: Move,
    random: Random,
}

impl<'a> Search<'a> {
    pub fn new(
        roads: Roads<'a>,
        neighbours: &'a [Vec<Neighbour>],
        start: Vec<usize>,
        control: &'a Control,
    ) -> Self {
        Self {
            roads,
            neighbours,
            control,
            ring: Ring::new(&start, neighbours.len()),
            queue: start.into(),
            queued: vec![true; neighbours.len()],
            found: Move::default(),
            random: Random::new(0),
        }
    }

    pub fn run(mut self, kicks_per_node: usize) -> Vec<usize> {
        self.descend(FIRST_REACH, None);
        // Kicking along the tour works on one region at a time, which stays in the cache.
        let sites = self.ring.tour();
        for &site in sites.iter().cycle().take(kicks_per_node * sites.len()) {
            if self.control.stop().is_some() {
                break;
            }
            self.ring.keep();
            if self.kick(site).is_some_and(|loss| loss > self.descend(KICK_REACH, Some(loss))) {
                self.ring.undo();
            }
        }
        self.ring.tour()
    }

    /// Applies chains until the queue is empty, and returns their gain. Once that equals the `loss`
    /// of a kick, the kick has most likely been undone, and there is nothing more to find.
    fn descend(&mut self, reach: usize, loss: Option<f64>) -> f64 {
        let (mut gain, mut tries) = (0.0_f64, 0_usize);
        while let Some(node) = self.queue.pop_front() {
            self.queued[node] = false;
            if loss.is_some_and(|loss| (gain - loss).abs() < SAME * loss) {
                continue;
            }
            if tries % 64 == 0 && self.roads.is_cut_short(self.control) {
                break;
            }
            tries += 1;
            gain += self.improve(node, true, reach);
            if !self.roads.is_one_way() {
                gain += self.improve(node, false, reach);
            }
        }
        gain
    }

    fn improve(&mut self, node: usize, against: bool, reach: usize) -> f64 {
        let Self { roads, neighbours, ref ring, ref mut found, .. } = *self;
        let mut view = ring.view(node, against);
        let Some(gain) = Chain { roads, neighbours, ring, view, reach, found }.find() else {
            return 0.0;
        };
        let before = self.checked_time();
        for &prefix in &self.found.prefixes {
            view = self.ring.reverse(view, prefix);
        }
        self.assert_change(before, -gain);
        while let Some(node) = self.found.touched.pop() {
            self.wake(node);
        }
        gain
    }

    /// A double bridge: cuts four roads near `site`, and drives the stretches between them in the
    /// opposite order, each as before. Returns the time lost, unless the cuts coincide.
    fn kick(&mut self, site: usize) -> Option<f64> {
        let (view, size) = (self.ring.view(site, false), self.ring.len());
        let mut cuts = [0; 4];
        for next in 1..4 {
            let start = self.ring.node(view, cuts[next - 1]);
            let tries = (0..4).map(|_| self.walk(site, start));
            cuts[next] = { tries }.find(|cut| !cuts.contains(cut))?;
        }
        cuts.sort_unstable();
        let heads = cuts.map(|cut| self.ring.node(view, cut));
        let tails = cuts.map(|cut| self.ring.node(view, (cut + size - 1) % size));
        let time = |tail: usize, head: usize| self.roads.time(tails[tail], heads[head % 4]);
        let loss = (0..4).map(|cut| time(cut, cut + 2) - time(cut, cut)).sum();

        let before = self.checked_time();
        // Reverse each of three stretches where it is, then all three as one.
        for stretch in 0..3 {
            let view = self.ring.view(heads[stretch], false);
            self.ring.reverse(view, cuts[stretch + 1] - cuts[stretch]);
        }
        self.ring.reverse(self.ring.view(tails[1], false), cuts[3]);
        self.assert_change(before, loss);
        heads.into_iter().chain(tails).for_each(|node| self.wake(node));
        Some(loss)
    }

    /// How far along the tour from `site` a short random walk from `start` ends.
    fn walk(&mut self, site: usize, start: usize) -> usize {
        let view = self.ring.view(site, false);
        let mut node = start;
        for _ in 0..=self.random.below(WALK) {
            let list = &self.neighbours[node];
            let next = match list.get(self.random.below(list.len() + 1)) {
                Some(neighbour) => neighbour.node,
                None => self.ring.node(self.ring.view(node, false), 1),
            };
            if self.ring.reversal_work(self.ring.index(view, next)) <= KICK_REACH {
                node = next;
            }
        }
        self.ring.index(view, node)
    }

    /// The tour's time, in a debug build and if it is quick to add up.
    fn checked_time(&self) -> Option<f64> {
        (cfg!(debug_assertions) && self.ring.len() <= 100)
            .then(|| self.roads.tour_time(&self.ring.tour()))
    }

    fn assert_change(&self, before: Option<f64>, change: f64) {
        if let Some((before, after)) = before.zip(self.checked_time()) {
            assert!((before + change - after).abs() <= 1e-9 * before.max(after));
        }
    }

    fn wake(&mut self, node: usize) {
        if !std::mem::replace(&mut self.queued[node], true) {
            self.queue.push_back(node);
        }
    }
}
