//! The built-ins that write terms and characters.

use super::streams::Direction;
use super::writer::Names;
use crate::builtins::{Call, Exception};
use crate::logic::heap::{Cell, Shape};
use crate::logic::{Number, symbol};
use crate::syntax::{TOP, WriteOptions, is_symbol};

/// No term is cyclic, and there is one module.
#[rustfmt::skip]
const USUAL_OPTIONS: &[(&str, &str)] = &[
    ("attributes", "ignore"), ("blobs", "default"), ("brace_terms", "false"), ("character_escapes", "true"),
    ("cycles", "true"), ("cycles", "false"), ("dotlists", "false"), ("module", "user"), ("partial", "false"),
    ("portray", "false"), ("portrayed", "false"),
];

fn write_in(call: &mut Call, options: WriteOptions, end: &str) -> Result<bool, Exception> {
    let (stream, [term]) = call.output()?;
    let text = call.term_text(term, options)? + end;
    call.emit(stream, &text)
}

pub fn write(call: &mut Call) -> Result<bool, Exception> {
    write_in(call, WriteOptions::WRITE, "")
}

pub fn writeln(call: &mut Call) -> Result<bool, Exception> {
    write_in(call, WriteOptions::WRITE, "\n")
}

pub fn writeq(call: &mut Call) -> Result<bool, Exception> {
    write_in(call, WriteOptions::WRITEQ, "")
}

pub fn display(call: &mut Call) -> Result<bool, Exception> {
    write_in(call, WriteOptions { ignores_lists: true, ..WriteOptions::CANONICAL }, "")
}

pub fn write_canonical(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [term]) = call.output()?;
    let text = call.canonical_text(term)?;
    call.emit(stream, &text)
}

pub fn portray_clause(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [clause]) = call.output()?;
    let text = call.clause_text(clause)?;
    call.emit(stream, &text)
}

/// The library's `write_term/3`, once that has dealt with the option `portray`.
pub fn write_term(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [term, options]) = call.output()?;
    let text = call.text_with_options(term, options)?;
    call.emit(stream, &text)
}

impl Call<'_> {
    /// A list of `name(Value)` or `name = Value`.
    pub(super) fn options(&mut self, list: Cell) -> Result<Vec<(String, Cell)>, Exception> {
        let mut options = Vec::new();
        for option in self.list(list)? {
            let (name, value) = match (self.heap.as_pair(option, symbol::EQUAL), self.heap.arguments(option))
            {
                (Some((name, value)), _) => (name.as_name(), value),
                (None, &[value]) => (self.heap.functor(option).map(|functor| functor.name), value),
                _ => (None, option),
            };
            let name = name.ok_or_else(|| self.type_error("option", option))?;
            options.push((self.terms.text(name).to_owned(), self.heap.deref(value)));
        }
        Ok(options)
    }

    pub(super) fn boolean(&mut self, cell: Cell) -> Result<bool, Exception> {
        match cell.as_name().map(|name| self.terms.text(name)) {
            Some("true" | "on") => Ok(true),
            Some("false" | "off") => Ok(false),
            _ => Err(self.type_error("bool", cell)),
        }
    }

    /// The error for an option that cannot be obeyed.
    pub(super) fn refuse_option(&mut self, domain: &str, name: &str, value: Cell) -> Exception {
        let option = self.compound(name, &[value]);
        self.domain_error(domain, option)
    }

    /// Whether an option is one of `usual`, which ask for what is done anyway.
    pub(super) fn is_among(&self, usual: &[(&str, &str)], name: &str, value: Cell) -> bool {
        value.as_name().is_some_and(|value| usual.contains(&(name, self.terms.text(value))))
    }

    /// What `write_term/2` writes.
    pub(super) fn text_with_options(&mut self, term: Cell, options: Cell) -> Result<String, Exception> {
        let (mut chosen, mut names, mut room) = (WriteOptions::PLAIN, Names::default(), TOP);
        let (mut has_period, mut has_line_end) = (false, false);
        for (name, value) in self.options(options)? {
            match name.as_str() {
                "quoted" => chosen.is_quoted = self.boolean(value)?,
                "ignore_ops" => chosen.ignores_operators = self.boolean(value)?,
                "numbervars" => chosen.numbers_variables = self.boolean(value)?,
                "no_lists" => chosen.ignores_lists = self.boolean(value)?,
                "fullstop" => has_period = self.boolean(value)?,
                "nl" => has_line_end = self.boolean(value)?,
                "max_depth" => {
                    chosen.most_depth =
                        self.integer(value)?.try_into().ok().filter(|&most| most > 0).unwrap_or(usize::MAX)
                }
                "priority" => {
                    let priority = self.integer(value)?.try_into().ok().filter(|&priority| priority <= TOP);
                    room = priority.ok_or_else(|| self.domain_error("operator_priority", value))?;
                }
                "spacing" => match value.as_name().map(|name| self.terms.text(name)) {
                    Some(kind @ ("standard" | "next_argument")) => chosen.is_spaced = kind != "standard",
                    Some(_) => return Err(self.domain_error("spacing", value)),
                    None => return Err(self.type_error("atom", value)),
                },
                "variable_names" => {
                    for binding in self.list(value)? {
                        let pair = self.heap.as_pair(binding, symbol::EQUAL);
                        let (name, variable) =
                            pair.ok_or_else(|| self.type_error("variable_assignment", binding))?;
                        let name = name.as_name().ok_or_else(|| self.type_error("atom", name))?;
                        names.entry(variable.shared()).or_insert_with(|| self.terms.text(name).to_owned());
                    }
                }
                _ if self.is_among(USUAL_OPTIONS, &name, value) => {}
                _ => return Err(self.refuse_option("write_option", &name, value)),
            }
        }
        let mut text = self.named_text(term, chosen, &names, room)?;
        if has_period {
            text += if text.ends_with(is_symbol) { " ." } else { "." };
        }
        Ok(text
            + if has_line_end {
                "\n"
            } else if has_period {
                " "
            } else {
                ""
            })
    }

    /// `c`, `count` times.
    pub(super) fn repeated(&mut self, c: char, count: usize) -> Result<String, Exception> {
        if count > self.most_text() / c.len_utf8() {
            return Err(self.too_much_text());
        }
        Ok(String::from(c).repeat(count))
    }
}

