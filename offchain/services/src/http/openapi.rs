//! A service's OpenAPI description: its own part, and the part that both share.

use serde_json::Value;

pub fn describe(own: &str) -> serde_json::Result<String> {
    let mut description = serde_json::from_str(include_str!("openapi.json"))?;
    merge(&mut description, serde_json::from_str(own)?);
    Ok(description.to_string())
}

fn merge(whole: &mut Value, part: Value) {
    match (whole, part) {
        (Value::Object(whole), Value::Object(part)) => {
            for (key, value) in part {
                merge(whole.entry(key).or_insert(Value::Null), value);
            }
        }
        (Value::Array(whole), Value::Array(part)) => whole.extend(part),
        (whole, part) => *whole = part,
    }
}
