//! A direct test of each operator.

use std::collections::BTreeSet;

use super::candidates::{Candidates, Filter, MoveKind, NodeScan};
use super::crossover::Crossover;
use super::descent::Descent;
use super::edge_assembly::EdgeAssembly;
use super::ruin_recreate::RuinRecreate;
use super::sampler::MoveSampler;
use super::shake::Shaker;
use crate::Control;
use crate::model::travel::{Metric, Rounding};
use crate::random::Random;
use crate::solvers::gvns::Parameters;
use crate::solvers::gvns::search::budget::{Budget, ThreadBudget};
use crate::solvers::gvns::solution::moves::Reordering;
use crate::solvers::gvns::subproblem::Subproblem;
use crate::solvers::split::closed_path;
use crate::testing::{assert_close, on_points};

fn problem_on(points: &[[f64; 3]], alpha: f64) -> Subproblem {
    let instance = on_points(points, Metric::Euclidean, Rounding::None, alpha);
    let giant_tour = closed_path(&Vec::from_iter(0..points.len()));
    Subproblem::new(&instance, &giant_tour, &Parameters::default())
}

/// Points in order on a circle, and a drone too slow to help. The first giant tour is optimal.
fn circle(size: usize) -> Subproblem {
    let angles = (0..size).map(|node| std::f64::consts::TAU * node as f64 / size as f64);
    problem_on(&Vec::from_iter(angles.map(|angle| [angle.cos(), angle.sin(), 0.0])), 1e-3)
}

fn uniform(size: usize) -> Subproblem {
    let mut random = Random::new(1);
    problem_on(&Vec::from_iter((0..size).map(|_| [random.unit(), random.unit(), 0.0])), 2.0)
}

fn descent_from<'a>(problem: &'a Subproblem, nodes: &[u32]) -> Descent<'a> {
    let mut descent = Descent::new(problem, &Parameters::default());
    descent.solution = descent.evaluator.split(nodes);
    descent
}

fn identity(problem: &Subproblem) -> Vec<u32> {
    Vec::from_iter(0..problem.size() as u32)
}

/// The giant tour after `reordering`, which must keep every node.
fn reordered(problem: &Subproblem, nodes: &[u32], reordering: Reordering) -> Vec<u32> {
    let mut descent = descent_from(problem, nodes);
    descent.apply(reordering);
    assert!(BTreeSet::from_iter(&descent.solution.nodes).into_iter().eq(&identity(problem)));
    descent.solution.nodes
}

fn edges(nodes: &[u32]) -> BTreeSet<(u32, u32)> {
    nodes.windows(2).map(|arc| (arc[0].min(arc[1]), arc[0].max(arc[1]))).collect()
}

fn new_edges(old: &[u32], new: &[u32]) -> usize {
    edges(new).difference(&edges(old)).count()
}

#[test]
fn each_kind_of_move_gives_the_giant_tour_that_its_name_says() {
    let problem = circle(10);
    let nodes = identity(&problem);
    let solution = descent_from(&problem, &nodes).solution;
    let scan = NodeScan::new(&problem, &solution, 3, &Filter::new(&Parameters::default().filter));
    // Node 3 goes after node 7.
    let candidates = Candidates::new(&problem, &solution, &scan, 7, true);
    for kind in MoveKind::ALL {
        let expected = match kind {
            MoveKind::RelocateWithTwoBefore => [0, 4, 5, 6, 7, 3, 2, 1, 8, 9, 10],
            MoveKind::RelocateWithOneBefore => [0, 1, 4, 5, 6, 7, 3, 2, 8, 9, 10],
            MoveKind::Relocate => [0, 1, 2, 4, 5, 6, 7, 3, 8, 9, 10],
            MoveKind::RelocateWithOneAfter => [0, 1, 2, 5, 6, 7, 3, 4, 8, 9, 10],
            MoveKind::RelocateWithTwoAfter => [0, 1, 2, 6, 7, 3, 4, 5, 8, 9, 10],
            MoveKind::TwoOpt => [0, 1, 2, 3, 7, 6, 5, 4, 8, 9, 10],
            MoveKind::SwapBeside => [0, 1, 2, 8, 4, 5, 6, 7, 3, 9, 10],
            MoveKind::SwapWithNeighbour => [0, 1, 2, 7, 4, 5, 6, 3, 8, 9, 10],
        };
        let mv = candidates.get(kind, 9).unwrap();
        assert_eq!(reordered(&problem, &nodes, mv.reordering()), expected, "{kind:?}");
    }
}

