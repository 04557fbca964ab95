//! The part of an instance that one population searches, with its times in a compact table.

use super::Parameters;
use crate::model::rules::{Rules, Terms, sooner};
use crate::model::travel::Rows;
use crate::solvers::split::Network;
use crate::{DEPOT, Instance};

/// Both vehicles' times for one arc. They share a cache line, since the split reads both.
#[derive(Clone, Copy)]
struct Leg {
    truck: f64,
    /// This includes half of the drop time.
    drone: f64,
}

/// A node that stands for a path of operations which the search must keep, in either direction. The
/// path's ends are the nodes numbered just before and after it, and no sortie may pass over it.
pub struct FixedPath {
    pub node: usize,
    /// How much longer the path takes backwards. Forwards it counts as taking no time.
    pub reversal_cost: f64,
}

/// The nodes between two fixed rendezvous: a whole giant tour, or a part of a long one.
///
/// Nodes are numbered along the first giant tour, so that nodes that are close in space are mostly
/// close in memory. The first and the last node never move.
pub struct Subproblem {
    /// The instance's number of each node.
    instance_nodes: Vec<u32>,
    legs: Vec<Leg>,
    size: usize,
    /// Per node, the least time by which a sortie to it delays the truck. It is infinite if the
    /// drone cannot serve the node.
    handling_times: Vec<f64>,
    neighbours: Vec<Vec<u32>>,
    /// Per node, its *spacing*: the truck's time to its median neighbour.
    spacings: Vec<f64>,
    mean_spacing: f64,
    rules: Rules,
    terms: Terms,
    reversible: bool,
    /// Per node, whether it is a [`FixedPath`]. It is empty if none is.
    fixed_paths: Vec<bool>,
    symmetric_roads: bool,
    closed_road: f64,
}

impl Subproblem {
    /// `path` has at least one node between its ends.
    pub fn new(instance: &Instance, path: &[u32], parameters: &Parameters) -> Self {
        Self::with_fixed_paths(instance, path, &[], parameters)
    }

    pub fn with_fixed_paths(
        instance: &Instance,
        path: &[u32],
        fixed_paths: &[FixedPath],
        parameters: &Parameters,
    ) -> Self {
        let size = path.len();
        let half_drop = instance.drop_time() / 2.0;
        let services: Vec<_> = path.iter().map(|&to| instance.service_time(to as usize)).collect();
        let [mut roads, mut flights] =
            [instance.roads(), instance.flights()].map(|travel| Rows::new(travel, path));
        let mut legs = Vec::with_capacity(size * size);
        for from in path.iter().map(|&node| node as usize) {
            let times = roads.times_from(from).iter().zip(&services).zip(flights.times_from(from));
            legs.extend(times.map(|((road, service), flight)| Leg {
                truck: road + service,
                drone: flight + half_drop,
            }));
        }
        let mut problem = Self {
            instance_nodes: path.to_vec(),
            legs,
            size,
            handling_times: Vec::with_capacity(size),
            neighbours: Vec::with_capacity(size),
            spacings: Vec::with_capacity(size),
            mean_spacing: 0.0,
            rules: *instance.rules(),
            terms: instance.rules().terms(),
            reversible: instance.is_symmetric() && !instance.rules().loops,
            fixed_paths: Vec::new(),
            symmetric_roads: instance.has_symmetric_roads(),
            closed_road: instance.closed_road(),
        };
        fixed_paths.iter().for_each(|fixed| problem.fix(fixed));
        let driven = (1..size).map(|node| problem.truck(node - 1, node)).sum();
        let leg = Some(problem.time_per_node(driven)).filter(|&leg| leg > 0.0).unwrap_or(1.0);
        let mut others = Vec::with_capacity(parameters.neighbours);
        for (node, &original) in path.iter().enumerate() {
            problem.find_neighbours(node, parameters.neighbours, &services, &mut others);
            problem.neighbours.push(others.iter().map(|other| other.1).collect());
            let flies = instance.is_eligible(original as usize) && problem.is_in_range(node);
            problem.handling_times.push(if flies {
                problem.terms.truck_overhead
            } else {
                f64::INFINITY
            });
            let spacing =
                if problem.is_fixed_path(node as u32) { 0.0 } else { others[others.len() / 2].0 };
            problem.spacings.push(
                spacing.clamp(leg / parameters.spacing_range, leg * parameters.spacing_range),
            );
        }
        problem.mean_spacing = problem.spacings.iter().sum::<f64>() / size as f64;
        problem
    }

    /// Forbids every arc of a fixed path's node but those to and from its two ends.
    fn fix(&mut self, &FixedPath { node, reversal_cost }: &FixedPath) {
        let size = self.size;
        for other in (0..size).filter(|&other| other != node) {
            let truck = if other.abs_diff(node) == 1 { 0.0 } else { self.closed_road };
            let leg = Leg { truck, drone: f64::INFINITY };
            (self.legs[node * size + other], self.legs[other * size + node]) = (leg, leg);
        }
        self.legs[(node + 1) * size + node].truck = reversal_cost;
        self.fixed_paths.resize(size, false);
        self.fixed_paths[node] = true;
    }

    #[inline(always)]
    pub fn is_fixed_path(&self, node: u32) -> bool {
        self.fixed_paths.get(node as usize) == Some(&true)
    }

