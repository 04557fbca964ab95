//! The operations that the search has seen in local optima.

use rustc_hash::FxHashMap;

use crate::solvers::gvns::search::budget::effort;
use crate::solvers::gvns::solution::Solution;
use crate::solvers::gvns::solution::evaluator::Evaluator;
use crate::solvers::gvns::solution::moves::Segment;
use crate::solvers::gvns::subproblem::Subproblem;

/// The fastest known way between two rendezvous that serves a certain set of customers.
#[derive(Clone, Copy)]
pub struct Entry {
    key: u64,
    pub time: f64,
    /// The node where it ends.
    pub end: u32,
    /// Where its nodes are in the list's buffer, and how many there are.
    offset: u32,
    length: u32,
    /// How many local optima the pool had been shown when it last saw this operation.
    last_seen: u32,
}

/// The operations that start at one node.
#[derive(Clone, Default)]
pub struct Outgoing {
    pub entries: Vec<Entry>,
    nodes: Vec<u32>,
    indices: FxHashMap<u64, u32>,
}

impl Outgoing {
    /// The operation's part of a giant tour, without its start.
    #[inline(always)]
    pub fn nodes(&self, entry: &Entry) -> &[u32] {
        &self.nodes[entry.offset as usize..][..entry.length as usize]
    }

    /// Adds an operation, and returns whether it is new or faster than the one known.
    fn insert(&mut self, nodes: &[u32], time: f64, now: u32) -> bool {
        let end = nodes[nodes.len() - 1];
        let key = nodes.iter().fold(scramble(!end), |key, &node| key.wrapping_add(scramble(node)));
        if let Some(&index) = self.indices.get(&key) {
            let entry = &mut self.entries[index as usize];
            entry.last_seen = now;
            let is_faster =
                time < entry.time * (1.0 - 1e-9) && entry.length as usize == nodes.len();
            if is_faster {
                (entry.time, entry.end) = (time, end);
                self.nodes[entry.offset as usize..][..nodes.len()].copy_from_slice(nodes);
            }
            return is_faster;
        }
        self.push(
            Entry { key, time, end, offset: 0, length: nodes.len() as u32, last_seen: now },
            nodes,
        );
        true
    }

    fn push(&mut self, entry: Entry, nodes: &[u32]) {
        self.indices.insert(entry.key, self.entries.len() as u32);
        self.entries.push(Entry { offset: self.nodes.len() as u32, ..entry });
        self.nodes.extend_from_slice(nodes);
    }

    fn keep_recent(&mut self, count: usize) {
        let mut old = std::mem::take(self);
        old.entries.sort_by_key(|entry| std::cmp::Reverse(entry.last_seen));
        old.entries[..count].iter().for_each(|entry| self.push(*entry, old.nodes(entry)));
    }
}

/// A hash of one node. The sum of such hashes identifies a set, whatever its order.
#[inline(always)]
fn scramble(node: u32) -> u64 {
    let product = (u64::from(node) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (product ^ (product >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9).rotate_left(31)
}

pub struct Pool {
    outgoing: Vec<Outgoing>,
    /// The most operations per start. Those that have not been seen for longest make room.
    capacity: usize,
    solutions_seen: u32,
    reversed: Vec<u32>,
}

impl Pool {
    pub fn new(nodes: usize, capacity: usize) -> Self {
        let outgoing = vec![Outgoing::default(); nodes];
        Self { outgoing, capacity, solutions_seen: 0, reversed: Vec::new() }
    }

    pub fn outgoing(&self, node: u32) -> &Outgoing {
        &self.outgoing[node as usize]
    }

    /// Adds the operation from `start` through `nodes`. Returns its index if it is new.
    pub fn insert(&mut self, start: u32, nodes: &[u32], time: f64) -> Option<usize> {
        let list = &mut self.outgoing[start as usize];
        let index = list.entries.len();
        list.insert(nodes, time, self.solutions_seen);
        (list.entries.len() > index).then_some(index)
    }

    /// Marks an operation as recently useful.
    pub fn refresh(&mut self, start: u32, index: usize) {
        self.outgoing[start as usize].entries[index].last_seen = self.solutions_seen;
    }

    /// Drops the oldest operations from `start`, if there are too many. This changes the indices.
    pub fn prune(&mut self, start: u32) {
        let list = &mut self.outgoing[start as usize];
        if list.entries.len() > self.capacity {
            list.keep_recent(self.capacity * 3 / 4);
        }
    }

    /// Adds the operations in `segment` of `solution`, in both directions.
    pub fn add(
        &mut self,
        problem: &Subproblem,
        solution: &Solution,
        segment: Segment,
        evaluator: &mut Evaluator,
    ) {
        self.solutions_seen = self.solutions_seen.wrapping_add(1);
        evaluator.add_effort(effort::pooling(segment.last - segment.first));
        let mut start = segment.first;
        while start < segment.last {
            let end = solution.rendezvous_after(start + 1);
            let (nodes, time) =
                (&solution.nodes[start..=end], solution.time_of(Segment::new(start, end)));
            self.prune(nodes[0]);
            let list = &mut self.outgoing[nodes[0] as usize];
            if list.insert(&nodes[1..], time, self.solutions_seen) {
                self.add_reversed(problem, nodes, evaluator);
            }
            start = end;
        }
    }

    fn add_reversed(&mut self, problem: &Subproblem, nodes: &[u32], evaluator: &mut Evaluator) {
        // A whole giant tour has the depot at both ends, under two numbers.
        let last = problem.size() as u32 - 1;
        let is_end = |node: u32| node == 0 || node == last;
        if !problem.is_closed() && (is_end(nodes[0]) || is_end(nodes[nodes.len() - 1])) {
            return;
        }
        self.reversed.clear();
        self.reversed
            .extend(nodes.iter().rev().map(|&node| if is_end(node) { last - node } else { node }));
        let time = evaluator.time(&self.reversed);
        self.prune(self.reversed[0]);
        let list = &mut self.outgoing[self.reversed[0] as usize];
        list.insert(&self.reversed[1..], time, self.solutions_seen);
    }
}
