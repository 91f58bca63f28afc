//! The operator table: Prolog's standard one, and AILog's.

/// An operator's priority, and the highest priority that each operand may have.
#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub priority: u16,
    pub left: u16,
    pub right: u16,
}

pub const ARGUMENT: u16 = 999;
pub const CONJUNCT: u16 = 949;
pub const TOP: u16 = 1200;

pub fn infix(name: &str) -> Option<Operator> {
    let xfx = |priority| Operator { priority, left: priority - 1, right: priority - 1 };
    let xfy = |priority| Operator { right: priority, ..xfx(priority) };
    let yfx = |priority| Operator { left: priority, ..xfx(priority) };
    Some(match name {
        ":-" | "-->" => xfx(1200),
        "<-" => xfx(1150),
        "<=" => xfx(1120),
        ";" => xfy(1100),
        "->" | "*->" => xfy(1050),
        "," => xfy(1000),
        "&" => xfy(950),
        ":" => xfx(800),
        "=" | "\\=" | "==" | "\\==" | "@<" | "@>" | "@=<" | "@>=" | "=.." => xfx(700),
        "is" | "=:=" | "=\\=" | "<" | ">" | "=<" | ">=" => xfx(700),
        "+" | "-" | "/\\" | "\\/" | "xor" => yfx(500),
        "*" | "/" | "//" | "mod" | "rem" | "div" | "<<" | ">>" => yfx(400),
        "**" => xfx(200),
        "^" => xfy(200),
        _ => return None,
    })
}

pub fn prefix(name: &str) -> Option<Operator> {
    let (priority, right) = match name {
        ":-" | "?-" => (1200, 1199),
        "~" | "\\+" | "not" => (900, 900),
        "-" | "+" | "\\" => (200, 200),
        _ => return None,
    };
    Some(Operator { priority, left: 0, right })
}

pub fn is_operator(name: &str) -> bool {
    infix(name).is_some() || prefix(name).is_some()
}
