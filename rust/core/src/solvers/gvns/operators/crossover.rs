//! The segment crossover: a parent takes over a sequence of operations from a donor.

use crate::random::Random;
use crate::solvers::gvns::parameters::CrossoverParameters;
use crate::solvers::gvns::solution::Solution;
use crate::solvers::gvns::solution::moves::{Reordering, Segment};

/// The buffers are reused between calls.
pub struct Crossover<'a> {
    parameters: &'a CrossoverParameters,
    /// For each position of the parent, whether its node is in the donor's segment.
    taken: Vec<bool>,
    /// The child's giant tour, as positions of the parent.
    child: Vec<usize>,
    segments: Vec<Segment>,
}

impl<'a> Crossover<'a> {
    pub fn new(parameters: &'a CrossoverParameters) -> Self {
        Self { parameters, taken: Vec::new(), child: Vec::new(), segments: Vec::new() }
    }

    /// Removes the nodes of a segment of `donor` from `parent`, and inserts them in the donor's
    /// order where the segment's first node was. Returns None if that changes nothing.
    pub fn cross(
        &mut self,
        parent: &Solution,
        donor: &Solution,
        random: &mut Random,
    ) -> Option<Reordering<'_>> {
        let in_parent = |position: usize| parent.position(donor.nodes[position]);
        let donated = self.choose_segment(donor, in_parent, random)?;
        let nodes = (donated.low()..=donated.high()).map(in_parent);
        self.taken.fill(false);
        nodes.clone().for_each(|position| self.taken[position] = true);
        let anchor = in_parent(donated.first);
        self.child.clear();
        self.child.extend((0..anchor).filter(|&position| !self.taken[position]));
        if in_parent(donated.low()) < in_parent(donated.high()) {
            self.child.extend(nodes);
        } else {
            self.child.extend(nodes.rev());
        }
        self.child.extend((anchor..parent.nodes.len()).filter(|&position| !self.taken[position]));
        Reordering::from_permutation(&self.child, &mut self.segments)
    }

    /// Chooses a segment of the donor that starts at a rendezvous next to an arc that the parent
    /// lacks. Its end is chosen so that its nodes form the fewest separate strings in the parent,
    /// and is a rendezvous if possible.
    fn choose_segment(
        &mut self,
        donor: &Solution,
        in_parent: impl Fn(usize) -> usize,
        random: &mut Random,
    ) -> Option<Segment> {
        let last = donor.nodes.len() - 2;
        let from = 1 + random.below(last);
        let difference =
            (from..last).chain(1..from).find(|&p| in_parent(p).abs_diff(in_parent(p + 1)) != 1)?;
        let forwards = random.coin();
        let first = if forwards {
            donor.rendezvous_before(difference)
        } else {
            donor.rendezvous_after(difference + 1)
        };
        let first = first.clamp(1, last);
        let CrossoverParameters { segment_lengths, long_segment_share, max_segment_length, .. } =
            self.parameters;
        let long = ((long_segment_share * last as f64) as usize).min(*max_segment_length);
        let lengths = segment_lengths.start..segment_lengths.end.max(long);
        let shortest = lengths.start + random.below(lengths.len());
        let room = if forwards { last + 1 - first } else { first };
        self.taken.clear();
        self.taken.resize(last + 2, false);
        let mut strings = 0;
        let ends = (0..room.min(2 * shortest + lengths.start)).map(|extra| {
            let end = if forwards { first + extra } else { first - extra };
            let position = in_parent(end);
            self.taken[position] = true;
            strings +=
                1 - i32::from(self.taken[position - 1]) - i32::from(self.taken[position + 1]);
            ((extra + 1 < shortest, strings, donor.visits[end].since > 0), end)
        });
        ends.min_by_key(|end| end.0).map(|end| Segment::new(first, end.1))
    }
}
