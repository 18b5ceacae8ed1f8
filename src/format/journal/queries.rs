//! The lists that a journal with calls on models has besides the others.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::questions::{StoredAnswers, StoredQuestion};
use super::recipes::{StoredFrame, StoredRecipe, each};
use crate::Tolerance;
use crate::body::{Order, Query};
use crate::error::{Result, invalid};
use crate::journal::{Entry, KeptModel};

/// The keys of the lists, in the order in which they are written and summed.
pub(super) const KEYS: [&str; 3] = ["parts", "models", "queries"];

#[derive(Deserialize)]
pub(super) struct Content {
    parts: Vec<StoredRecipe>,
    models: Vec<Vec<StoredBody>>,
    queries: Vec<StoredQuery>,
}

#[derive(Serialize, Deserialize)]
struct StoredBody {
    part: usize,
    piece: usize,
    name: String,
    placement: StoredFrame,
}

#[derive(Serialize, Deserialize)]
struct StoredQuery {
    model: usize,
    tolerance: Option<f64>,
    question: StoredQuestion,
    answers: StoredAnswers,
}

/// A list in which things of the same content are one.
#[derive(Default)]
struct Distinct {
    values: Vec<Value>,
    by_address: BTreeMap<usize, usize>,
    by_text: HashMap<String, usize>,
}

impl Distinct {
    fn number<T>(&mut self, thing: &Arc<T>, stored: impl FnOnce() -> Value) -> usize {
        *self.by_address.entry(Arc::as_ptr(thing).addr()).or_insert_with(|| {
            let value = stored();
            *self.by_text.entry(value.to_string()).or_insert_with(|| {
                self.values.push(value);
                self.values.len() - 1
            })
        })
    }
}

/// The lists of the [`KEYS`].
pub(super) fn lists(entries: &[Entry]) -> [Value; 3] {
    let (mut parts, mut models) = (Distinct::default(), Distinct::default());
    let mut body = |Order { recipe, piece, name, placement }: &Order| StoredBody {
        part: parts.number(recipe, || json!(StoredRecipe::new(recipe))),
        piece: *piece,
        name: name.to_string(),
        placement: StoredFrame::new(placement),
    };
    let query = |Entry { model, query }: &Entry| {
        json!(StoredQuery {
            model: models.number(model, || json!(model.orders.iter().map(&mut body).collect::<Vec<_>>())),
            tolerance: query.tolerance.map(Tolerance::distance),
            question: StoredQuestion::new(&query.question),
            answers: StoredAnswers::new(&query.answers),
        })
    };
    let queries = entries.iter().map(query).collect();
    [parts.values.into(), models.values.into(), queries]
}

impl Content {
    pub fn restore(self) -> Result<Vec<Entry>> {
        let recipes = each("parts", self.parts, StoredRecipe::restore)?;
        let order = |StoredBody { part, piece, name, placement }| {
            let recipe = recipes.get(part).cloned().ok_or_else(|| invalid!("there is no part {part}"))?;
            Ok(Order { recipe, piece, name: name.into(), placement: placement.restore()? })
        };
        let models =
            each("models", self.models, |bodies| Ok(Arc::new(KeptModel::new(each("bodies", bodies, order)?))))?;
        each("queries", self.queries, |own| {
            let model = models.get(own.model).cloned().ok_or_else(|| invalid!("there is no model {}", own.model))?;
            let (question, tolerance) = (own.question.restore(), own.tolerance.map(Tolerance::new).transpose()?);
            Ok(Entry {
                model,
                query: Arc::new(Query { answers: own.answers.restore(&question)?, question, tolerance }),
            })
        })
    }
}
