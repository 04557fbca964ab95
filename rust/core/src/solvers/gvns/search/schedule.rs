//! How a population's budget is divided, and how its size, its temperature and its operators depend
//! on the share of a restart's budget that is *spent*.

use super::Context;
use super::worker::Turn;
use crate::solvers::gvns::parameters::{PopulationParameters, RecombinationParameters};
use crate::solvers::gvns::solution::Solution;
use crate::solvers::gvns::{Parameters, recombination};

pub struct Schedule<'a> {
    parameters: &'a Parameters,
    pub restarts: usize,
    /// The iterations of one restart.
    iterations: f64,
    iterations_per_node: f64,
    /// Whether new members may start from a random order.
    pub random_starts: bool,
    recombines_late: bool,
    threads: usize,
}

impl<'a> Schedule<'a> {
    pub fn new(Context { parameters, budget, threads, .. }: Context<'a>, start: &Solution) -> Self {
        let (nodes, population) = (start.nodes.len(), &parameters.population);
        let total = budget.expected_iterations(threads);
        let size = nodes as f64;
        let restarts = (total / (population.restart_budget * libm::pow(size, 5.0))).sqrt();
        let restarts = (restarts.min(total / size / population.min_restart_budget) as usize).max(1);
        let iterations = total / restarts as f64;
        let iterations_per_node = iterations / size;
        let has_long_sorties = nodes > population.long_sortie_nodes
            && start.mean_sortie_span() > population.long_sortie_span;
        let random_starts = nodes <= population.random_start_nodes
            && !has_long_sorties
            && iterations_per_node >= population.random_start_budget;
        Self {
            parameters,
            restarts,
            iterations,
            iterations_per_node,
            random_starts,
            recombines_late: has_long_sorties || nodes > recombination::MAX_NODES,
            threads,
        }
    }

    /// The number of members. Every thread has equally many, and at the end one.
    pub fn size(&self, spent: f64) -> usize {
        let PopulationParameters { size_factor, max_size, size_exponent, .. } =
            self.parameters.population;
        let initial = (size_factor * self.iterations_per_node.sqrt()).clamp(1.0, max_size);
        let per_thread = initial * libm::pow(1.0 - spent, size_exponent) / self.threads as f64;
        per_thread.ceil() as usize * self.threads
    }

    /// Runs from 0 for the smallest budgets to 1.
    pub fn budget_factor(&self) -> f64 {
        (self.iterations_per_node / self.parameters.population.full_budget).min(1.0).sqrt()
    }

    fn temperature(&self, spent: f64) -> f64 {
        let (population, turning) =
            (&self.parameters.population, self.parameters.edge_assembly.from);
        let middle = population.assembly_temperature;
        let (end, share) = if spent < turning {
            (population.initial_temperature, (turning - spent) / turning)
        } else {
            (population.final_temperature, (spent - turning) / (1.0 - turning))
        };
        self.budget_factor() * middle * libm::pow(end / middle, share)
    }

    /// The turn of members that have been `annealed` for so many iterations per node since their
    /// last recombination.
    pub fn turn(&self, spent: f64, annealed: f64) -> Turn {
        let RecombinationParameters {
            min_budget, from, interval, beam_widths: [first, last], ..
        } = self.parameters.recombination;
        let assembly = &self.parameters.edge_assembly;
        let pools = self.iterations_per_node >= min_budget;
        let is_due = spent >= from[usize::from(self.recombines_late)] && annealed >= interval;
        // The last generations have few members, and so can afford a wider beam.
        let width = first + ((last - first) as f64 * (spent * spent) * (spent * spent)) as usize;
        Turn {
            temperature: self.temperature(spent),
            assembly_rate: if spent >= assembly.from { assembly.rate } else { 0.0 },
            pools,
            beam_width: (pools && is_due).then_some(width),
        }
    }

    /// The share of its thread's remaining budget that one member gets in this generation, and the
    /// iterations per node that this amounts to.
    pub fn member_budget(&self, spent: f64) -> (f64, f64) {
        let PopulationParameters { generations, member_iterations: [fewest, most], .. } =
            self.parameters.population;
        let size = self.size(spent) as f64;
        let iterations = (self.iterations / generations / size).clamp(fewest, most);
        let share = (iterations / (self.iterations * (1.0 - spent))).min(1.0 / size);
        (share * self.threads as f64, share * (1.0 - spent) * self.iterations_per_node)
    }
}
