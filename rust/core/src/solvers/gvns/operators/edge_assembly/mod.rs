//! The edge assembly crossover (EAX), after Nagata and Kobayashi (2013): a parent exchanges the
//! edges of some [AB-cycles](cycles) for the donor's. Unlike the [segment crossover](super::crossover),
//! it can take over an area that the route passes several times, and the way those passes are joined.
//!
//! An operation's time depends on all of its edges together, so one that is only partly exchanged
//! is seldom good. The set of cycles is therefore grown so as to leave few such *mixed* operations.

mod cycles;

use crate::random::Random;
use crate::solvers::gvns::parameters::EdgeAssemblyParameters;
use crate::solvers::gvns::solution::Solution;
use crate::solvers::gvns::solution::moves::{Reordering, Segment};
use crate::solvers::gvns::subproblem::Subproblem;
use cycles::{Cycles, NONE};

/// The shortest AB-cycle has two edges of each giant tour.
const MIN_EDGES: f64 = 4.0;

/// How many cycles have an edge in one operation, and how many of those are exchanged.
#[derive(Clone, Copy, Default)]
struct Share {
    cycles: u16,
    exchanged: u16,
}

/// Nodes are named by their positions in the parent. The buffers are reused between calls.
pub struct EdgeAssembly<'a> {
    parameters: &'a EdgeAssemblyParameters,
    is_closed: bool,
    cycles: Cycles,
    /// Per cycle, the operations that it has an edge in, as indices of `shares`.
    operations: Vec<Vec<u32>>,
    /// The parent's operations and then the donor's, each at the position of its launch.
    shares: Vec<Share>,
    /// The cycles that the child has not exchanged.
    remaining: Vec<usize>,
    /// Each node's two neighbours in the child.
    links: Vec<[u32; 2]>,
    /// The child's path from the first node to the last, which misses the nodes of any subtours.
    path: Vec<usize>,
    is_on_path: Vec<bool>,
    segments: Vec<Segment>,
    /// The nodes and edges handled, which measure the work.
    pub work: usize,
}

impl<'a> EdgeAssembly<'a> {
    pub fn new(problem: &Subproblem, parameters: &'a EdgeAssemblyParameters) -> Self {
        Self {
            parameters,
            is_closed: problem.is_closed(),
            cycles: Cycles::default(),
            operations: Vec::new(),
            shares: vec![Share::default(); 2 * problem.size()],
            remaining: Vec::new(),
            links: vec![[NONE; 2]; problem.size()],
            path: Vec::new(),
            is_on_path: vec![false; problem.size()],
            segments: Vec::new(),
            work: 0,
        }
    }

    /// Chooses the solutions that [`Self::child`] crosses.
    pub fn pair(&mut self, parent: &Solution, donor: &Solution, random: &mut Random) {
        self.cycles.find(parent, donor, self.is_closed, random);
        self.work += 4 * self.links.len() + 3 * self.cycles.edges();
        self.shares.fill(Share::default());
        self.operations.resize_with(self.cycles.count().max(self.operations.len()), Vec::new);
        let in_donor = |node: u32| self.cycles.in_donor[node as usize] as usize;
        for (cycle, operations) in self.operations[..self.cycles.count()].iter_mut().enumerate() {
            operations.clear();
            for [a, b, c] in edge_pairs(self.cycles.nodes(cycle)) {
                let own = parent.rendezvous_before(a.min(b) as usize);
                let donated = donor.rendezvous_before(in_donor(b).min(in_donor(c)));
                operations.extend([own as u32, (self.links.len() + donated) as u32]);
            }
            operations.sort_unstable();
            operations.dedup();
            operations.iter().for_each(|&operation| self.shares[operation as usize].cycles += 1);
        }
    }

