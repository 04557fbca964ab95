//! The *AB-cycles* of two giant tours: closed walks that take an edge that only the parent has and
//! one that only the donor has in turn. Together they hold each such edge once.
//!
//! Exchanging a cycle's edges leaves every node with two edges, but may create subtours. Nodes are
//! named by their positions in the parent, and edges have no direction.

use crate::random::Random;
use crate::solvers::gvns::solution::Solution;

pub const NONE: u32 = u32::MAX;
const PARENT: usize = 0;
const DONOR: usize = 1;

/// The buffers are reused between calls.
#[derive(Default)]
pub struct Cycles {
    /// Each node's position in the donor.
    pub in_donor: Vec<u32>,
    /// Per node and giant tour, the nodes before and after it, while that edge is in no cycle yet.
    unused: Vec<[[u32; 2]; 2]>,
    walk: Vec<u32>,
    /// Per node and giant tour, the step at which the walk leaves the node by an edge of that tour.
    steps: Vec<[u32; 2]>,
    /// The cycles' nodes, and where in them each cycle begins and the last one ends.
    nodes: Vec<u32>,
    starts: Vec<usize>,
}

impl Cycles {
    /// If `is_closed`, both ends are the depot, so the donor may be read in either direction.
    pub fn find(
        &mut self,
        parent: &Solution,
        donor: &Solution,
        is_closed: bool,
        random: &mut Random,
    ) {
        self.compare(parent, donor, is_closed);
        self.steps.clear();
        self.steps.resize(parent.nodes.len(), [NONE; 2]);
        self.nodes.clear();
        self.starts.clear();
        self.starts.push(0);
        for start in 0..parent.nodes.len() {
            if self.unused[start][PARENT] != [NONE; 2] {
                self.walk_from(start, random);
            }
        }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of edges in all cycles.
    pub fn edges(&self) -> usize {
        self.nodes.len()
    }

    /// A cycle's nodes. The edge from the first to the second is the parent's.
    pub fn nodes(&self, cycle: usize) -> &[u32] {
        &self.nodes[self.starts[cycle]..self.starts[cycle + 1]]
    }

    /// Lists the edges that only one of the giant tours has.
    fn compare(&mut self, parent: &Solution, donor: &Solution, is_closed: bool) {
        let last = parent.nodes.len() - 1;
        let in_parent = |position: usize| parent.position(donor.nodes[position]);
        let swaps_ends = is_closed && in_parent(1) > in_parent(last - 1);
        let node_at = |position: usize| {
            let is_end = position == 0 || position == last;
            if swaps_ends && is_end { last - position } else { in_parent(position) }
        };
        self.in_donor.resize(last + 1, 0);
        (0..=last).for_each(|position| self.in_donor[node_at(position)] = position as u32);
        self.unused.clear();
        self.unused.resize(last + 1, [[NONE; 2]; 2]);
        let mut list = |tour: usize, from: usize, to: usize| {
            (self.unused[from][tour][1], self.unused[to][tour][0]) = (to as u32, from as u32);
        };
        for position in 0..last {
            if self.in_donor[position].abs_diff(self.in_donor[position + 1]) != 1 {
                list(PARENT, position, position + 1);
            }
            let (from, to) = (node_at(position), node_at(position + 1));
            if from.abs_diff(to) != 1 {
                list(DONOR, from, to);
            }
        }
    }

    /// Walks along unused edges, and cuts off each cycle as it closes. Every node has as many
    /// unused edges of one giant tour as of the other, so the walk can end only at its start.
    fn walk_from(&mut self, start: usize, random: &mut Random) {
        self.walk.clear();
        self.walk.push(start as u32);
        self.steps[start][PARENT] = 0;
        loop {
            let step = self.walk.len() - 1;
            let (here, tour) = (self.walk[step] as usize, step % 2);
            let closes = |node: u32| self.steps[node as usize][1 - tour] != NONE;
            let side = match self.unused[here][tour] {
                [NONE, NONE] => break,
                [NONE, _] => 1,
                [_, NONE] => 0,
                // Short cycles allow finer changes.
                [before, after] if closes(before) != closes(after) => usize::from(closes(after)),
                _ => usize::from(random.coin()),
            };
            let next = std::mem::replace(&mut self.unused[here][tour][side], NONE) as usize;
            self.unused[next][tour][1 - side] = NONE;
            match self.steps[next][1 - tour] {
                NONE => {
                    self.steps[next][1 - tour] = step as u32 + 1;
                    self.walk.push(next as u32);
                }
                first => self.cut_off(first as usize),
            }
        }
        self.steps[start][PARENT] = NONE;
    }

    /// Stores the walk from step `first` on as a cycle, and goes back to that step.
    fn cut_off(&mut self, first: usize) {
        let start = self.nodes.len();
        self.nodes.extend_from_slice(&self.walk[first..]);
        self.nodes[start..].rotate_left(first % 2);
        self.starts.push(self.nodes.len());
        for (step, node) in (first + 1..).zip(self.walk.drain(first + 1..)) {
            self.steps[node as usize][step % 2] = NONE;
        }
    }
}
