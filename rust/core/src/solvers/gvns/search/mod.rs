//! The search strategy: which operator is applied to which solution, and for how long.

pub mod budget;
pub mod decomposition;
pub mod population;
mod region;
mod schedule;
mod worker;

use super::Parameters;
use crate::Control;
use budget::Budget;

/// What a search is given besides the problem.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub parameters: &'a Parameters,
    pub budget: Budget,
    /// Whether the search ends before its budget does, once enough restarts agree.
    pub ends_early: bool,
    pub threads: usize,
    pub control: &'a Control,
}

/// The best giant tour that a search has found.
pub struct Incumbent {
    /// In the node numbers of the problem that was searched, with both ends.
    pub giant_tour: Vec<u32>,
    pub time: f64,
    /// The [effort](budget) that the whole search has taken.
    pub effort: u64,
}