    /// Draws a child, as a reordering of the parent. Returns None if it would be too much like the
    /// donor, or has subtours.
    pub fn child(&mut self, random: &mut Random) -> Option<Reordering<'_>> {
        if self.cycles.count() < 2 {
            return None;
        }
        self.copy_parent();
        let EdgeAssemblyParameters { max_share, max_target, max_repairs, .. } = *self.parameters;
        let most = max_share * self.cycles.edges() as f64;
        let target = MIN_EDGES * libm::pow(most.min(max_target) / MIN_EDGES, random.unit());
        let mut edges = self.exchange(random.below(self.remaining.len()));
        for repair in 0..=max_repairs {
            if repair > 0 {
                let index = self.cycle_across_subtours(random)?;
                edges += self.exchange(index);
            }
            while edges <= most
                && let Some((gain, index)) = self.best_adjacent_cycle()
                && (gain >= 0 || edges < target)
            {
                edges += self.exchange(index);
            }
            if edges > most {
                return None;
            }
            self.follow_links();
            if self.path.len() == self.links.len() {
                return Reordering::from_permutation(&self.path, &mut self.segments);
            }
        }
        None
    }

    fn copy_parent(&mut self) {
        self.work += 2 * self.links.len();
        for (node, links) in (0u32..).zip(&mut self.links) {
            *links = [node.wrapping_sub(1), node + 1];
        }
        self.shares.iter_mut().for_each(|share| share.exchanged = 0);
        self.remaining.clear();
        self.remaining.extend(0..self.cycles.count());
    }

    /// Exchanges the edges of the remaining cycle at `index`, and returns their number.
    fn exchange(&mut self, index: usize) -> f64 {
        let cycle = self.remaining.swap_remove(index);
        for &operation in &self.operations[cycle] {
            self.shares[operation as usize].exchanged += 1;
        }
        let nodes = self.cycles.nodes(cycle);
        let mut replace = |node: u32, old: u32, new: u32| {
            let links = &mut self.links[node as usize];
            links[usize::from(links[0] != old)] = new;
        };
        let mut previous = nodes[nodes.len() - 1];
        for [a, b, c] in edge_pairs(nodes) {
            replace(a, b, previous);
            replace(b, a, c);
            previous = b;
        }
        nodes.len() as f64
    }

    /// How many fewer operations would be mixed with `cycle` exchanged, and whether it has an edge
    /// in one that is mixed now.
    fn gain(&self, cycle: usize) -> (i32, bool) {
        let shares = self.operations[cycle].iter().map(|&index| self.shares[index as usize]);
        shares.fold((0, false), |(gain, is_adjacent), Share { cycles, exchanged }| {
            let change = i32::from(exchanged + 1 == cycles) - i32::from(exchanged == 0);
            (gain + change, is_adjacent | (exchanged > 0))
        })
    }

    /// The gain and the index of the best remaining cycle that has an edge in a mixed operation.
    fn best_adjacent_cycle(&mut self) -> Option<(i32, usize)> {
        self.work += self.cycles.edges() / 4;
        let gains = self.remaining.iter().map(|&cycle| self.gain(cycle)).zip(0..);
        gains.filter_map(|((gain, is_adjacent), index)| is_adjacent.then_some((gain, index))).max()
    }

    /// The index of a remaining cycle that has nodes both on the path and in a subtour. The donor
    /// has no subtour, so its edges are likelier to be good than new ones.
    fn cycle_across_subtours(&mut self, random: &mut Random) -> Option<usize> {
        self.is_on_path.fill(false);
        self.path.iter().for_each(|&node| self.is_on_path[node] = true);
        let crosses = |&index: &usize| {
            let nodes = self.cycles.nodes(self.remaining[index]);
            let on_path = nodes.iter().filter(|&&node| self.is_on_path[node as usize]).count();
            0 < on_path && on_path < nodes.len()
        };
        // The noise makes the children of one pair differ.
        let scored = (0..self.remaining.len()).filter(crosses).map(|index| {
            (f64::from(self.gain(self.remaining[index]).0) + 2.0 * random.unit(), index)
        });
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    fn follow_links(&mut self) {
        self.work += self.links.len();
        self.path.clear();
        let (mut previous, mut node) = (NONE, 0);
        while let Some(&[a, b]) = self.links.get(node as usize) {
            self.path.push(node as usize);
            (previous, node) = (node, if a == previous { b } else { a });
        }
    }
}

/// A cycle's edges in pairs: the parent's from the first node to the second, and the donor's from
/// there to the third.
fn edge_pairs(nodes: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    let following = |index: usize| *nodes.get(index).unwrap_or(&nodes[0]);
    (0..nodes.len()).step_by(2).map(move |i| [nodes[i], nodes[i + 1], following(i + 2)])
}
