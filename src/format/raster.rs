//! A depth buffer with colours, which tells what of a model is seen.

use crate::error::Result;
use crate::numeric::Vec3;

/// A point has x and y in pixels from the top left, and a z that rises towards the viewer.
pub(super) struct Raster {
    size: [usize; 2],
    depths: Vec<f32>,
    colours: Vec<[u8; 3]>,
}

impl Raster {
    /// A white one of this width and height.
    pub fn new(size: [usize; 2]) -> Self {
        Self { size, depths: vec![f32::NEG_INFINITY; size[0] * size[1]], colours: vec![[255; 3]; size[0] * size[1]] }
    }

    /// Paints the pixels at which a triangle is the nearest so far. `colour` takes the weights of its corners.
    pub fn fill(&mut self, corners @ [a, b, c]: [Vec3; 3], colour: impl Fn(Vec3) -> [u8; 3]) {
        let area = (b - a).xy().perp(&(c - a).xy());
        let pixels = |lo: f64, hi: f64, k: usize| lo.ceil() as usize..((hi.floor() + 1.0) as usize).min(self.size[k]);
        if area == 0.0 {
            return;
        }
        for row in pixels(a.y.min(b.y).min(c.y), a.y.max(b.y).max(c.y), 1) {
            let (y, mut lo, mut hi) = (row as f64, f64::INFINITY, f64::NEG_INFINITY);
            // Each side is taken from its upper end, so that its two triangles agree on it to the bit.
            for [top, bottom] in [[a, b], [b, c], [c, a]].map(|[p, q]| if p.y < q.y { [p, q] } else { [q, p] }) {
                if top.y <= y && y <= bottom.y && top.y < bottom.y {
                    let x = top.x + (bottom.x - top.x) * (y - top.y) / (bottom.y - top.y);
                    (lo, hi) = (lo.min(x), hi.max(x));
                }
            }
            for column in pixels(lo, hi, 0) {
                let to = corners.map(|corner| (corner - Vec3::new(column as f64, y, 0.0)).xy());
                let weights = Vec3::from_fn(|i, _| (to[(i + 1) % 3].perp(&to[(i + 2) % 3]) / area).clamp(0.0, 1.0));
                let (depth, pixel) = (weights.dot(&Vec3::new(a.z, b.z, c.z)) as f32, row * self.size[0] + column);
                if depth > self.depths[pixel] {
                    (self.depths[pixel], self.colours[pixel]) = (depth, colour(weights));
                }
            }
        }
    }

    /// Whether a point is at most `slack` behind what is painted at its pixel, or at one beside that.
    pub fn shows(&self, point: Vec3, slack: f64) -> bool {
        let around =
            |k: usize| (point[k].round() - 1.0) as usize..((point[k].round() + 2.0) as usize).min(self.size[k]);
        around(1)
            .any(|row| around(0).any(|column| f64::from(self.depths[row * self.size[0] + column]) <= point.z + slack))
    }

    pub fn png(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0] as u32, self.size[1] as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_filter(png::Filter::Up);
        let written =
            encoder.write_header().and_then(|mut writer| writer.write_image_data(self.colours.as_flattened()));
        written.map(|()| bytes).map_err(super::files::system_error)
    }
}
