//! A good truck tour, fast: a greedy start, Lin-Kernighan chains and local kicks.
//!
//! The effort is a number of kicks per node, so an instance always gives the same tour unless
//! the clock stops the search. Service times add the same to every tour and are left out.

mod chain;
mod greedy;
mod neighbours;
mod places;
mod ring;
mod roads;
mod search;
mod subtours;

#[cfg(test)]
mod tests;

use crate::check::check;
use crate::split::{Split, closed_path};
use crate::travel::Travel;
use crate::{Control, DEPOT, Instance, Plan};
use places::Places;
use roads::Roads;
use search::Search;
pub use subtours::subtours;

const KICKS_PER_NODE: usize = 4;
/// The kicks where a drone saves less than this share of the tour's time.
const MOST_KICKS_PER_NODE: usize = 16;
const LITTLE: f64 = 0.03;
/// Above this size there are fewer kicks on one-way roads, and never the most on others.
const MAX_THOROUGH: usize = 200;
/// Up to this size, looking a time up is faster than working it out.
const MAX_TABULATED: usize = 500;

/// Every node once, the depot first.
pub fn solve(instance: &Instance, control: &Control) -> Vec<usize> {
    let tour = kicked(instance, KICKS_PER_NODE, control);
    let is_small = instance.size() <= MAX_THOROUGH && instance.has_symmetric_roads();
    if !is_small || control.stop().is_some() || !drone_saves_little(instance, &tour) {
        return tour;
    }
    let (other, roads) =
        (kicked(instance, MOST_KICKS_PER_NODE, control), Roads::Symmetric(instance.roads()));
    if roads.tour_time(&other) < roads.tour_time(&tour) { other } else { tour }
}

/// Then the best plan is nearly the best tour, which kicks find sooner than a search for plans.
fn drone_saves_little(instance: &Instance, tour: &[usize]) -> bool {
    let driven = check(instance, &Plan::from_tour(tour)).makespan();
    Split::new(tour.len()).trace(instance, &closed_path(tour)) > (1.0 - LITTLE) * driven
}

/// One-way roads have their own numbers of kicks.
fn kicked(instance: &Instance, kicks: usize, control: &Control) -> Vec<usize> {
    let mut tour = match instance.roads() {
        travel @ Travel::Geometry(geometry) => {
            let places = Places::new(geometry, instance.size());
            let table = (instance.size() <= MAX_TABULATED).then(|| tabulate(travel));
            let roads = Roads::Symmetric(table.as_ref().unwrap_or(travel));
            places.all_nodes(&two_way_tour(roads, &places.representatives(), kicks, control))
        }
        travel @ Travel::Matrix { .. } => {
            let nodes: Vec<usize> = (0..instance.size()).collect();
            if instance.has_symmetric_roads() {
                two_way_tour(Roads::Symmetric(travel), &nodes, kicks, control)
            } else {
                one_way_tour(travel, &nodes, control)
            }
        }
    };
    let depot = tour.iter().position(|&node| node == DEPOT).unwrap_or(0);
    tour.rotate_left(depot);
    tour
}

fn two_way_tour(roads: Roads, nodes: &[usize], kicks: usize, control: &Control) -> Vec<usize> {
    let (start, neighbours) = greedy::tour(roads, nodes, control);
    Search::new(roads, &neighbours, start, control).run(kicks)
}

/// Real roads are nearly symmetric, and their tours are best shaped by reversals, which the
/// one-way search cannot make. So the tour for averaged times competes with the greedy start.
fn one_way_tour(travel: &Travel, nodes: &[usize], control: &Control) -> Vec<usize> {
    let roads = Roads::OneWay(travel);
    let forwards = two_way_tour(Roads::Averaged(travel), nodes, KICKS_PER_NODE, control);
    let (greedy, neighbours) = greedy::tour(roads, nodes, control);
    let (first_kicks, last_kicks) = if nodes.len() <= MAX_THOROUGH { (2, 8) } else { (0, 3) };
    let backwards = forwards.iter().rev().copied().collect();
    let improve = |start, kicks| Search::new(roads, &neighbours, start, control).run(kicks);
    [greedy, forwards, backwards]
        .into_iter()
        .map(|start| improve(start, first_kicks))
        .min_by(|a, b| roads.tour_time(a).total_cmp(&roads.tour_time(b)))
        .map_or_else(Vec::new, |best| improve(best, last_kicks))
}

fn tabulate(travel: &Travel) -> Travel {
    let size = travel.size();
    let times = (0..size * size).map(|cell| travel.time(cell / size, cell % size)).collect();
    Travel::Matrix { size, times }
}
