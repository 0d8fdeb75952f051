//! The members of `clientDataJSON` that verification reads.

use alloc::borrow::Cow;

use super::json::{Parser, Value};

/// One top-level member whose value should be a string.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Member<'a> {
    /// Where its key's opening quote stands; `None` if it is absent.
    pub offset: Option<usize>,
    /// Its value without escapes, if that is a string.
    pub text: Option<Cow<'a, [u8]>>,
}

impl Member<'_> {
    pub(super) fn is(&self, expected: &[u8]) -> bool {
        self.text.as_deref() == Some(expected)
    }
}

/// What the client says about the request.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ClientData<'a> {
    /// `type`.
    pub kind: Member<'a>,
    /// `challenge`.
    pub challenge: Member<'a>,
    /// `origin`.
    pub origin: Member<'a>,
    /// Whether `crossOrigin` is there and not `false`, or `topOrigin` is there.
    pub is_cross_origin: bool,
}

impl<'a> ClientData<'a> {
    /// Parses the whole text, since a search could match inside another member's value. Text that
    /// is no JSON object, or that repeats a member read here, has no members, and verifies nothing.
    pub fn parse(json: &'a [u8]) -> Self {
        let mut data = Self::default();
        let parsed = Parser::document(json, |offset, key, value| {
            let member = match key {
                b"type" => &mut data.kind,
                b"challenge" => &mut data.challenge,
                b"origin" => &mut data.origin,
                _ => {
                    data.is_cross_origin |=
                        key == b"topOrigin" || (key == b"crossOrigin" && value != Value::False);
                    return Some(());
                }
            };
            if let Value::Text(text) = value {
                member.text = Some(text);
            }
            member.offset.replace(offset).is_none().then_some(())
        });
        parsed.map_or_else(Self::default, |()| data)
    }
}
