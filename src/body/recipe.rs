//! What a body was built from, so that it can be stored and built again to the same bits.

use std::sync::{Arc, OnceLock};

use super::part::{self, Failure, Part};
use super::sketch::Sketch;
use super::{Body, Model};
use crate::api::Context;
use crate::control::Control;
use crate::error::{Result, invalid, require};
use crate::geometry::Frame;

/// The input of one build, which may give several parts.
#[derive(Debug)]
pub(crate) struct Recipe {
    pub sketch: Sketch,
    pub sewing: Option<f64>,
    parts: OnceLock<Vec<Arc<Part>>>,
}

/// A body that need not have been built yet.
#[derive(Clone)]
pub(crate) struct Order {
    pub recipe: Arc<Recipe>,
    /// Which of the recipe's parts it is.
    pub piece: usize,
    pub name: Arc<str>,
    pub placement: Frame,
}

impl Recipe {
    pub fn new(sketch: Sketch, sewing: Option<f64>) -> Arc<Self> {
        Arc::new(Self { sketch, sewing, parts: OnceLock::new() })
    }

    /// Its bodies, with no name and in their own coordinates, and the faces that are left out of them.
    pub(super) fn build(self: &Arc<Self>, control: &Control) -> (Vec<Body>, Vec<Failure>) {
        let (parts, failures) = part::build(self.sketch.clone(), self.sewing, control);
        let parts: Vec<Arc<Part>> = parts.into_iter().map(Arc::new).collect();
        // A build that was stopped lacks faces.
        if !control.is_stopped() {
            self.parts.get_or_init(|| parts.clone());
        }
        let body =
            |(piece, part)| Body { part, placement: Frame::default(), name: "".into(), recipe: self.clone(), piece };
        (parts.into_iter().enumerate().map(body).collect(), failures)
    }
}

impl Model {
    /// The same for a model and those of its clones that are made later, as long as one of them lives.
    pub(crate) fn identity(&self) -> usize {
        std::ptr::from_ref(self.prepared()).addr()
    }

    pub(crate) fn orders(&self) -> Vec<Order> {
        let order = |body: &Body| {
            let Body { recipe, piece, name, placement, .. } = body.clone();
            Order { recipe, piece, name, placement }
        };
        self.bodies().iter().map(order).collect()
    }

    /// Builds each recipe that has not been built yet.
    pub(crate) fn from_orders(context: &Context, orders: &[Order]) -> Result<Self> {
        let body = |(index, order): (usize, &Order)| {
            let Order { recipe, piece, name, placement } = order.clone();
            if recipe.parts.get().is_none() {
                context.controlled(|control| recipe.build(control));
            }
            let parts = recipe.parts.get().ok_or_else(|| invalid!("the call was cancelled"))?;
            require!(piece < parts.len(), "body {index} cannot be built again");
            Ok(Body { part: parts[piece].clone(), placement, name, recipe, piece })
        };
        Ok(Self::new(orders.iter().enumerate().map(body).collect::<Result<_>>()?))
    }
}
