//! Just enough of a JSON parser (RFC 8259) to walk one object's members. It checks the whole
//! grammar but not UTF-8, which WebAuthn decodes leniently.

use alloc::{borrow::Cow, vec::Vec};

use crate::packed::Reader;

/// Bounds the stack. Real client data nests three deep at most.
const MAX_DEPTH: u8 = 16;

/// A member's value, as far as client data cares.
#[derive(Debug, PartialEq, Eq)]
pub enum Value<'a> {
    Text(Cow<'a, [u8]>),
    False,
    Other,
}

/// Each method gives `None` for text that is not JSON.
pub struct Parser<'a> {
    rest: Reader<'a>,
    length: usize,
}

impl<'a> Parser<'a> {
    /// Calls `visit` with the offset, key and value of each member of the object that `json` is.
    pub fn document(
        json: &'a [u8],
        visit: impl FnMut(usize, &[u8], Value<'a>) -> Option<()>,
    ) -> Option<()> {
        let mut parser = Self { rest: Reader(json), length: json.len() };
        (parser.token()? == b'{').then_some(())?;
        parser.members(0, visit)?;
        parser.token().is_none().then_some(())
    }

    /// The next byte that is not white space.
    #[inline]
    fn token(&mut self) -> Option<u8> {
        loop {
            match self.rest.byte()? {
                b' ' | b'\t' | b'\n' | b'\r' => {}
                byte => return Some(byte),
            }
        }
    }

    /// Calls `item` with the first byte of each item of a list that ends in `close`.
    #[inline]
    fn list(&mut self, close: u8, mut item: impl FnMut(&mut Self, u8) -> Option<()>) -> Option<()> {
        let mut first = self.token()?;
        if first == close {
            return Some(());
        }
        loop {
            item(self, first)?;
            match self.token()? {
                b',' => first = self.token()?,
                byte => return (byte == close).then_some(()),
            }
        }
    }

    /// What follows an opening brace.
    fn members(
        &mut self,
        depth: u8,
        mut visit: impl FnMut(usize, &[u8], Value<'a>) -> Option<()>,
    ) -> Option<()> {
        self.list(b'}', |parser, first| {
            (first == b'"').then_some(())?;
            let offset = parser.length - parser.rest.0.len() - 1;
            let key = parser.text()?;
            (parser.token()? == b':').then_some(())?;
            let first = parser.token()?;
            visit(offset, &key, parser.value(first, depth)?)
        })
    }

    #[inline]
    fn value(&mut self, first: u8, depth: u8) -> Option<Value<'a>> {
        match first {
            b'"' => self.text().map(Value::Text),
            b'f' => self.literal(b"alse").map(|()| Value::False),
            _ => self.skip(first, depth).map(|()| Value::Other),
        }
    }

    fn skip(&mut self, first: u8, depth: u8) -> Option<()> {
        (depth < MAX_DEPTH).then_some(())?;
        match first {
            b't' => self.literal(b"rue"),
            b'n' => self.literal(b"ull"),
            b'{' => self.members(depth + 1, |_, _, _| Some(())),
            b'[' => self.list(b']', |parser, first| parser.value(first, depth + 1).map(drop)),
            b'-' => self.rest.byte().and_then(|digit| self.number(digit)),
            digit => self.number(digit),
        }
    }

    fn literal<const N: usize>(&mut self, rest: &[u8; N]) -> Option<()> {
        (self.rest.array()? == rest).then_some(())
    }

    fn number(&mut self, first: u8) -> Option<()> {
        let is_followed = self.digits().is_some();
        (first.is_ascii_digit() && !(first == b'0' && is_followed)).then_some(())?;
        if self.eat(|byte| byte == b'.') {
            self.digits()?;
        }
        if self.eat(|byte| matches!(byte, b'e' | b'E')) {
            self.eat(|byte| matches!(byte, b'+' | b'-'));
            self.digits()?;
        }
        Some(())
    }

    /// One or more.
    fn digits(&mut self) -> Option<()> {
        let count = self.rest.0.iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.rest.take(count).and((count > 0).then_some(()))
    }

    fn eat(&mut self, is_wanted: impl Fn(u8) -> bool) -> bool {
        self.rest.peek().is_some_and(is_wanted) && self.rest.byte().is_some()
    }

    /// What follows an opening quote.
    fn text(&mut self) -> Option<Cow<'a, [u8]>> {
        let is_special = |&byte: &u8| (byte == b'"') | (byte == b'\\') | (byte < b' ');
        let plain = self.rest.take(self.rest.0.iter().position(is_special)?)?;
        if self.eat(|byte| byte == b'"') {
            return Some(Cow::Borrowed(plain));
        }
        self.escaped_text(plain.to_vec()).map(Cow::Owned)
    }

    #[cold]
    fn escaped_text(&mut self, mut text: Vec<u8>) -> Option<Vec<u8>> {
        loop {
            match self.rest.byte()? {
                b'"' => return Some(text),
                b'\\' => text.extend_from_slice(self.escape()?.encode_utf8(&mut [0; 4]).as_bytes()),
                ..b' ' => return None,
                byte => text.push(byte),
            }
        }
    }

    /// What follows a backslash. Surrogates are not paired up: the members that are read hold ASCII.
    fn escape(&mut self) -> Option<char> {
        Some(match self.rest.byte()? {
            byte @ (b'"' | b'\\' | b'/') => byte.into(),
            b'b' => '\x08',
            b'f' => '\x0c',
            b'n' => '\n',
            b'r' => '\r',
            b't' => '\t',
            b'u' => {
                let mut digits = self.rest.array::<4>()?.iter();
                let unit = digits.try_fold(0, |unit, &digit| {
                    Some(unit << 4 | char::from(digit).to_digit(16)?)
                })?;
                char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)
            }
            _ => return None,
        })
    }
}
