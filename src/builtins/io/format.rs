//! `format/2` and its kin.

use std::str::Chars;

use num_bigint::BigInt;

use super::spelling;
use super::streams::{Direction, column_after};
use crate::builtins::{Call, Exception};
use crate::logic::Number;
use crate::logic::heap::{Cell, Shape};
use crate::syntax::WriteOptions;

pub fn format(call: &mut Call) -> Result<bool, Exception> {
    if call.arguments.len() > 2 && call.argument(0).is_compound() {
        let (sink, mut page) = (call.sink(call.argument(0))?, Page::default());
        fill_in(call, &mut page, call.argument(1), call.argument(2))?;
        return call.fill(sink, &page.text);
    }
    let (stream, [template, arguments]) = match call.arguments.len() {
        1 => (call.runtime.streams.current(Direction::Output), [call.argument(0), Cell::NIL]),
        _ => call.output()?,
    };
    let mut page = Page { column: call.position(stream).column, ..Page::default() };
    let done = fill_in(call, &mut page, template, arguments);
    // What came before a mistake is written all the same.
    call.emit(stream, &page.text)?;
    done.map(|()| true)
}

/// The text so far, and what is needed to pad it to the next column stop.
#[derive(Default)]
struct Page {
    text: String,
    column: usize,
    last_stop: usize,
    /// Each `~t` since that stop: its place in the text, and the character to pad with.
    fills: Vec<(usize, char)>,
}

impl Page {
    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.column = column_after(self.column, text);
    }

    /// Shares the padding among the fills. The last ones get what does not divide.
    fn stop_at(&mut self, call: &mut Call, stop: usize) -> Result<(), Exception> {
        let mut fills = std::mem::take(&mut self.fills);
        if fills.is_empty() {
            fills.push((self.text.len(), ' '));
        }
        let padding = stop.saturating_sub(self.column);
        if padding > call.most_text() / 4 {
            return Err(call.too_much_text());
        }
        let (start, count) = (fills[0].0, fills.len());
        let after = self.text.split_off(start);
        for (index, &(place, c)) in fills.iter().enumerate() {
            let share = padding / count + usize::from(count - index <= padding % count);
            self.text.extend(std::iter::repeat_n(c, share));
            self.text +=
                &after[place - start..fills.get(index + 1).map_or(after.len(), |next| next.0 - start)];
        }
        // Text that overran the stop shifts the later columns too.
        (self.column, self.last_stop) = (stop, stop);
        Ok(())
    }
}

fn fill_in(call: &mut Call, page: &mut Page, template: Cell, arguments: Cell) -> Result<(), Exception> {
    let template = text_of(call, template).ok_or_else(|| call.type_error("text", template))?;
    let arguments = match call.heap.items(arguments) {
        (items, Cell::NIL) => items,
        _ => vec![arguments],
    };
    let mut formatter = Formatter { call, page, arguments: arguments.into_iter() };
    let mut rest = template.as_str();
    while let Some((plain, directive)) = rest.split_once('~') {
        formatter.page.push(plain);
        let mut letters = directive.chars();
        formatter.directive(&mut letters)?;
        rest = letters.as_str();
        formatter.call.check_work()?;
        if formatter.page.text.len() > formatter.call.most_text() {
            return Err(formatter.call.too_much_text());
        }
    }
    formatter.page.push(rest);
    if formatter.arguments.len() > 0 { Err(formatter.mistake("too many arguments")) } else { Ok(()) }
}

/// The text of a name, a string or a list of characters.
fn text_of(call: &mut Call, cell: Cell) -> Option<String> {
    if call.heap.as_number(cell).is_some() { None } else { call.text(cell).ok() }
}

struct Formatter<'a, 'b> {
    call: &'a mut Call<'b>,
    page: &'a mut Page,
    arguments: std::vec::IntoIter<Cell>,
}

impl Formatter<'_, '_> {
    fn mistake(&mut self, message: &str) -> Exception {
        self.call.error("format", &[message], &[])
    }

    fn wrong_type(&mut self, letter: char, argument: Cell) -> Exception {
        self.call.error("format_argument_type", &[&letter.to_string()], &[argument])
    }

    fn argument(&mut self) -> Result<Cell, Exception> {
        self.arguments.next().ok_or_else(|| self.mistake("not enough arguments"))
    }

