//! The text of style sheets and `style` attributes, as rules and declarations.

use cssparser::{Delimiter, ParseError, Parser, Token, parse_important};

/// The properties that decide where an element is, whether it is seen, and how it is drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Property {
    Display,
    Visibility,
    Opacity,
    Color,
    Fill,
    FillOpacity,
    FillRule,
    Stroke,
    StrokeOpacity,
    StrokeDasharray,
    ClipPath,
    Mask,
    Transform,
    TransformOrigin,
    TransformBox,
    FontFamily,
    FontSize,
    TextAnchor,
    /// Any of [`GEOMETRY`].
    Geometry,
}

/// In the order of [`Property`]. Each is also an attribute.
pub const NAMES: [&str; Property::Geometry as usize] = [
    "display",
    "visibility",
    "opacity",
    "color",
    "fill",
    "fill-opacity",
    "fill-rule",
    "stroke",
    "stroke-opacity",
    "stroke-dasharray",
    "clip-path",
    "mask",
    "transform",
    "transform-origin",
    "transform-box",
    "font-family",
    "font-size",
    "text-anchor",
];
/// Browsers let a style shape and move an element with these. Drawing programs do not.
const GEOMETRY: [&str; 13] = [
    "d",
    "x",
    "y",
    "cx",
    "cy",
    "r",
    "rx",
    "ry",
    "width",
    "height",
    "translate",
    "rotate",
    "scale",
];

#[derive(Clone, Copy)]
pub struct Declaration<'a> {
    /// The number of its [`Property`].
    pub property: usize,
    pub value: &'a str,
    pub is_important: bool,
}

pub enum Rule<'a> {
    Style {
        selectors: Vec<&'a str>,
        declarations: Vec<Declaration<'a>>,
    },
    /// Such as `@media`, by its name.
    At(String),
}

type Parsed<T> = Result<T, ParseError<()>>;

/// Those of other properties are left out.
pub fn declarations(text: &str) -> Vec<Declaration<'_>> {
    declaration_list(&mut Parser::new(text))
}

pub fn rules(text: &str) -> impl Iterator<Item = Rule<'_>> {
    let mut parser = Parser::new(text);
    std::iter::from_fn(move || rule(&mut parser))
}

fn rule<'a>(parser: &mut Parser<'a>) -> Option<Rule<'a>> {
    let mut selectors = Vec::new();
    let mut at_name = None;
    let mut start = None;
    loop {
        parser.skip_whitespace();
        let position = parser.position();
        let token = parser.next().ok()?.clone();
        match token {
            Token::CDO | Token::CDC => {}
            Token::AtKeyword(name) => at_name = Some(name.to_ascii_lowercase()),
            Token::Semicolon | Token::CurlyBracketBlock if at_name.is_some() => {
                return at_name.map(Rule::At);
            }
            Token::Comma | Token::CurlyBracketBlock => {
                selectors.extend(
                    start
                        .take()
                        .map(|start| parser.slice(start..position).trim()),
                );
                if token == Token::CurlyBracketBlock {
                    let block: Parsed<_> =
                        parser.parse_nested_block(|block| Ok(declaration_list(block)));
                    let declarations = block.unwrap_or_default();
                    return Some(Rule::Style {
                        selectors,
                        declarations,
                    });
                }
            }
            _ => start = start.or(Some(position)),
        }
    }
}

fn declaration_list<'a>(parser: &mut Parser<'a>) -> Vec<Declaration<'a>> {
    let mut declarations: Vec<Declaration> = Vec::new();
    while !parser.is_exhausted() {
        if let Ok(Some(own)) = parser.parse_until_after(Delimiter::Semicolon, declaration) {
            let is_overruled = |earlier: &Declaration| {
                earlier.property == own.property && earlier.is_important == own.is_important
            };
            declarations.retain(|earlier| !is_overruled(earlier));
            declarations.push(own);
        }
    }
    declarations
}

fn declaration<'a>(parser: &mut Parser<'a>) -> Parsed<Option<Declaration<'a>>> {
    let name = parser.expect_ident_cloned()?;
    parser.expect_colon()?;
    let value = parser.parse_until_before(Delimiter::Bang, value)?;
    let is_important = parser.try_parse(parse_important).is_ok();

    let is_named = |known: &&str| name.eq_ignore_ascii_case(known);
    let geometry = || {
        GEOMETRY
            .iter()
            .find(|known| is_named(known))
            .map(|_| Property::Geometry as usize)
    };
    let property = NAMES.iter().position(is_named).or_else(geometry);
    Ok(property.map(|property| Declaration {
        property,
        value,
        is_important,
    }))
}

/// Without the comments at its ends.
fn value<'a>(parser: &mut Parser<'a>) -> Parsed<&'a str> {
    parser.skip_whitespace();
    let start = parser.position();
    let mut end = start;
    while let Ok(token) = parser.next() {
        if matches!(token, Token::Function(_)) {
            parser.parse_nested_block(|arguments| -> Parsed<()> {
                while arguments.next().is_ok() {}
                Ok(())
            })?;
        }
        end = parser.position();
    }
    Ok(parser.slice(start..end))
}
