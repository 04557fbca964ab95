//! The operators that change a solution: the descent, the shakes and the crossovers.

mod candidates;
pub mod crossover;
pub mod descent;
pub mod edge_assembly;
mod ruin_recreate;
mod sampler;
pub mod shake;

#[cfg(test)]
mod tests;
