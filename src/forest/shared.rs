//! What all the forests of one parser share.

use std::any::{Any, TypeId};
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::fold::{Constants, Plan, Scratch, Semiring};
use crate::error::Error;
use crate::grammar::{Grammar, Rule, Symbol};
use crate::limits::{Limits, Meter};
use crate::support::Pool;

/// A semiring whose type, with the parser's limits, fixes its behaviour.
pub(crate) trait BuiltIn: Semiring<Value: Send + Sync + 'static> + 'static {}

impl<S: Semiring<Value: Send + Sync + 'static> + 'static> BuiltIn for S {}

/// A grammar with all that folds work out from it.
pub(crate) struct Shared {
    pub plan: Plan,
    pub limits: Limits,
    pub(super) scratch: Pool<Scratch>,
    /// For each semiring that has been used.
    constants: RwLock<FxHashMap<TypeId, Arc<dyn Any + Send + Sync>>>,
}

impl Shared {
    pub fn new<'g>(
        grammar: &Grammar,
        rules: impl Iterator<Item = (Rule<'g>, &'g [Symbol])>,
        limits: Limits,
    ) -> Self {
        Self {
            plan: Plan::new(grammar, rules),
            limits,
            scratch: Pool::default(),
            constants: RwLock::default(),
        }
    }

    pub fn constants<S: BuiltIn>(
        &self,
        semiring: &S,
        meter: &mut Meter,
    ) -> Result<Arc<Constants<S::Value>>, Error> {
        let key = TypeId::of::<S>();
        let known =
            self.constants.read().unwrap_or_else(PoisonError::into_inner).get(&key).cloned();
        if let Some(known) = known.and_then(|known| known.downcast().ok()) {
            return Ok(known);
        }
        let constants = Arc::new(Constants::new(semiring, &self.plan, meter)?);
        self.constants
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(key, constants.clone());
        Ok(constants)
    }
}
