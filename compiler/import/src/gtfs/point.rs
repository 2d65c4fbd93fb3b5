//! A place on the earth.

pub const EARTH_RADIUS: f64 = 6_371_000.0;

/// In radians.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub latitude: f64,
    pub longitude: f64,
}

impl Point {
    pub fn parse(latitude: &str, longitude: &str) -> Option<Self> {
        let angle = |text: &str, most: f64| {
            text.parse().ok().filter(|angle: &f64| angle.abs() <= most).map(f64::to_radians)
        };
        Some(Self { latitude: angle(latitude, 90.0)?, longitude: angle(longitude, 180.0)? })
    }

    pub fn distance(self, other: Self) -> f64 {
        let haversine = |angle: f64| (angle / 2.0).sin().powi(2);
        let across = self.latitude.cos() * other.latitude.cos() * haversine(self.longitude - other.longitude);
        2.0 * EARTH_RADIUS * (haversine(self.latitude - other.latitude) + across).sqrt().min(1.0).asin()
    }
}