#[test]
fn the_filter_lets_a_longer_detour_pass_after_successes_and_not_after_failures() {
    let problem = circle(20);
    let solution = descent_from(&problem, &identity(&problem)).solution;
    let mut parameters = Parameters::default().filter;
    parameters.margin = f32::INFINITY;
    let mut filter = Filter::new(&parameters);
    let mut passes_after = |evaluations, improved| {
        let mut scan = NodeScan::new(&problem, &solution, 3, &filter);
        let candidates = Candidates::new(&problem, &solution, &scan, 5, true);
        (0..evaluations).for_each(|_| filter.learn(&candidates, MoveKind::Relocate, improved));
        filter.passing(&mut scan, &candidates).collect::<Vec<_>>()
    };
    assert_eq!(passes_after(0, true), []);
    assert_eq!(passes_after(40, true), [MoveKind::Relocate]);
    assert_eq!(passes_after(2000, false), []);
}

#[test]
fn the_descent_repairs_a_reversal_a_relocation_and_a_swap() {
    let (problem, control) = (circle(30), Control::new(None));
    let mut nodes = identity(&problem);
    nodes[3..8].reverse();
    nodes[12..16].rotate_left(1);
    nodes.swap(20, 23);
    let mut descent = descent_from(&problem, &nodes);
    descent.enqueue_all(&mut Random::new(1));
    let budget = Budget::Effort(u64::MAX);
    descent.run(None, &ThreadBudget { budget, control: &control, initial_effort: 0 });
    assert_eq!(descent.solution.nodes, identity(&problem));
    assert_close(descent.solution.time(), 60.0 * (std::f64::consts::PI / 30.0).sin());
}

#[test]
fn the_crossover_takes_over_the_arcs_in_which_the_donor_differs() {
    let (problem, parameters) = (circle(40), Parameters::default());
    let (mut crossover, mut random) = (Crossover::new(&parameters.crossover), Random::new(1));
    let (mut parent, mut donor) = (identity(&problem), identity(&problem));
    parent[5..8].reverse();
    donor[30..33].reverse();
    let [parent, donor] = [parent, donor].map(|nodes| descent_from(&problem, &nodes).solution);
    let mut children = BTreeSet::new();
    for _ in 0..100 {
        let child = crossover.cross(&parent, &donor, &mut random);
        children.extend(child.map(|child| reordered(&problem, &parent.nodes, child)));
    }
    // One child has the better half of each, which neither of them has alone.
    assert!(children.contains(&identity(&problem)));
    assert!(crossover.cross(&parent, &parent, &mut random).is_none());
}

/// The giant tours of 200 draws of a child.
fn assembled(problem: &Subproblem, parent: &[u32], donor: &[u32]) -> BTreeSet<Vec<u32>> {
    let (parameters, random) = (Parameters::default(), &mut Random::new(1));
    let mut assembly = EdgeAssembly::new(problem, &parameters.edge_assembly);
    let [own, other] = [parent, donor].map(|nodes| descent_from(problem, nodes).solution);
    let mut draw = || {
        assembly.pair(&own, &other, random);
        assembly.child(random).map(|child| reordered(problem, parent, child))
    };
    (0..200).filter_map(|_| draw()).collect()
}

#[test]
fn edge_assembly_takes_a_double_bridge_whole_and_leaves_the_other_differences() {
    let problem = circle(60);
    let (optimal, mut donor) = (identity(&problem), identity(&problem));
    // Half of this change alone would cut off a subtour.
    let parent = [0..10, 30..40, 20..30, 10..20, 40..61].into_iter().flatten().collect::<Vec<_>>();
    [43, 48, 53].into_iter().for_each(|first| donor[first..first + 3].reverse());
    assert!(assembled(&problem, &parent, &donor).contains(&optimal));
    // A donor that drives the other way round has the same edges to give.
    donor[1..60].reverse();
    assert!(assembled(&problem, &parent, &donor).contains(&optimal));
    assert!(assembled(&problem, &parent, &parent).is_empty());
}

