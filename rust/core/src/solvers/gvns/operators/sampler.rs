//! The random moves that a shake is made of.

use crate::random::Random;
use crate::solvers::gvns::parameters::ShakeParameters;
use crate::solvers::gvns::solution::Solution;
use crate::solvers::gvns::solution::moves::{Move, Segment};
use crate::solvers::gvns::subproblem::Subproblem;

/// Draws random moves for one solution.
pub struct MoveSampler<'a> {
    pub problem: &'a Subproblem,
    pub parameters: &'a ShakeParameters,
    pub solution: &'a Solution,
    pub random: &'a mut Random,
}

impl MoveSampler<'_> {
    pub fn neighbour_of(&mut self, node: u32) -> u32 {
        let neighbours = self.problem.neighbours(node);
        neighbours[self.random.below(neighbours.len())]
    }

    /// The last position that may move.
    fn last(&self) -> usize {
        self.solution.nodes.len() - 2
    }

    fn position(&self, node: u32) -> usize {
        self.solution.position(node).clamp(1, self.last())
    }

    /// The gap on one side of a neighbour of `node`.
    fn gap_near(&mut self, node: u32) -> usize {
        let neighbour = self.neighbour_of(node);
        self.position(neighbour) - self.random.below(2)
    }

    /// Draws a move that puts `node` next to one of its neighbours.
    pub fn small_move(&mut self, node: u32) -> Option<Move> {
        let neighbour = self.neighbour_of(node);
        let (p, q, last) = (self.position(node), self.position(neighbour), self.last());
        // A short giant tour has few pairs of nodes that are far apart.
        if p.abs_diff(q) < self.parameters.min_move_span.min(last / 4) {
            return None;
        }
        let (before, kind) = (self.random.below(2), self.random.unit());
        if kind < self.parameters.two_opt_rate {
            return Move::two_opt(p - before, q - before);
        }
        if kind < self.parameters.two_opt_rate + self.parameters.swap_rate {
            return Move::swap(Segment::new(p, p), Segment::new(q, q));
        }
        let longest = self.parameters.max_segment_lengths[usize::from(self.random.coin())];
        let extra = self.random.below(longest.min(last));
        let other = if self.random.coin() { p + extra } else { p.saturating_sub(extra) };
        let segment = Segment::new(p, other.clamp(1, last));
        Move::relocate(if before == 0 { segment } else { segment.reversed() }, q - before)
    }

    /// Draws a move that puts `node` into another operation, mostly in place of its drone customer.
    pub fn reassignment(&mut self, node: u32) -> Option<Move> {
        let (p, last) = (self.position(node), self.last());
        let reach = self.parameters.reassignment_reach.min(last);
        // The route is a cycle, so the positions wrap around at the depot.
        let gap = (self.gap_near(node) + last + 1 - reach + self.random.below(2 * reach + 1))
            % (last + 1);
        let launch = self.solution.rendezvous_before(gap);
        let recovery = self.solution.rendezvous_after(gap + 1);
        if (launch..=recovery).contains(&p) {
            return None;
        }
        let flown = (launch..recovery).find(|&q| self.solution.visits[q].flown);
        match flown.filter(|_| self.random.unit() < self.parameters.reassignment_swap_rate) {
            Some(q) => Move::swap(Segment::new(p, p), Segment::new(q, q)),
            None => Move::relocate(Segment::new(p, p), gap),
        }
    }

    /// Draws a double bridge. It cuts off a subtour where the giant tour passes close to itself at
    /// `node`, and joins that subtour to the rest somewhere else.
    pub fn double_bridge(&mut self, node: u32) -> Option<Move> {
        let (p, q) = (self.position(node) - self.random.below(2), self.gap_near(node));
        let (low, high) = (p.min(q), p.max(q));
        if high - low < self.parameters.min_double_bridge_span {
            return None;
        }
        let inside = low + 1 + self.random.below(high - low - 1);
        let outside = self.gap_near(self.solution.nodes[inside]);
        if (low..=high).contains(&outside) {
            return None;
        }
        let mut gaps = [low, inside, high, outside];
        gaps.sort_unstable();
        let [a, b, c] = [0, 1, 2].map(|i| Segment::new(gaps[i] + 1, gaps[i + 1]));
        let segments = match self.random.below(4) {
            0 => [c, a.reversed(), b.reversed()],
            1 => [b.reversed(), c.reversed(), a],
            _ => [c, b, a],
        };
        Some(Move::of_three(gaps[0], segments, gaps[3] + 1))
    }
}
