//! The lines of a set in the plane of a picture.

use flyset::{Part, PartKind, Stretch};

use super::projection::Point;

/// The vertices of a set, and how they are joined.
pub struct Figure {
    pub points: Vec<Point>,
    pub parts: Vec<Part>,
}

impl Figure {
    pub fn has_lines(&self) -> bool {
        !self.lines().is_empty()
    }

    /// The vertices of each line and ring, from its start. A ring ends with its first.
    pub fn lines(&self) -> Vec<Vec<Point>> {
        self.lines_between(0.0, f64::INFINITY)
    }

    /// The same of a stretch alone. Between separate points it has a dot for each.
    pub fn stretch(&self, stretch: Stretch) -> Vec<Vec<Point>> {
        let lines = self.lines_between(stretch.start, stretch.end);
        let vertices = self.points.iter().take(stretch.end as usize + 1).skip(stretch.start.ceil() as usize);
        if lines.is_empty() { vertices.map(|&point| vec![point; 2]).collect() } else { lines }
    }

    /// A position that is not whole is on the edge that leaves a vertex.
    pub fn at(&self, position: f64) -> Option<Point> {
        let vertex = position as usize;
        let from = *self.points.get(vertex)?;
        let (_, span) = Part::spans(&self.parts, self.points.len()).find(|(_, span)| span.contains(&vertex))?;
        let to = self.points[if vertex + 1 < span.end { vertex + 1 } else { span.start }];
        Some([0, 1].map(|axis| from[axis] + position.fract() * (to[axis] - from[axis])))
    }

    fn lines_between(&self, start: f64, end: f64) -> Vec<Vec<Point>> {
        let mut lines = Vec::new();
        for (kind, span) in Part::spans(&self.parts, self.points.len()).filter(|(kind, _)| *kind != PartKind::Points) {
            let last = (span.end - usize::from(!kind.is_closed())) as f64;
            let [from, to] = [start.max(span.start as f64), end.min(last)];
            if from < to && span.len() > 1 {
                let between = &self.points[from as usize + 1..(to.ceil() as usize).min(span.end)];
                let final_point = if to == span.end as f64 { Some(self.points[span.start]) } else { self.at(to) };
                lines.push(self.at(from).into_iter().chain(between.iter().copied()).chain(final_point).collect());
            }
        }
        lines
    }
}
