//! What makes a tree the best.

use parsewood::forest::Scored;
use parsewood::{Analysis, Error, Forest};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

#[derive(Clone, Copy)]
pub enum Decoding {
    Viterbi,
    Brackets { cost: f64 },
}

impl Decoding {
    pub fn new(decode: &str, cost: Option<f64>) -> PyResult<Self> {
        let fault = match (decode, cost) {
            ("viterbi", None) => return Ok(Self::Viterbi),
            ("brackets", _) => {
                return Ok(Self::Brackets { cost: cost.unwrap_or(Forest::BRACKET_COST) });
            }
            ("viterbi", _) => "bracket_cost needs decode='brackets'".into(),
            _ => format!("decode must be 'viterbi' or 'brackets', not {decode:?}"),
        };
        Err(PyValueError::new_err(fault))
    }

    pub fn best(self, analysis: &Analysis) -> Result<Option<Scored>, Error> {
        self.ranked(analysis)?.next().transpose()
    }

    pub fn ranked(
        self,
        analysis: &Analysis,
    ) -> Result<Box<dyn Iterator<Item = Result<Scored, Error>> + Send>, Error> {
        Ok(match self {
            Self::Viterbi => Box::new(analysis.k_best()),
            Self::Brackets { cost } => Box::new(analysis.k_best_by_brackets(cost)?),
        })
    }
}
