//! An app's EIP-712 data. alloy hashes it, but would follow a stranger's types to any depth and
//! size, so they are measured first.

use std::collections::{BTreeMap, BTreeSet};

use alloy_dyn_abi::{DynSolType, DynSolValue, TypedData};
use alloy_primitives::{Address, B256};
use serde::Deserialize;
use serde_json::Value;
use stile_core::{erc7739, typed_data::Domain};

use crate::{SubjectError, account::type_description, words};

const MAX_BYTES: usize = 32 * 1024;
/// Of JSON values in all, and of fields once every type is written out.
const MAX_ITEMS: usize = 2048;
const MAX_DEPTH: usize = 16;
const MAX_NAME: usize = 64;
const DOMAIN_TYPE: &str = "EIP712Domain";

/// An app's EIP-712 data that ERC-7739 can nest.
#[derive(Clone, Debug)]
pub struct AppData {
    json: Value,
    separator: B256,
    contents: B256,
    description: String,
    lines: Vec<String>,
}

#[derive(Deserialize)]
struct Field {
    name: String,
    #[serde(rename = "type")]
    kind: String,
}

type Types = BTreeMap<String, Vec<Field>>;

impl AppData {
    /// Reads it as `eth_signTypedData_v4` takes it, within 32 KiB, 2,048 values and 16 levels.
    pub fn parse(json: Value) -> Result<Self, SubjectError> {
        Self::read(json).map_err(|reason| SubjectError::TypedData(words::one_line(reason)))
    }

    fn read(json: Value) -> Result<Self, String> {
        check_size(&json)?;
        let types = Types::deserialize(&json["types"]).map_err(|it| format!("`types`: {it}"))?;
        let primary = json["primaryType"].as_str().filter(|it| types.contains_key(*it));
        let primary = primary.filter(|&it| it != DOMAIN_TYPE);
        let primary = primary.ok_or("`primaryType` must name a message's type in `types`")?;
        check_names(&types)?;
        check_expansion(&types, primary, MAX_DEPTH, &mut { MAX_ITEMS })?;

        let typed =
            TypedData::deserialize(&json).map_err(|_| "`domain` or `types` is malformed")?;
        let refused = |error: alloy_dyn_abi::Error| error.to_string();
        // alloy takes the domain's type from its values, and another signer would take this one.
        if types.contains_key(DOMAIN_TYPE)
            && typed.resolver.encode_type(DOMAIN_TYPE).map_err(refused)?
                != typed.domain.encode_type()
        {
            return Err(format!("the type {DOMAIN_TYPE} does not match `domain`"));
        }
        let definitions = typed.resolver.linearize(primary).map_err(refused)?;
        let definitions = definitions.iter().map(|it| it.eip712_encode_type().into()).collect();
        let mut lines = vec![heading(primary, &typed)];
        list_fields("", &typed.coerce().map_err(refused)?, &mut lines);
        let data = Self {
            separator: typed.domain.separator(),
            contents: typed.hash_struct().map_err(refused)?,
            description: type_description(primary, definitions),
            lines,
            json: json.clone(),
        };
        match data.nested().digest(&Domain { chain_id: 0, account: Address::ZERO }) {
            Some(_) => Ok(data),
            None => Err(format!("ERC-7739 cannot nest data of type {primary}")),
        }
    }

    /// Its ERC-7739 form, which gives the app's hash and wraps the account's signature.
    pub fn nested(&self) -> erc7739::TypedData<'_> {
        let Self { separator, contents, .. } = *self;
        erc7739::TypedData { separator, contents, description: self.description.as_bytes() }
    }

    pub(super) fn digest(&self, domain: &Domain) -> B256 {
        self.nested().digest(domain).expect("`read` saw that it nests, which no domain changes")
    }

    pub(super) fn describe(&self) -> &[String] {
        &self.lines
    }

    pub(super) fn json(&self) -> &Value {
        &self.json
    }
}

fn check_size(json: &Value) -> Result<(), String> {
    let (mut pending, mut seen) = (vec![(json, 0)], 0);
    while let Some((value, depth)) = pending.pop() {
        seen += 1;
        if seen > MAX_ITEMS || depth > MAX_DEPTH {
            return Err(format!("it has over {MAX_ITEMS} values or {MAX_DEPTH} levels"));
        }
        let items = value.as_array().into_iter().flatten();
        let members = value.as_object().into_iter().flat_map(|it| it.values());
        pending.extend(items.chain(members).map(|inner| (inner, depth + 1)));
    }
    match json.to_string().len() {
        ..=MAX_BYTES => Ok(()),
        _ => Err(format!("it has over {MAX_BYTES} bytes")),
    }
}

/// Names are shown, and go into the type's hash unquoted, so they hold no punctuation.
fn check_names(types: &Types) -> Result<(), String> {
    let ensure = |is_sound: bool, name: &str| match is_sound {
        true => Ok(()),
        false => Err(format!("{} is malformed, reserved or repeated", words::quote(name))),
    };
    for (name, fields) in types {
        ensure(is_name(name, "") && DynSolType::parse(name).is_err(), name)?;
        let mut seen = BTreeSet::new();
        for Field { name, kind } in fields {
            ensure(is_name(name, "") && seen.insert(name), name)?;
            ensure(is_name(kind, "[]"), kind)?;
        }
    }
    Ok(())
}

fn is_name(text: &str, also: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "_$:".contains(c) || also.contains(c);
    (1..=MAX_NAME).contains(&text.len()) && text.chars().all(is_allowed)
}

fn check_expansion(
    types: &Types,
    kind: &str,
    depth: usize,
    left: &mut usize,
) -> Result<(), String> {
    let too_large = || "its types are recursive, too deep or too large".to_owned();
    let depth = depth.checked_sub(1 + kind.matches('[').count()).ok_or_else(too_large)?;
    *left = left.checked_sub(1).ok_or_else(too_large)?;
    let mut fields = kind.split('[').next().and_then(|root| types.get(root)).into_iter().flatten();
    fields.try_for_each(|field| check_expansion(types, &field.kind, depth, left))
}

fn heading(primary: &str, TypedData { domain, .. }: &TypedData) -> String {
    let parts = [
        domain.name.as_ref().map(|name| format!(" for {}", words::quote(name))),
        domain.version.as_ref().map(|version| format!(" version {}", words::quote(version))),
        domain.verifying_contract.map(|contract| format!(" at {contract}")),
        domain.chain_id.map(|id| format!(" on chain {id}")),
        domain.salt.map(|salt| format!(" with salt {salt}")),
    ];
    format!(
        "sign {primary}{}, which may let others spend",
        String::from_iter(parts.into_iter().flatten())
    )
}

/// One line for each value that the hash covers.
fn list_fields(path: &str, value: &DynSolValue, lines: &mut Vec<String>) {
    match value {
        DynSolValue::CustomStruct { prop_names, tuple, .. } => {
            let dot = if path.is_empty() { "" } else { "." };
            for (name, field) in prop_names.iter().zip(tuple) {
                list_fields(&format!("{path}{dot}{name}"), field, lines);
            }
        }
        DynSolValue::Array(items) | DynSolValue::FixedArray(items) if !items.is_empty() => {
            for (index, item) in items.iter().enumerate() {
                list_fields(&format!("{path}[{index}]"), item, lines);
            }
        }
        _ => lines.push(format!("with {path} = {}", words::value(value))),
    }
}
