//! The Flying Sidekick Travelling Salesman Problem: its rules, a checker and three methods.
//!
//! Node 0 is the depot. Data flows one way: an [`Instance`], a truck tour, a search, and a
//! [`Plan`] that [`check::check`] prices again.

pub mod bounds;
pub mod check;
pub mod control;
pub mod exact;
pub mod gvns;
pub mod hgvns;
pub mod instance;
pub mod plan;
pub mod random;
pub mod rules;
pub mod split;
pub mod tour;
pub mod travel;

#[cfg(test)]
mod testing;

pub use control::{Control, Outcome, Settings, Stop};
pub use instance::Instance;
pub use plan::{Operation, Plan};

/// The node where the truck starts and ends.
pub const DEPOT: usize = 0;
