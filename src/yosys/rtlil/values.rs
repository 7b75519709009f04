//! The attributes or the parameters of one part of a design.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::bits::{Bit, Sig, number};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Bits(Sig),
    Text(String),
}

/// In the order of their names, which have no `\`.
///
/// Most cells have the same parameters as many others, and the copies that a loop makes have the same attributes.
/// They share one list, as the lists would else be most of a design's memory.
#[derive(Clone, Debug, Default)]
pub struct Values(Option<Arc<[(String, Value)]>>);

impl Values {
    pub fn iter(&self) -> impl Iterator<Item = &(String, Value)> {
        self.0.iter().flat_map(|list| list.iter())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn set(&mut self, name: &str, value: Value) {
        let others = self.iter().cloned();
        *self = others.chain([(name.to_owned(), value)]).collect();
    }

    pub fn set_flag(&mut self, name: &str) {
        self.set(name, Value::Bits(vec![Bit::Const(true)]));
    }

    fn get(&self, name: &str) -> Option<&Value> {
        self.iter().find(|it| it.0 == name).map(|it| &it.1)
    }

    pub fn bits(&self, name: &str) -> &[Bit] {
        match self.get(name) {
            Some(Value::Bits(bits)) => bits,
            _ => &[],
        }
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        match self.get(name)? {
            Value::Text(text) => Some(text),
            Value::Bits(_) => None,
        }
    }

    /// 0 if it is missing.
    pub fn number(&self, name: &str) -> u64 {
        number(self.bits(name)).unwrap_or(0)
    }

    pub fn flag(&self, name: &str) -> bool {
        self.bits(name).contains(&Bit::Const(true))
    }
}

/// Of two with one name, the later counts.
impl FromIterator<(String, Value)> for Values {
    fn from_iter<I: IntoIterator<Item = (String, Value)>>(entries: I) -> Values {
        let mut list = Vec::from_iter(entries);
        list.reverse();
        list.sort_by(|a, b| a.0.cmp(&b.0));
        list.dedup_by(|a, b| a.0 == b.0);
        Values((!list.is_empty()).then(|| list.into()))
    }
}

/// Leaves out `src`, so that the same circuit has the same hash wherever its text stood.
impl Hash for Values {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let values = self.iter().filter(|(name, _)| name != "src");
        Vec::from_iter(values).hash(state);
    }
}
