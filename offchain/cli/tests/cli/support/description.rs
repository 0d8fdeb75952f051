//! Holds a service's OpenAPI description to its source and to its behaviour.

use std::{collections::BTreeSet, fs, path::Path};

use serde_json::Value;

use super::{Service, repository};

/// Asserts that `service`, whose source is in the folder `name`, describes its routes and error codes, and no others.
pub fn assert_describes_itself(service: &Service, name: &str) {
    let text = service.get("/openapi.json").is(200).text;
    let description: Value = serde_json::from_str(&text).unwrap();
    let source = ["http", name]
        .map(|folder| read_rust(&repository().join("offchain/services/src").join(folder)));
    let source: String = source.concat().split_whitespace().collect();

    let paths = description["paths"].as_object().unwrap();
    let routes = source.split(".route(").skip(1).filter_map(quoted);
    assert_eq!(paths.keys().map(String::as_str).collect::<BTreeSet<_>>(), routes.collect());
    for (path, operations) in paths {
        for method in ["get", "put", "post", "patch", "delete"] {
            let response =
                service.send(&method.to_uppercase(), &path.replace(['{', '}'], ""), &[], b"");
            assert_eq!(response.status != 405, operations.get(method).is_some(), "{method} {path}");
        }
    }

    let listed = description["components"]["schemas"]["Code"]["enum"].as_array().unwrap();
    let after_statuses =
        source.split("new(StatusCode::").skip(1).filter_map(|call| call.split_once(','));
    let used: BTreeSet<_> =
        after_statuses.map(|(_, rest)| quoted(rest).expect("a literal code")).collect();
    assert_eq!(listed.iter().filter_map(Value::as_str).collect::<BTreeSet<_>>(), used);
    assert_eq!(listed.len(), used.len());

    for target in text.split(r#""$ref":"#).skip(1).filter_map(quoted) {
        assert!(description.pointer(&target[1..]).is_some(), "{target}");
    }
}

/// The string literal that `text` starts with.
fn quoted(text: &str) -> Option<&str> {
    text.strip_prefix('"')?.split('"').next()
}

fn read_rust(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| read_rust(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|kind| kind == "rs") => {
            fs::read_to_string(path).unwrap()
        }
        Err(_) => String::new(),
    }
}