    /// The number between `~` and the letter: digits, `*` for the next argument, or a backquote and a character.
    fn count(&mut self, letters: &mut Chars) -> Result<Option<usize>, Exception> {
        let text = letters.as_str();
        let (count, rest) = if let Some(rest) = text.strip_prefix('*') {
            let count = self.argument()?.as_small().and_then(|count| count.try_into().ok());
            (Some(count.ok_or_else(|| self.mistake("no or negative integer for `*' argument"))?), rest)
        } else if text.starts_with('`') {
            (letters.nth(1).map(|c| c as usize), letters.as_str())
        } else {
            let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
            let digits = &text[..text.len() - rest.len()];
            ((!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX)), rest)
        };
        // A colon asks for the locale's way with digits, which is the plain one.
        *letters = rest.strip_prefix(':').unwrap_or(rest).chars();
        Ok(count)
    }

    fn directive(&mut self, letters: &mut Chars) -> Result<(), Exception> {
        let count = self.count(letters)?;
        let text = match letters.next().unwrap_or('\0') {
            '~' => "~".to_owned(),
            'n' => self.call.repeated('\n', count.unwrap_or(1))?,
            'N' => if self.page.column > 0 { "\n" } else { "" }.to_owned(),
            'i' => return self.argument().map(drop),
            't' => {
                let fill = count.and_then(|code| char::from_u32(code.try_into().ok()?));
                self.page.fills.push((self.page.text.len(), fill.unwrap_or(' ')));
                return Ok(());
            }
            '|' => return self.page.stop_at(self.call, count.unwrap_or(self.page.column)),
            '+' => {
                return self.page.stop_at(self.call, self.page.last_stop.saturating_add(count.unwrap_or(8)));
            }
            letter @ ('w' | 'p' | 'q' | 'k' | 'W' | 'a' | 's' | 'c') => self.term(letter, count)?,
            letter @ ('d' | 'D' | 'I' | 'r' | 'R' | 'f' | 'e' | 'g') => self.number(letter, count)?,
            letter => {
                return Err(self.call.error(
                    "existence_error",
                    &["format_character", &letter.to_string()],
                    &[],
                ));
            }
        };
        self.call.heap.fuel -= text.len() as i64 / 8;
        self.page.push(&text);
        Ok(())
    }

    fn term(&mut self, letter: char, count: Option<usize>) -> Result<String, Exception> {
        let term = self.argument()?;
        match letter {
            'w' => self.call.term_text(term, WriteOptions::WRITE),
            'p' | 'q' => self.call.term_text(term, WriteOptions::WRITEQ),
            'k' => self.call.canonical_text(term),
            'W' => self.argument().and_then(|options| self.call.text_with_options(term, options)),
            'a' if term != Cell::NIL
                && !matches!(self.call.heap.shape(term), Shape::Variable | Shape::Compound(_)) =>
            {
                self.call.term_text(term, WriteOptions::WRITE)
            }
            's' if let Some(text) = text_of(self.call, term) => Ok(text),
            'c' if let Some(c) = term.as_small().and_then(|code| char::from_u32(code.try_into().ok()?)) => {
                self.call.repeated(c, count.unwrap_or(1))
            }
            _ => Err(self.wrong_type(letter, term)),
        }
    }

    fn number(&mut self, letter: char, count: Option<usize>) -> Result<String, Exception> {
        let expression = self.argument()?;
        let number = self.call.evaluate(expression)?;
        if count.is_some_and(|count| count > self.call.most_text()) {
            return Err(self.call.too_much_text());
        }
        self.call.spend_on_digits(number.bits());
        let places = count.unwrap_or(6);
        Ok(match (letter, &number) {
            ('f' | 'e' | 'g', &Number::Float(value)) if !value.is_finite() => {
                value.to_string().to_lowercase()
            }
            ('f', &Number::Float(value)) => spelling::fixed(value, places),
            ('f', whole) => spelling::decimal(&format!("{whole}{}", "0".repeat(places)), places, "", 3),
            ('e' | 'g', _) if !number.to_float().is_finite() => {
                return Err(self.call.error("evaluation_error", &["float_overflow"], &[]));
            }
            ('e', _) => spelling::scientific(number.to_float(), places),
            ('g', _) => spelling::general(number.to_float(), places),
            (_, Number::Float(_)) => return Err(self.wrong_type(letter, expression)),
            ('d', whole) => spelling::decimal(&whole.to_string(), count.unwrap_or(0), "", 3),
            ('D', whole) => spelling::decimal(&whole.to_string(), count.unwrap_or(0), ",", 3),
            ('I', whole) => spelling::decimal(&whole.to_string(), 0, "_", count.unwrap_or(3)),
            (_, whole) => match count.unwrap_or(8) {
                radix @ 2..=36 => {
                    let digits = whole.to_integer().unwrap_or(BigInt::ZERO).to_str_radix(radix as u32);
                    if letter == 'R' { digits.to_uppercase() } else { digits }
                }
                radix => return Err(self.call.domain_error("radix", Cell::count(radix))),
            },
        })
    }
}