    /// Cuts `nodes` at the fixed paths among them, which must be rendezvous. Each part begins with
    /// the last node of the one before.
    #[inline(always)]
    pub fn parts<'n>(&self, mut nodes: &'n [u32]) -> impl Iterator<Item = &'n [u32]> {
        std::iter::from_fn(move || {
            let inner = nodes.get(1..nodes.len() - 1)?;
            let cut = (!self.fixed_paths.is_empty())
                .then(|| inner.iter().position(|&node| self.is_fixed_path(node)));
            let last = 1 + cut.flatten().unwrap_or(inner.len());
            let part = &nodes[..=last];
            nodes = &nodes[last..];
            Some(part)
        })
    }

    /// Whether both ends are the depot, as in a whole giant tour.
    pub fn is_closed(&self) -> bool {
        self.is_depot(0) && self.is_depot(self.size - 1)
    }

    /// The penalty that a forbidden arc has in place of a time.
    pub fn forbidden_arc_time(&self) -> f64 {
        self.closed_road
    }

    /// Whether the truck drives each arc in the same time in both directions.
    #[inline(always)]
    pub fn has_symmetric_roads(&self) -> bool {
        self.symmetric_roads
    }

    /// Every other node, with the legs to it and back. The nodes are listed outwards along the
    /// giant tour, so that the nearest mostly come first.
    #[inline(always)]
    fn round_trips(&self, node: usize) -> impl Iterator<Item = (usize, Leg, Leg)> {
        let row = &self.legs[node * self.size..][..self.size];
        (0..node).rev().chain(node + 1..self.size).map(move |other| {
            (other, row[other], if self.reversible { row[other] } else { self.leg(other, node) })
        })
    }

    /// Fills `others` with the node's `count` nearest neighbours and their distances, nearest
    /// first.
    fn find_neighbours(
        &self,
        node: usize,
        count: usize,
        services: &[f64],
        others: &mut Vec<(f64, u32)>,
    ) {
        let mut farthest = f64::INFINITY;
        others.clear();
        self.round_trips(node).for_each(|(other, out, back)| {
            let drive = sooner(out.truck - services[other], back.truck - services[node]);
            if drive > farthest || self.is_fixed_path(other as u32) {
                return;
            }
            // Where the arc is forbidden to the truck, the drone's time breaks the tie.
            let distance = if drive < self.closed_road { drive } else { drive + out.drone };
            let entry = (distance, other as u32);
            others.insert(others.partition_point(|&nearer| nearer < entry), entry);
            others.truncate(count);
            farthest = others.get(count - 1).map_or(farthest, |last| last.0);
        });
    }

    /// Whether any sortie could reach the node.
    fn is_in_range(&self, node: usize) -> bool {
        let (mut flight_in, mut flight_out) = (f64::INFINITY, f64::INFINITY);
        self.round_trips(node).any(|(_, out, back)| {
            (flight_in, flight_out) =
                (sooner(flight_in, back.drone), sooner(flight_out, out.drone));
            self.rules.duration(true, 0.0, flight_in + flight_out).is_finite()
        })
    }

    #[inline(always)]
    fn leg(&self, from: usize, to: usize) -> Leg {
        self.legs[from * self.size + to]
    }

    /// The number of nodes, both ends included.
    #[inline]
    pub fn size(&self) -> usize {
        self.size
    }

    #[inline(always)]
    pub fn handling_time(&self, node: usize) -> f64 {
        self.handling_times[node]
    }

    /// The node's neighbours, nearest first.
    #[inline]
    pub fn neighbours(&self, node: u32) -> &[u32] {
        &self.neighbours[node as usize]
    }

    #[inline]
    pub fn spacing(&self, node: u32) -> f64 {
        self.spacings[node as usize]
    }

    /// The node's spacing divided by the mean spacing.
    pub fn relative_spacing(&self, node: u32) -> f64 {
        self.spacing(node) / self.mean_spacing
    }

    /// Whether every operation takes the same time in both directions.
    #[inline]
    pub fn is_reversible(&self) -> bool {
        self.reversible
    }

    /// The mean time per node of a solution that takes `time`, without the penalties for forbidden
    /// arcs.
    pub fn time_per_node(&self, time: f64) -> f64 {
        time % self.closed_road / self.size as f64
    }

    /// Translates `path` to the instance's node numbers.
    pub fn instance_nodes(&self, path: &[u32]) -> Vec<u32> {
        path.iter().map(|&node| self.instance_nodes[node as usize]).collect()
    }
}

impl Network for Subproblem {
    #[inline(always)]
    fn rules(&self) -> &Rules {
        &self.rules
    }
    #[inline(always)]
    fn terms(&self) -> Terms {
        self.terms
    }
    #[inline(always)]
    fn legs_from(&self, from: usize) -> impl Fn(usize) -> (f64, f64) {
        let row = &self.legs[from * self.size..][..self.size];
        move |to| (row[to].truck, row[to].drone)
    }
    #[inline(always)]
    fn is_depot(&self, node: usize) -> bool {
        self.instance_nodes[node] as usize == DEPOT
    }
    #[inline(always)]
    fn is_eligible(&self, node: usize) -> bool {
        self.handling_times[node] < f64::INFINITY
    }
    #[inline(always)]
    fn truck(&self, from: usize, to: usize) -> f64 {
        self.leg(from, to).truck
    }
    #[inline(always)]
    fn drone(&self, from: usize, to: usize) -> f64 {
        self.leg(from, to).drone
    }
}
