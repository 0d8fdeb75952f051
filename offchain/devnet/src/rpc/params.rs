//! The positional parameters of a request.

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Result, RpcError};

pub struct Params(Vec<Value>);

impl Params {
    pub fn new(params: Value) -> Result<Self> {
        match params {
            Value::Array(params) => Ok(Self(params)),
            Value::Null => Ok(Self(Vec::new())),
            _ => Err(RpcError::invalid_params("params must be an array")),
        }
    }

    /// The parameter at `index`. One that is left out reads as null.
    pub fn get<T: DeserializeOwned>(&self, index: usize) -> Result<T> {
        let value = self.0.get(index);
        T::deserialize(value.unwrap_or(&Value::Null)).map_err(|error| {
            RpcError::invalid_params(match value {
                Some(_) => format!("invalid argument {index}: {error}"),
                None => format!("missing value for required argument {index}"),
            })
        })
    }

    pub fn get_or_default<T: DeserializeOwned + Default>(&self, index: usize) -> Result<T> {
        self.get(index).map(Option::unwrap_or_default)
    }
}
