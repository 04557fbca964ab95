//! The search's budget.
//!
//! Work is counted and not timed, so that a seed gives the same plan on any machine. The unit of
//! *effort* is about the work of trying one sortie in a split. An *iteration* is a fixed effort,
//! about that of one shake and descent, so it takes much the same time under any rules.

use std::time::Duration;

use crate::solvers::gvns::Parameters;
use crate::{Control, Settings};

const EFFORT_PER_ITERATION: u64 = 8_000;
/// An estimate that sets the population's size under a time limit. The clock decides when to stop.
const ITERATIONS_PER_SECOND: f64 = 2e4;

/// The effort that each kind of work counts for, in rough proportion to its measured time.
pub mod effort {
    /// Making a move from a candidate, and bounding its delta.
    pub const DELTA_BOUND: usize = 16;
    /// Filtering all candidate moves of one node.
    pub const NODE_SCAN: usize = 50;
    pub const SHAKE: usize = 60;

    /// Evaluating a move, without the splits, which count their own effort.
    pub fn delta(segments: usize) -> usize {
        7 + 2 * segments
    }

    /// Applying a move that rebuilds `rebuilt` of a giant tour's `nodes` positions.
    pub fn apply(segments: usize, rebuilt: usize, nodes: usize) -> usize {
        10 + 4 * segments + rebuilt / 2 + nodes / 32
    }

    /// Adding the operations on so many positions to the pool.
    pub fn pooling(positions: usize) -> usize {
        2 * positions
    }

    /// A recombination that has handled so many columns, or done the same work in other steps.
    pub fn recombination(columns: usize) -> usize {
        3 * columns
    }

    pub fn crossover(nodes: usize) -> usize {
        20 + nodes / 2
    }

    /// An edge assembly that has handled so many nodes and edges.
    pub fn edge_assembly(work: usize) -> usize {
        work / 2
    }

    pub fn ruin_recreate(removed: usize, nodes: usize) -> usize {
        nodes + 25 * removed
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Budget {
    /// The total over all threads.
    Effort(u64),
    /// A span on the control's clock.
    Time { from: Duration, until: Duration },
}

impl Budget {
    pub fn new(
        settings: Settings,
        size: usize,
        parameters: &Parameters,
        control: &Control,
    ) -> Self {
        match (settings.iterations, control.time_limit()) {
            (Some(iterations), _) => Self::of_iterations(iterations),
            (None, Some(until)) => Self::Time { from: control.elapsed().min(until), until },
            (None, None) => Self::of_iterations(parameters.default_iterations(size)),
        }
    }

    pub fn of_iterations(iterations: u64) -> Self {
        Self::Effort(iterations.saturating_mul(EFFORT_PER_ITERATION))
    }

    /// The number of iterations that `threads` threads are expected to make together.
    pub fn expected_iterations(self, threads: usize) -> f64 {
        match self {
            Self::Effort(effort) => effort as f64 / EFFORT_PER_ITERATION as f64,
            Self::Time { from, until } => {
                (until - from).as_secs_f64() * ITERATIONS_PER_SECOND * threads as f64
            }
        }
    }

    /// The iterations that `effort` amounts to. The last step may overrun the budget a little.
    pub fn iterations(self, effort: u64) -> u64 {
        let most = if let Self::Effort(whole) = self { whole } else { effort };
        effort.min(most) / EFFORT_PER_ITERATION
    }

    /// The share of the budget that is spent after `effort`, from 0 to 1.
    pub fn spent(self, effort: u64, control: &Control) -> f64 {
        let (used, whole) = match self {
            Self::Effort(whole) => (effort as f64, whole as f64),
            Self::Time { from, until } => {
                (control.elapsed().saturating_sub(from).as_secs_f64(), (until - from).as_secs_f64())
            }
        };
        if used < whole { used / whole } else { 1.0 }
    }

    /// The same budget, without the time that has gone into setting up.
    pub fn remaining(self, control: &Control) -> Self {
        self.portion(0, 1.0, 1, control)
    }

    /// The same budget, with `reserve` of any time limit kept back.
    pub fn reserving(self, reserve: Duration) -> Self {
        let Self::Time { from, until } = self else { return self };
        Self::Time { from, until: until.saturating_sub(reserve).max(from) }
    }

    /// A `share` of what is left after `effort`, for each of `threads` threads.
    pub fn portion(self, effort: u64, share: f64, threads: usize, control: &Control) -> Self {
        match self {
            Self::Effort(whole) => {
                let each = whole.saturating_sub(effort) as f64 * share / threads as f64;
                Self::Effort(each.ceil() as u64)
            }
            Self::Time { until, .. } => {
                let from = control.elapsed().min(until);
                // The duration is halved first, since the longest one overflows as a float.
                let half = ((until - from) / 2).mul_f64(share.min(1.0)).min((until - from) / 2);
                Self::Time { from, until: from + half * 2 }
            }
        }
    }
}

/// A budget that one thread has started to spend.
#[derive(Clone, Copy)]
pub struct ThreadBudget<'a> {
    pub budget: Budget,
    pub control: &'a Control,
    /// The thread's effort when it started.
    pub initial_effort: u64,
}

impl ThreadBudget<'_> {
    #[inline]
    pub fn is_spent(&self, effort: u64) -> bool {
        self.budget.spent(effort - self.initial_effort, self.control) >= 1.0
            || self.control.stop().is_some()
    }
}
