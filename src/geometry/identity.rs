//! What a shape is called and where it came from, and a shape of either kind.

use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use super::{Carrier, Curve, Shape, Spline, Surface};
use crate::error::{Result, invalid};

#[derive(Debug)]
pub(crate) struct Identity {
    pub name: OnceLock<String>,
    pub created: SystemTime,
    /// One of [`Identity::ORIGINS`].
    pub origin: &'static str,
    /// What a plane, a quadric or a torus was made as.
    pub elementary: Option<Box<Carrier>>,
}

impl Identity {
    pub const ORIGINS: [&str; 10] =
        ["nurbs", "segment", "arc", "plane", "cylinder", "cone", "sphere", "torus", "gregory", "implicit"];

    pub fn now() -> Self {
        Self { name: OnceLock::new(), created: SystemTime::now(), origin: "nurbs", elementary: None }
    }

    pub fn set_name(&self, name: &str) -> Result<()> {
        self.name.set(name.to_owned()).map_err(|_| invalid!("name: the shape has one already"))
    }
}

/// Notes the constructor of a shape that has just been made.
pub(super) fn made_as(mut spline: Arc<Spline>, origin: &'static str) -> Arc<Spline> {
    Arc::get_mut(&mut spline).into_iter().for_each(|spline| spline.identity.origin = origin);
    spline
}

pub(crate) enum AnyShape {
    Curve(Curve),
    Surface(Surface),
}

impl AnyShape {
    pub fn of(spline: &Arc<Spline>) -> Self {
        if spline.is_curve() { Self::Curve(Curve(spline.clone())) } else { Self::Surface(Surface(spline.clone())) }
    }

    pub fn shape(&self) -> &dyn Shape {
        match self {
            Self::Curve(curve) => curve,
            Self::Surface(surface) => surface,
        }
    }

    pub fn spline(&self) -> &Arc<Spline> {
        self.shape().opaque().0
    }
}
