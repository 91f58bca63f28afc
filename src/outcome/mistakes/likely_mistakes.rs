//! Beginners' mistakes in words, each with the clause as it was probably meant.

use super::listed;
use crate::analysis::lint::{LikelyMistake, hyphenated};
use crate::logic::{Clause, Symbol, Term, Terms, Variable, symbol};
use crate::outcome::{Problem, Wording};
use crate::syntax::{Printer, abbreviate, name_to_source};

/// The clause or query that has the mistake.
#[derive(Clone, Copy)]
pub(super) enum Text<'a> {
    Clause(&'a Clause),
    /// Only its body is shown.
    Query(&'a Clause),
}

impl Wording<'_> {
    pub(super) fn mistake_gist(&self, mistake: &LikelyMistake) -> &'static str {
        match mistake {
            LikelyMistake::LowerCase(_) => "a variable in lower case",
            LikelyMistake::Capitalised(_) => "a capital makes a name a singleton variable",
            LikelyMistake::Reassignment { .. } => "a variable that is given a second value",
            LikelyMistake::Period { .. } => "a period where a comma may be meant",
            LikelyMistake::Hyphen { .. } => "a hyphen in a name",
            LikelyMistake::Spelling { .. } => "one value that is written in two ways",
        }
    }

    pub(super) fn mistake_in_words(&self, text: Text, mistake: &LikelyMistake) -> Problem {
        let (Text::Clause(clause) | Text::Query(clause)) = text;
        let terms = self.terms;
        let mut names = spellings(terms, clause.names());
        let printer = Printer::new(terms).named(clause.names());
        let show = |printer: Printer| match text {
            Text::Clause(_) => printer.rule(clause.head, clause.body()),
            Text::Query(_) => printer.body(clause.body()),
        };
        let (message, mended) = match *mistake {
            LikelyMistake::LowerCase(ref meant) => {
                let words = || meant.iter().map(|&name| terms.text(name));
                let mut mended = show(printer);
                for word in words() {
                    let variable = unused(&names, &capitalised(word));
                    mended = replaced(&mended, word, &variable);
                    names.push(variable);
                }
                let are = if meant.len() == 1 { "is a name" } else { "are names" };
                let words = listed(words().map(str::to_owned), "and");
                (format!("{words} {are}; a variable begins with a capital letter"), mended)
            }
            LikelyMistake::Capitalised(ref variables) => {
                let written = listed(variables.iter().map(|variable| names[variable.index()].clone()), "and");
                for variable in variables {
                    names[variable.index()] = name_to_source(&names[variable.index()].to_lowercase()).into();
                }
                let what = if variables.len() == 1 { "a singleton variable" } else { "singleton variables" };
                let message = format!("a capital letter makes {written} {what}, which anything matches");
                let hint =
                    format!("for a name, write {}; for any value, write _", show(printer.named_by(&names)));
                return Problem::new(message).hint(hint);
            }
            LikelyMistake::Reassignment { goal, variable } => (
                format!(
                    "{} fails, because {} keeps its one value; a new value needs a new variable",
                    printer.goal(goal),
                    names[variable.index()]
                ),
                self.reassigned(text, goal, variable),
            ),
            LikelyMistake::Period { rule } => {
                let (before, fact) = (self.kb.clause(rule), show(printer));
                let kind =
                    if clause.names().is_empty() { "a fact" } else { "a fact with singleton variables" };
                let number = self.kb.number(rule);
                let message =
                    format!("a period ends clause {number}, so {fact} is {kind}, not one of its goals");
                let mended = format!("{} ∧ {fact}", Printer::new(terms).clause(before));
                return Problem::new(message).hint(format!("if a comma was meant, write {mended}"));
            }
            LikelyMistake::Hyphen { atom } => {
                let mut mended = show(printer);
                self.kb.each_leaf(terms, &clause.atoms(), |goal, _, _| {
                    if let Some(((_, last), words)) =
                        terms.as_pair(goal, symbol::MINUS).zip(hyphenated(terms, goal))
                    {
                        let arguments = printer.goal(last);
                        let arguments = arguments.find('(').map_or("", |open| &arguments[open..]);
                        mended = mended.replace(&printer.goal(goal), &(words.join("_") + arguments));
                    }
                });
                let name = hyphenated(terms, atom).unwrap_or_default().join("-");
                (format!("a hyphen is a minus sign, so {} is not one name", abbreviate(&name, 60)), mended)
            }
            LikelyMistake::Spelling { written, meant, other } => {
                let [this, that] =
                    [written, meant].map(|term| format!("the {} {}", kind(terms, term), printer.term(term)));
                let message = format!("{this} does not match {that} in clause {}", self.kb.number(other));
                (message, replaced(&show(printer), &printer.term(written), &printer.term(meant)))
            }
        };
        Problem::new(message).hint(format!("write {mended}"))
    }

    /// The clause with one variable for the value before `goal`, and another for the value after it.
    fn reassigned(&self, text: Text, goal: Term, variable: Variable) -> String {
        let (Text::Clause(clause) | Text::Query(clause)) = text;
        let (terms, body) = (self.terms, clause.body());
        let old = spellings(terms, clause.names());
        let mut new = old.clone();
        new[variable.index()] = unused(&old, &format!("{}1", old[variable.index()]));
        let [old, new] = [&old, &new].map(|names| Printer::new(terms).named_by(names));
        let (target, value) = (terms.arguments(goal)[0], terms.arguments(goal)[1]);
        let Some(place) = body.iter().position(|&own| own == goal) else {
            return format!("{} is {}", new.term(target), old.term(value));
        };
        let is_in = |goals: &[Term]| terms.variables(goals).contains(&variable);
        // Where the head is to get the result, it is the earlier value that needs another name.
        let is_result = matches!(text, Text::Clause(_))
            && is_in(&[clause.head])
            && is_in(&body[..place])
            && !is_in(&body[place + 1..]);
        let (before, after) = if is_result { (new, old) } else { (old, new) };
        let sum = format!("{} is {}", after.term(target), before.term(value));
        let goals =
            [before.goals(&body[..place]), vec![sum], after.goals(&body[place + 1..])].concat().join(" ∧ ");
        match text {
            Text::Clause(_) => format!("{} ← {goals}", old.goal(clause.head)),
            Text::Query(_) => goals,
        }
    }
}

