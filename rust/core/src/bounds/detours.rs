//! The bound `TSP / (1 + alpha)`, for any times.
//!
//! A truck could serve each drone customer itself, there and back along the sortie's shorter leg.
//! Cutting that walk's corners gives a tour.

use super::mean::{Mean, in_range};
use crate::Instance;

/// The work is cubic. On larger instances the spanning tree gives more, unless they lie on a line.
const MAX_NODES: usize = 400;
/// Long service times round the driving time within a tour's, so a little more is taken off.
const SERVICE_MARGIN: f64 = 1.0 + 1e-12;

pub fn bound(instance: &Instance, tour: f64) -> f64 {
    if instance.size() > MAX_NODES {
        return 0.0;
    }
    let service: f64 = (1..instance.size()).map(|node| instance.service_time(node)).sum();
    let mean = Mean::new(instance, 1.0 / (1.0 + alpha(instance)));
    let driving = (tour - service * SERVICE_MARGIN).max(0.0);
    mean.share * driving / stretch(instance) + mean.serving_all(instance)
}

/// The most that a detour takes, per unit of the flight that it replaces.
fn alpha(instance: &Instance) -> f64 {
    let (size, roads) = (instance.size(), instance.roads());
    let pairs = (0..size).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs.filter(|&(a, b)| instance.is_eligible(a) || instance.is_eligible(b)).fold(
        0.0,
        |most, (a, b)| {
            let leg = instance.drone(a, b).min(instance.drone(b, a));
            let detour = roads.time(a, b) + roads.time(b, a);
            if detour > 0.0 && in_range(instance, leg) {
                most.max(detour / (2.0 * leg))
            } else {
                most
            }
        },
    )
}

/// The most that a direct road takes, per unit of the quickest way. It is 1 for metric times.
fn stretch(instance: &Instance) -> f64 {
    let (size, roads) = (instance.size(), instance.roads());
    if roads.is_known_metric() {
        return 1.0;
    }
    let direct: Vec<f64> = (0..size * size).map(|i| roads.time(i / size, i % size)).collect();
    let (mut quickest, mut onward) = (direct.clone(), vec![0.0; size]);
    for via in 0..size {
        onward.copy_from_slice(&quickest[via * size..][..size]);
        for row in quickest.chunks_exact_mut(size) {
            let first = row[via];
            row.iter_mut().zip(&onward).for_each(|(time, rest)| *time = time.min(first + rest));
        }
    }
    let longer = direct.into_iter().zip(quickest).filter(|(direct, quickest)| direct > quickest);
    longer.fold(1.0, |most, (direct, quickest)| most.max(direct / quickest))
}
