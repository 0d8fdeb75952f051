//! The subset of JSON Schema. Each value meets one rule, once, so no schema can make a check slow.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::E2EE;
use crate::{error::SchemaError, words};

/// Keywords that assert nothing. Any other that is unknown might, and so is refused.
const ANNOTATIONS: [&str; 11] = [
    "$comment",
    "$id",
    "$schema",
    "default",
    "deprecated",
    "description",
    "examples",
    "format",
    "readOnly",
    "title",
    "writeOnly",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Root,
    /// A member of the request, which alone can be encrypted.
    Member,
    Deeper,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Type {
    Null,
    Boolean,
    Object,
    Array,
    Number,
    Integer,
    String,
}

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub properties: BTreeMap<String, Self>,
    pub required: Vec<String>,
    pub is_encrypted: bool,
    /// The schema `false`.
    refuses_all: bool,
    types: Vec<Type>,
    additional: Option<Box<Self>>,
    items: Option<Box<Self>>,
    choices: Option<Vec<Value>>,
    constant: Option<Value>,
    min_length: usize,
    max_length: Option<usize>,
    min_items: usize,
    max_items: Option<usize>,
}

/// The path to a value, and the keyword that it does not meet.
type Unmet = (String, &'static str);

impl Rule {
    pub fn read(schema: &Map<String, Value>, place: Place) -> Result<Self, SchemaError> {
        let mut rule = Self::default();
        for (keyword, value) in schema {
            rule.add(keyword, value, place)?;
        }
        Ok(rule)
    }

    fn add(&mut self, keyword: &str, value: &Value, place: Place) -> Result<(), SchemaError> {
        let malformed = || SchemaError::Malformed(keyword.to_owned());
        let count = || value.as_f64().filter(|it| *it >= 0.0 && it.fract() == 0.0);
        let count = || count().map(|it| it as usize).ok_or_else(malformed);
        let inner = |value: &Value, place| match value {
            Value::Object(schema) => Self::read(schema, place),
            Value::Bool(accepts) => Ok(Self { refuses_all: !accepts, ..Self::default() }),
            _ => Err(malformed()),
        };
        match keyword {
            "type" => self.types = Type::read_all(value).ok_or_else(malformed)?,
            "properties" => {
                let place = if place == Place::Root { Place::Member } else { Place::Deeper };
                for (name, schema) in value.as_object().ok_or_else(malformed)? {
                    self.properties.insert(name.clone(), inner(schema, place)?);
                }
            }
            "required" => self.required = Vec::deserialize(value).map_err(|_| malformed())?,
            "additionalProperties" => self.additional = Some(inner(value, Place::Deeper)?.into()),
            "items" => self.items = Some(inner(value, Place::Deeper)?.into()),
            "enum" => self.choices = Some(value.as_array().ok_or_else(malformed)?.clone()),
            "const" => self.constant = Some(value.clone()),
            "minLength" => self.min_length = count()?,
            "maxLength" => self.max_length = Some(count()?),
            "minItems" => self.min_items = count()?,
            "maxItems" => self.max_items = Some(count()?),
            E2EE if place == Place::Member => {
                self.is_encrypted = value.as_bool().ok_or_else(malformed)?;
            }
            _ if ANNOTATIONS.contains(&keyword) => {}
            _ => return Err(SchemaError::Unsupported(words::one_line(keyword))),
        }
        Ok(())
    }

    pub fn check(&self, value: &Value) -> Result<(), Unmet> {
        let equals = |other: &Value| is_same(value, other);
        ensure(!self.refuses_all, "false")?;
        ensure(self.types.is_empty() || self.types.iter().any(|it| it.holds(value)), "type")?;
        ensure(self.choices.as_ref().is_none_or(|choices| choices.iter().any(equals)), "enum")?;
        ensure(self.constant.as_ref().is_none_or(equals), "const")?;
        match value {
            Value::String(text) => {
                let length = text.chars().count();
                ensure(length >= self.min_length, "minLength")?;
                ensure(self.max_length.is_none_or(|max| length <= max), "maxLength")
            }
            Value::Array(items) => {
                ensure(items.len() >= self.min_items, "minItems")?;
                ensure(self.max_items.is_none_or(|max| items.len() <= max), "maxItems")?;
                let Some(rule) = &self.items else { return Ok(()) };
                items.iter().enumerate().try_for_each(|(index, it)| under(index, rule.check(it)))
            }
            Value::Object(members) => {
                for name in &self.required {
                    under(name, ensure(members.contains_key(name), "required"))?;
                }
                members.iter().try_for_each(|(name, member)| {
                    let rule = self.properties.get(name).or(self.additional.as_deref());
                    rule.map_or(Ok(()), |rule| under(name, rule.check(member)))
                })
            }
            _ => Ok(()),
        }
    }
}

impl Type {
    fn read_all(value: &Value) -> Option<Vec<Self>> {
        let names = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        let read = |name: &Value| Self::deserialize(name).ok().filter(|_| name.is_string());
        names.iter().map(read).collect::<Option<Vec<_>>>().filter(|types| !types.is_empty())
    }

    fn holds(self, value: &Value) -> bool {
        match self {
            Self::Null => value.is_null(),
            Self::Boolean => value.is_boolean(),
            Self::Object => value.is_object(),
            Self::Array => value.is_array(),
            Self::Number => value.is_number(),
            Self::Integer => value.as_f64().is_some_and(|number| number.fract() == 0.0),
            Self::String => value.is_string(),
        }
    }
}

/// As JSON Schema compares: 1 is 1.0.
fn is_same(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Number(_), Value::Number(_)) => one.as_f64() == other.as_f64(),
        (Value::Array(one), Value::Array(other)) => {
            one.len() == other.len() && one.iter().zip(other).all(|(a, b)| is_same(a, b))
        }
        (Value::Object(one), Value::Object(other)) => {
            one.len() == other.len()
                && one.iter().all(|(name, a)| other.get(name).is_some_and(|b| is_same(a, b)))
        }
        _ => one == other,
    }
}

fn ensure(holds: bool, keyword: &'static str) -> Result<(), Unmet> {
    if holds { Ok(()) } else { Err((String::new(), keyword)) }
}

fn under(step: impl std::fmt::Display, verdict: Result<(), Unmet>) -> Result<(), Unmet> {
    verdict.map_err(|(path, keyword)| (format!(".{step}{path}"), keyword))
}