fn spellings(terms: &Terms, names: &[Symbol]) -> Vec<String> {
    names.iter().map(|&name| terms.text(name).to_owned()).collect()
}

fn capitalised(word: &str) -> String {
    word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
}

/// `wanted`, with a number after it if that is among `names`.
fn unused(names: &[String], wanted: &str) -> String {
    let numbered = (1..=names.len()).map(|number| format!("{wanted}{number}"));
    [wanted.to_owned()].into_iter().chain(numbered).find(|name| !names.contains(name)).unwrap_or_default()
}

fn kind(terms: &Terms, term: Term) -> &'static str {
    match term {
        _ if terms.as_string(term).is_some() => "string",
        _ if terms.is_number(term) => "number",
        _ if term.is_compound() => "subtraction",
        _ => "name",
    }
}

/// `text`, with `new` wherever `old` stands as a term by itself: outside quotes, and not as part of a longer word.
fn replaced(text: &str, old: &str, new: &str) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let (mut out, mut rest, mut quote) = (String::new(), text, None);
    while let Some(first) = rest.chars().next() {
        if let Some(after) = rest.strip_prefix(old).filter(|_| quote.is_none() && !out.ends_with(is_word))
            && !after.starts_with(|c| is_word(c) || c == '(')
        {
            out += new;
            rest = after;
            continue;
        }
        let escaped = rest.chars().nth(1).filter(|_| first == '\\' && quote.is_some());
        let (piece, after) = rest.split_at(first.len_utf8() + escaped.map_or(0, char::len_utf8));
        quote = match quote {
            None => Some(first).filter(|c| matches!(c, '\'' | '"')),
            open => open.filter(|&mark| mark != first),
        };
        out += piece;
        rest = after;
    }
    out
}
