//! The text of a DXF: pairs of a group code and a value, and records with their handles.

use std::fmt::{Display, Write};

use crate::geometry::Point;

/// A record's number in its file.
pub type Handle = usize;

pub struct File {
    text: String,
    pub last_handle: Handle,
    /// Whether it is in UTF-8, as DXF is from AutoCAD 2007.
    pub is_unicode: bool,
}

impl File {
    pub fn new(is_unicode: bool) -> Self {
        Self {
            text: String::new(),
            last_handle: 0,
            is_unicode,
        }
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.text.into_bytes()
    }

    pub fn pair(&mut self, code: u16, value: impl Display) -> &mut Self {
        write!(self.text, "{code:>3}\r\n{value}\r\n").expect("a string takes any text");
        self
    }

    /// One that is tiny or huge gets an exponent, since readers limit a line's length.
    pub fn number(&mut self, code: u16, number: f64) -> &mut Self {
        if number == 0.0 || (1e-6..1e16).contains(&number.abs()) {
            return self.pair(code, number + 0.0);
        }
        self.pair(code, format_args!("{number:e}"))
    }

    pub fn point(&mut self, code: u16, point: Point) -> &mut Self {
        self.number(code, point.x)
            .number(code + 10, point.y)
            .pair(code + 20, 0)
    }

    pub fn handle(&mut self, code: u16, handle: Handle) -> &mut Self {
        self.pair(code, format_args!("{handle:X}"))
    }

    /// On one line, and with no character that would start a code.
    pub fn words(&mut self, code: u16, text: &str) -> &mut Self {
        /// DXF's own limit is 2,049 bytes, and an escaped character takes seven.
        const MAX_CHARS: usize = 290;

        let mut escaped = String::new();
        let mut characters = text.chars().take(MAX_CHARS).peekable();
        while let Some(character) = characters.next() {
            let starts_code = matches!(character, '\\' | '^')
                || (character == '%' && characters.peek() == Some(&'%'));
            match character {
                _ if character.is_control() => escaped.push('?'),
                _ if !starts_code && (self.is_unicode || character.is_ascii()) => {
                    escaped.push(character)
                }
                ..='\u{ffff}' => escaped.push_str(&format!("\\U+{:04X}", u32::from(character))),
                _ => escaped.push('?'),
            }
        }
        self.pair(code, escaped)
    }

    pub fn section(&mut self, name: &str) -> &mut Self {
        self.pair(0, "SECTION").pair(2, name)
    }

    pub fn record(&mut self, kind: &str, owner: Handle) -> &mut Self {
        self.last_handle += 1;
        let handle = self.last_handle;
        let code = if kind == "DIMSTYLE" { 105 } else { 5 };
        self.pair(0, kind).handle(code, handle).handle(330, owner)
    }
}