pub fn nl(call: &mut Call) -> Result<bool, Exception> {
    let (stream, []) = call.output()?;
    call.emit(stream, "\n")
}

pub fn put_byte(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [cell]) = call.output()?;
    let byte = cell.as_small().and_then(|value| u8::try_from(value).ok());
    let byte = byte.ok_or_else(|| call.type_error("byte", cell))?;
    call.require_binary(stream)?;
    call.emit(stream, char::from(byte).encode_utf8(&mut [0; 4]))
}

pub fn tab(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [expression]) = call.output()?;
    let count = match call.evaluate(expression)? {
        Number::Float(_) => return Err(call.type_error("integer_expression", expression)),
        count => count.to_float() as usize,
    };
    let spaces = call.repeated(' ', count)?;
    call.emit(stream, &spaces)
}

pub fn put_char(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [cell]) = call.output()?;
    let c = match call.heap.shape(cell) {
        Shape::Text(_) | Shape::Compound(_) => call.text(cell).ok().and_then(|text| text.parse().ok()),
        _ => call.character(cell).ok(),
    };
    let c: char = c.ok_or_else(|| call.type_error("character", cell))?;
    call.emit(stream, c.encode_utf8(&mut [0; 4]))
}

/// Where `format/3` and `with_output_to/2` can send their text, other than to a stream.
pub enum Sink {
    Atom(Cell),
    String(Cell),
    /// With the tail of the list.
    Codes(Cell, Cell),
    Chars(Cell, Cell),
}

impl Call<'_> {
    pub(super) fn sink(&mut self, cell: Cell) -> Result<Sink, Exception> {
        let name = self.heap.functor(cell).map_or("", |functor| self.terms.text(functor.name));
        Ok(match (name, self.heap.arguments(cell)) {
            ("atom", &[result]) => Sink::Atom(result),
            ("string", &[result]) => Sink::String(result),
            ("codes", &[result]) => Sink::Codes(result, Cell::NIL),
            ("codes", &[result, tail]) => Sink::Codes(result, tail),
            ("chars", &[result]) => Sink::Chars(result, Cell::NIL),
            ("chars", &[result, tail]) => Sink::Chars(result, tail),
            _ if cell.as_name().is_some() => return Err(self.error("existence_error", &["stream"], &[cell])),
            _ => return Err(self.type_error("output", cell)),
        })
    }

    pub(super) fn fill(&mut self, sink: Sink, text: &str) -> Result<bool, Exception> {
        self.heap.fuel -= text.len() as i64;
        let (result, value) = match sink {
            Sink::Atom(result) => (result, self.name(text)),
            Sink::String(result) => (result, self.string(text)),
            Sink::Codes(result, tail) | Sink::Chars(result, tail) => {
                self.reserve(text.len() as u64 * 24)?;
                let item = |c: char| match sink {
                    Sink::Codes(..) => Cell::count(c as usize),
                    _ => self.name(c.encode_utf8(&mut [0; 4])),
                };
                let items: Vec<Cell> = text.chars().map(item).collect();
                (result, self.heap.list(&items, tail))
            }
        };
        Ok(self.heap.unify(result, value))
    }
}

/// The older kin of `format/2`: `%w` and `%d` write the next item, `%p` quotes it, and `\n` or `\l` ends a line.
pub fn writef(call: &mut Call) -> Result<bool, Exception> {
    let template = call.text(call.argument(0))?;
    let items = if call.arguments.len() > 1 { call.list(call.argument(1))? } else { Vec::new() };
    let (mut items, mut rest, mut out) = (items.into_iter(), template.as_str(), String::new());
    while let Some(c) = rest.chars().next() {
        let directive = rest.get(..2).unwrap_or("");
        match directive {
            "%w" | "%d" | "%p" if let Some(item) = items.next() => {
                let options = WriteOptions { is_quoted: directive == "%p", ..WriteOptions::WRITE };
                out += &call.term_text(item, options)?
            }
            "%s" if let Some(item) = items.next() => out += &call.text(item)?,
            "\\n" | "\\l" => out.push('\n'),
            "\\t" => out.push('\t'),
            "\\\\" | "\\%" => out += &directive[1..],
            _ => {
                out.push(c);
                rest = &rest[c.len_utf8()..];
                continue;
            }
        }
        if out.len() > call.most_text() {
            return Err(call.too_much_text());
        }
        rest = &rest[2..];
    }
    call.emit(call.runtime.streams.current(Direction::Output), &out)
}