#[test]
fn a_child_of_edge_assembly_has_only_edges_of_its_parents_and_differs_from_both() {
    let (mut random, mut children) = (Random::new(2), 0);
    for size in [2, 3, 5, 12, 30].into_iter().chain(60..70) {
        let (problem, parameters) = (uniform(size), Parameters::default());
        let mut descent = descent_from(&problem, &identity(&problem));
        let mut shaker = Shaker::new(&problem, &parameters.shake, &descent.solution, 1.0);
        let [parent, donor] = [(); 2].map(|()| {
            (0..4).for_each(|_| _ = shaker.shake(&mut descent, &mut random));
            descent.solution.nodes.clone()
        });
        // Both ends are the depot.
        let closed = |nodes: &[u32]| edges(&Vec::from_iter(nodes.iter().map(|v| v % size as u32)));
        for child in assembled(&problem, &parent, &donor) {
            assert!(closed(&child).is_subset(&(&closed(&parent) | &closed(&donor))));
            assert!(child != parent && child != donor);
            children += 1;
        }
    }
    assert!(children > 20, "{children}");
}

#[test]
fn a_reassignment_reaches_operations_that_pass_none_of_the_customers_neighbours() {
    let (problem, parameters) = (&circle(40), &Parameters::default().shake);
    let nodes = identity(problem);
    let (solution, random) = (&descent_from(problem, &nodes).solution, &mut Random::new(1));
    let mut sampler = MoveSampler { problem, parameters, solution, random };
    let places = (0..600).filter_map(|_| {
        let moved = reordered(problem, &nodes, sampler.reassignment(5)?.reordering());
        moved.iter().position(|&node| node == 5)
    });
    assert_eq!(BTreeSet::from_iter(places), (1..40).filter(|&place| place != 5).collect());
}

#[test]
fn ruin_and_recreate_returns_a_misplaced_node_to_its_place() {
    let (problem, parameters) = (circle(60), Parameters::default());
    let mut nodes = identity(&problem);
    nodes[10..40].rotate_left(1);
    let solution = descent_from(&problem, &nodes).solution;
    let (mut operator, mut random) = (RuinRecreate::new(&parameters.shake), Random::new(1));
    let repaired = (0..50).filter(|_| {
        let reordering = operator.around(&problem, &solution, 10, &mut random).1;
        reordering.is_some_and(|mv| reordered(&problem, &nodes, mv) == identity(&problem))
    });
    assert!(repaired.count() >= 25);
}

#[test]
fn a_double_bridge_changes_up_to_four_edges_and_a_small_move_at_least_two() {
    let (problem, parameters) = (&uniform(60), &Parameters::default().shake);
    let nodes = identity(problem);
    let (solution, random) = (&descent_from(problem, &nodes).solution, &mut Random::new(1));
    let mut sampler = MoveSampler { problem, parameters, solution, random };
    let (mut bridges, mut small_moves) = (Vec::new(), BTreeSet::new());
    for node in (1..60).cycle().take(300) {
        let changes = |mv: Reordering| new_edges(&nodes, &reordered(problem, &nodes, mv));
        bridges.extend(sampler.double_bridge(node).map(|mv| changes(mv.reordering())));
        small_moves.extend(sampler.small_move(node).map(|mv| changes(mv.reordering())));
    }
    assert!(bridges.iter().filter(|&&changes| changes == 4).count() > 50);
    assert_eq!(bridges.iter().max(), Some(&4));
    // These are a 2-opt, a relocation and a swap.
    assert!(small_moves.is_superset(&BTreeSet::from([2, 3, 4])));
}

#[test]
fn a_shake_changes_the_solution_only_inside_the_segment_that_it_reports() {
    let (problem, parameters) = (uniform(60), Parameters::default());
    let mut descent = descent_from(&problem, &identity(&problem));
    let (start, mut random) = (descent.solution.clone(), Random::new(1));
    let mut shaker = Shaker::new(&problem, &parameters.shake, &start, 1.0);
    for _ in 0..100 {
        shaker.shake(&mut descent, &mut random);
        let changed = descent.take_change().unwrap();
        descent.solution.copy_from(&start, changed);
        assert_eq!(descent.solution.nodes, start.nodes);
        assert_close(descent.solution.time(), start.time());
    }
}
