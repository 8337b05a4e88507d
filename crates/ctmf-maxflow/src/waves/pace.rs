//! How many feeding arcs make a wave.
//!
//! Small waves strand little excess, but then flows that could travel together go alone.

use ctmf_graph::{Residual, Word};

use super::{Levels, Mover, OUTSIDE, exits};

/// The number of waves where paths are long. So it is the first in a deep network, and up to the
/// second if only detours have made them long.
const LEAST_WAVES: [usize; 2] = [8, 1024];
/// Waves are this many times the nodes over the cube of the depth, so that in a shallow network
/// each has a few feeding arcs, and in a deep one there are the fewest.
const WAVE_SCALE: f64 = 200.0;
/// Beyond this many waves, each may have up to `SMALL_WAVE` feeding arcs, which strands next to
/// nothing and shares the cost of a wave.
const MANY_WAVES: usize = 4096;
const SMALL_WAVE: usize = 4;
/// The next so many feeding arcs stand for a wave's depth; more would cost as much as a small wave.
const DEPTH_SAMPLE: usize = 8;
/// Those numbers suit offers that would fill the network up to so many times. With more, a wave would
/// strand far more than gets out, so the first waves are smaller in proportion.
const USUAL_LOAD: f32 = 2.0;
/// But each may have one feeding arc for so many before it. That keeps them few if the load was misjudged.
const RAMP: usize = 8;
/// The first one in so many feeding arcs show the traffic.
const TRAFFIC_SAMPLE: usize = 64;
/// From so much traffic times the depth there are the fewest waves, and with half of it up to four
/// times as many.
const HEAVY_TRAFFIC: f32 = 800.0;

fn waves_for(nodes: usize, depth: usize) -> usize {
    (WAVE_SCALE * nodes as f64 / ((depth + exits::STEPS) as f64).powi(3)) as usize
}

pub(super) struct Pace {
    /// The bounds on the number of waves. The second counts first.
    least: usize,
    most: usize,
    /// See [`overload`](super::load::overload).
    overload: f32,
    /// Whether the traffic is yet to be gauged.
    gauges: bool,
}

impl Pace {
    /// The `levels` must just have been measured whole. If the network `is_staged`, its first waves say
    /// little of the later ones.
    pub(super) fn new(levels: &Levels, most: usize, overload: f32, is_staged: bool) -> Self {
        let least = waves_for(levels.size(), levels.depth);
        let least = least.clamp(LEAST_WAVES[0], LEAST_WAVES[1]);
        Self { least, most, overload, gauges: !is_staged }
    }

    /// The size of the wave that begins with the feeding arc `next`. It is small only while those
    /// are close to the terminal.
    pub(super) fn size<W: Word>(
        &mut self,
        residual: &Residual<W>,
        mover: &mut impl Mover,
        next: usize,
    ) -> usize {
        let (marks, feeds) = (&mover.levels().marks, residual.feed_count());
        let coming = residual.feeds()[next..].iter().take(DEPTH_SAMPLE);
        let labels = coming.map(|feed| marks[feed.node as usize].label);
        let depth = labels.filter(|&label| label != OUTSIDE).max().unwrap_or(0) as usize;
        if self.gauges && next > feeds / TRAFFIC_SAMPLE {
            let pushes = mover.pushes() as f32 * feeds as f32 / next as f32 / self.overload;
            self.gauge(pushes / residual.node_count() as f32, depth);
        }

        let waves = waves_for(residual.node_count(), depth).max(self.least).min(self.most);
        let size = feeds.div_ceil(waves).max(SMALL_WAVE.min(feeds / MANY_WAVES));
        let lighter = (size as f32 * USUAL_LOAD / self.overload).ceil() as usize;
        lighter.max(next / RAMP).clamp(1, size)
    }

    /// The `traffic` is the number of pushes for each node, if all went on as the first waves did. If
    /// it is high, flows of one wave meet, and then share the rest of their way.
    fn gauge(&mut self, traffic: f32, depth: usize) {
        let lightness = (HEAVY_TRAFFIC / (traffic * depth as f32)).max(1.0);
        self.most = self.most.min((LEAST_WAVES[0] as f32 * lightness.powi(2)) as usize);
        self.gauges = false;
    }
}
