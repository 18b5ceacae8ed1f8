//! The record of calls on models.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::Journal;
use crate::body::{Answers, Model, Order, Query};
use crate::error::{Result, invalid};
use crate::{Context, Tolerance};

/// A model of a journal. One that was read from a file is built when it is first needed.
pub(crate) struct KeptModel {
    pub orders: Vec<Order>,
    built: OnceLock<Model>,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub model: Arc<KeptModel>,
    pub query: Arc<Query>,
}

#[derive(Default)]
pub(crate) struct Queries {
    pub entries: Vec<Entry>,
    /// The models that were recorded, by their identities.
    models: BTreeMap<usize, Arc<KeptModel>>,
}

impl KeptModel {
    pub fn new(orders: Vec<Order>) -> Self {
        Self { orders, built: OnceLock::new() }
    }

    fn built(&self, context: &Context) -> Result<&Model> {
        match self.built.get() {
            Some(model) => Ok(model),
            None => Model::from_orders(context, &self.orders).map(|model| self.built.get_or_init(|| model)),
        }
    }
}

impl Queries {
    pub(super) fn add(&mut self, model: &Model, query: Query) {
        if query.question.count() == 0 {
            return;
        }
        let keep = || Arc::new(KeptModel { orders: model.orders(), built: Model::clone(model).into() });
        let model = self.models.entry(model.identity()).or_insert_with(keep).clone();
        self.entries.push(Entry { model, query: Arc::new(query) });
    }
}

impl Journal {
    pub(crate) fn entry(&self, number: usize) -> Result<Entry> {
        let entries = &self.0.lock().queries.entries;
        let missing = || invalid!("query = {number} is not among the {} there are, counted from 0", entries.len());
        entries.get(number).cloned().ok_or_else(missing)
    }

    /// The number of calls on models. They are numbered apart from the records, in the order in which they ended.
    pub fn query_count(&self) -> usize {
        self.0.lock().queries.entries.len()
    }

    /// A copy of one call on a model.
    pub fn query(&self, number: usize) -> Option<Query> {
        self.entry(number).ok().map(|entry| Query::clone(&entry.query))
    }

    /// The model of a query. In a journal from a file, its bodies are built once, on the context's threads.
    pub fn model(&self, context: &Context, query: usize) -> Result<Model> {
        self.entry(query)?.model.built(context).cloned()
    }

    /// Makes a query again, at its own tolerance or another. With the same tolerance, budgets and release, the answers
    /// have the same bits. If the context has a journal, that records it.
    pub fn replay_query(&self, context: &Context, number: usize, tolerance: Option<Tolerance>) -> Result<Answers> {
        let Entry { model, query } = self.entry(number)?;
        query.question.ask(context, model.built(context)?, tolerance.or(query.tolerance))
    }
}
