//! One edge: a straight segment, or an arc of a great circle between two unit vectors.

use std::array::from_fn;

pub(super) type Point<const D: usize> = [f64; D];

/// The point of an edge's whole line, or circle, that is nearest to another point.
#[derive(Clone, Copy)]
pub(super) struct Foot {
    /// From 0 to 1 on the edge itself.
    pub along: f64,
    pub squared: f64,
}

pub(super) trait Edge<const D: usize>: Copy + Send {
    /// Whether it has any [`cuts`](Self::cuts).
    const MAY_BE_CUT: bool = false;

    /// Gives `None` if no one edge joins the two.
    fn new(from: Point<D>, to: Point<D>) -> Option<Self>;

    fn foot(&self, point: Point<D>) -> Foot;

    /// Where its line enters and leaves the ball around `point`, which it must reach. Each is right if it is on the edge.
    fn crossings(&self, point: Point<D>, foot: Foot, squared_radius: f64) -> (f64, f64);

    fn point(&self, along: f64) -> Point<D>;

    /// How far it strays from the straight line between its ends, at most.
    fn bulge(&self) -> f64 {
        0.0
    }

    /// The points that cut a long edge into pieces, each with the share of the way that it is at.
    fn cuts(_from: Point<D>, _to: Point<D>) -> impl Iterator<Item = (f64, Point<D>)> {
        std::iter::empty()
    }
}

#[inline(always)]
pub(super) fn squared<const D: usize>(a: Point<D>, b: Point<D>) -> f64 {
    let difference = minus(a, b);
    dot(difference, difference)
}

#[inline(always)]
fn minus<const D: usize>(a: Point<D>, b: Point<D>) -> Point<D> {
    from_fn(|axis| a[axis] - b[axis])
}

#[inline(always)]
fn dot<const D: usize>(a: Point<D>, b: Point<D>) -> f64 {
    (1..D).fold(a[0] * b[0], |sum, axis| sum + a[axis] * b[axis])
}

#[inline(always)]
fn scaled<const D: usize>(vector: Point<D>, factor: f64) -> Point<D> {
    from_fn(|axis| vector[axis] * factor)
}

#[derive(Clone, Copy)]
pub(super) struct Segment<const D: usize> {
    from: Point<D>,
    direction: Point<D>,
    per_squared_length: f64,
}

impl<const D: usize> Edge<D> for Segment<D> {
    #[inline(always)]
    fn new(from: Point<D>, to: Point<D>) -> Option<Self> {
        let direction = minus(to, from);
        let per_squared_length = dot(direction, direction).recip();
        per_squared_length.is_finite().then_some(Self { from, direction, per_squared_length })
    }

    #[inline(always)]
    fn foot(&self, point: Point<D>) -> Foot {
        let offset = minus(point, self.from);
        let along = dot(offset, self.direction) * self.per_squared_length;
        Foot { along, squared: squared(offset, scaled(self.direction, along)) }
    }

    #[inline(always)]
    fn crossings(&self, _: Point<D>, foot: Foot, squared_radius: f64) -> (f64, f64) {
        let half = ((squared_radius - foot.squared).max(0.0) * self.per_squared_length).sqrt();
        (foot.along - half, foot.along + half)
    }

    fn point(&self, along: f64) -> Point<D> {
        from_fn(|axis| self.from[axis] + along * self.direction[axis])
    }
}

/// In radians, which is 25 km. The distance between two arcs is not convex, as that between segments is, and the
/// continuous Fréchet distance relies on that. Over this angle α it errs by at most α²/8, or 2e-6 of itself.
const LONGEST_ARC: f64 = 0.004;
/// Points whose sum is shorter lie opposite one another, and every half circle joins them.
const LEAST_SUM: f64 = 1e-12;

/// Its points are `middle` cos θ + `tangent` sin θ. They are told by sin θ, which needs no trigonometry.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    middle: Point<3>,
    tangent: Point<3>,
    normal: Point<3>,
    chord: f64,
}

impl Arc {
    /// The cosine and the sine of the foot's θ, each times the cosine of the angle from `point` to the foot; and that.
    #[inline(always)]
    fn in_plane(&self, point: Point<3>) -> (f64, f64, f64) {
        let cosine = dot(point, self.middle);
        let sine = dot(minus(point, self.middle), self.tangent);
        (cosine, sine, (cosine * cosine + sine * sine).sqrt())
    }
}

impl Edge<3> for Arc {
    const MAY_BE_CUT: bool = true;

    fn new(from: Point<3>, to: Point<3>) -> Option<Self> {
        let sum: Point<3> = from_fn(|axis| from[axis] + to[axis]);
        let sum_length = dot(sum, sum).sqrt();
        let middle = scaled(sum, sum_length.recip());
        // The ends are of unit length only up to rounding, which would tilt a short arc.
        let step = minus(to, from);
        let step = minus(step, scaled(middle, dot(step, middle)));
        let chord = dot(step, step).sqrt();
        let tangent = scaled(step, chord.recip());
        let normal = from_fn(|axis| {
            let [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
            middle[next] * tangent[last] - middle[last] * tangent[next]
        });
        (sum_length > LEAST_SUM && chord > 0.0).then_some(Self { middle, tangent, normal, chord })
    }

    #[inline(always)]
    fn foot(&self, point: Point<3>) -> Foot {
        let (cosine, sine, length) = self.in_plane(point);
        let height = dot(minus(point, self.middle), self.normal);
        let along = if cosine > 0.0 { 0.5 + sine / (length * self.chord) } else { f64::INFINITY };
        Foot { along, squared: 2.0 * height * height / (1.0 + length) }
    }

    /// The squared chord to the point at an angle w from the foot is the foot's, plus 2 × length × (1 − cos w).
    #[inline(always)]
    fn crossings(&self, point: Point<3>, foot: Foot, squared_radius: f64) -> (f64, f64) {
        let (cosine, sine, length) = self.in_plane(point);
        let versine = ((squared_radius - foot.squared) / (2.0 * length)).clamp(0.0, 2.0);
        let middle = sine * (1.0 - versine);
        let half = cosine * (versine * (2.0 - versine)).sqrt();
        let per_share = (length * self.chord).recip();
        (0.5 + (middle - half) * per_share, 0.5 + (middle + half) * per_share)
    }

    fn point(&self, along: f64) -> Point<3> {
        let sine = (along - 0.5) * self.chord;
        let cosine = (1.0 - sine * sine).sqrt();
        from_fn(|axis| self.middle[axis] * cosine + self.tangent[axis] * sine)
    }

    fn bulge(&self) -> f64 {
        self.chord * self.chord / 4.0 + 4.0 * f64::EPSILON
    }

    fn cuts(from: Point<3>, to: Point<3>) -> impl Iterator<Item = (f64, Point<3>)> {
        let long = (squared(from, to) > LONGEST_ARC * LONGEST_ARC).then(|| Self::new(from, to)).flatten();
        long.into_iter().flat_map(move |arc| {
            let angle = 2.0 * (arc.chord / 2.0).atan2(dot(from, arc.middle));
            let pieces = (angle / LONGEST_ARC).ceil() as usize;
            (1..pieces).map(move |piece| {
                let share = piece as f64 / pieces as f64;
                let (sine, cosine) = ((share - 0.5) * angle).sin_cos();
                (share, from_fn(|axis| arc.middle[axis] * cosine + arc.tangent[axis] * sine))
            })
        })
    }
}
