//! The least that any plan pays for its sorties, on which both bounds rest.
//!
//! An operation lasts as long as its later vehicle, and so at least as long as any weighted mean
//! of the two. A sortie's shorter leg is at most half of its flight.

use crate::Instance;

/// Whether the battery lasts for the shortest sortie whose shorter leg takes `leg`.
#[inline]
pub fn in_range(instance: &Instance, leg: f64) -> bool {
    let rules = instance.rules();
    let airborne = || rules.sortie(true, 0.0, 2.0 * leg + instance.drop_time()).airborne;
    leg.is_finite() && (rules.endurance.is_infinite() || rules.endures(airborne()))
}

/// A weighted mean of the two vehicles' times.
#[derive(Clone, Copy)]
pub struct Mean {
    /// The truck's weight. The drone has the rest of 1.
    pub share: f64,
    /// The least that a sortie adds beside its flight.
    pub handling: f64,
}

impl Mean {
    pub fn new(instance: &Instance, share: f64) -> Self {
        let rules = instance.rules();
        let held = if rules.switches.launch_holds_drone { 1.0 } else { share };
        let handling =
            held * rules.launch(true) + (1.0 - share) * instance.drop_time() + rules.recovery_time;
        Self { share, handling }
    }

    /// The least that serving `node` adds, beside the way there.
    pub fn serving(&self, instance: &Instance, node: usize) -> f64 {
        let by_truck = self.share * instance.service_time(node);
        if instance.is_eligible(node) { by_truck.min(self.handling) } else { by_truck }
    }

    pub fn serving_all(&self, instance: &Instance) -> f64 {
        (1..instance.size()).map(|node| self.serving(instance, node)).sum()
    }
}
