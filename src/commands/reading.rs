//! Text to statements: clauses, declarations, and commands with their arguments read.

use super::aliases;
use super::table::Command;
use crate::kb::ClauseNumber;
use crate::logic::Terms;
use crate::session::Session;
use crate::session::directives::Directive;
use crate::session::disk::nearest;
use crate::session::statement::{Meaning, Medium, Statement};
use crate::syntax::{Declared, ErrorKind, Opening, Parsed, Parser, SyntaxError, abbreviate, lexer};

/// Reads the next statement. After an error, the parser stands at the one after it.
pub fn read(parser: &mut Parser, medium: Medium) -> Parsed<Statement> {
    let opening = parser.opening()?;
    statement(parser, opening, medium).inspect_err(|_| {
        parser.take_warnings();
        parser.recover();
    })
}

fn statement(parser: &mut Parser, opening: Opening, medium: Medium) -> Parsed<Statement> {
    let has_colon = matches!(opening, Opening::Command(_));
    let alias = if opening == Opening::Bare { aliases::read(parser, medium)? } else { None };
    let (meaning, respelled) = match alias {
        Some((meaning, spelling)) => (meaning, Some(spelling)),
        None => (meaning(parser, opening, medium)?, None),
    };
    let ending = if has_colon { parser.finish_command()? } else { parser.finish()? };
    Ok(Statement { meaning, span: parser.span(), ending, respelled, warnings: parser.take_warnings() })
}

fn meaning(parser: &mut Parser, opening: Opening, medium: Medium) -> Parsed<Meaning> {
    match opening {
        Opening::Bare if let Some(number) = parser.clause_number() => {
            Ok(Meaning::Clauses(Some(ClauseNumber(number)), vec![parser.clause()?.0]))
        }
        Opening::Bare if let Some(clauses) = parser.clause_set()? => Ok(Meaning::Clauses(None, clauses)),
        Opening::Bare => bare_clause(parser, medium),
        Opening::Tell => Ok(Meaning::Clause { clause: parser.clause()?.0, bare: false }),
        Opening::Declare(Declared::Observed) => {
            Ok(Meaning::Declare(Declared::Observed, parser.observation()?))
        }
        Opening::Declare(kind) => Ok(Meaning::Declare(kind, parser.atoms()?)),
        Opening::Ask => command(parser, "ask"),
        Opening::Command(name) => match name.as_str() {
            "tell" => meaning(parser, Opening::Tell, medium),
            "askable" => meaning(parser, Opening::Declare(Declared::Askable), medium),
            "assumable" => meaning(parser, Opening::Declare(Declared::Assumable), medium),
            "observe" => meaning(parser, Opening::Declare(Declared::Observed), medium),
            "prob" => Ok(Meaning::Clause { clause: parser.prob()?, bare: false }),
            name => command(parser, name),
        },
        Opening::Directive => Directive::read(parser).map(Meaning::Directive),
        // Every probability is exact, so there is no threshold to set.
        Opening::Threshold => parser.term().map(|_| Meaning::Nothing),
    }
}

pub fn command(parser: &mut Parser, name: &str) -> Parsed<Meaning> {
    let name = aliases::alias(name).unwrap_or(name);
    let Some((command, read)) = Command::named(name).and_then(|command| Some((command, command.read?)))
    else {
        let error = parser.error(format!("there is no command :{}", abbreviate(name, 40)));
        parser.rest_of_line();
        return Err(error.hint(suggestion(name).unwrap_or(":help lists the commands".to_owned())));
    };
    let takes_query = command.usage.contains("QUERY");
    if takes_query {
        skip_prompts(parser);
    }
    let bare = parser.at_line_end() && name != "ask" && command.usage != command.spelling();
    match read(parser) {
        Ok(_) if takes_query && has_prompt_after_mode(parser.source()) => {
            Err(parser.error("`?-` is not part of a query").hint("leave it out"))
        }
        Ok(action) => Ok(Meaning::Command(command.name, action)),
        Err(error) if bare => {
            Err(SyntaxError::new(error.span, format!(":{name} needs more after it")).hint(command.reminder()))
        }
        Err(error) if error.hint.is_none() => Err(error.hint(command.reminder())),
        Err(error) => Err(error),
    }
}

/// Skips the `?-` with which a query was copied from a book or from Prolog.
fn skip_prompts(parser: &mut Parser) {
    while !parser.at_line_end() {
        let start = parser.position();
        if !matches!(parser.word().0.as_str(), "?-" | "?") {
            return parser.seek(start);
        }
    }
}

/// As in `:trace sld ?- p`, where the query would be read as the atom `?-(p)`.
fn has_prompt_after_mode(text: &str) -> bool {
    let words: Vec<&str> = lexer::tokens(text).take(4).map(|token| token.source(text)).collect();
    words.windows(2).any(|pair| matches!(pair, ["sld" | "bu" | "rounds" | "ports" | "domains", "?-"]))
}

/// `did you mean :trace?`
pub fn suggestion(name: &str) -> Option<String> {
    let names = || Command::all().map(|command| command.name);
    let near = nearest(name, names()).or_else(|| names().find(|known| known.starts_with(name)))?;
    Some(format!("did you mean {}?", Command::named(near)?.spelling()))
}

fn bare_clause(parser: &mut Parser, medium: Medium) -> Parsed<Meaning> {
    let leading = parser.leading_word();
    let (clause, has_arrow) = parser.clause().map_err(|error| match &leading {
        Some((word, false)) if parser.source() == word && error.kind == ErrorKind::Missing => {
            SyntaxError { hint: mistyped_keyword(word, medium).or(error.hint.clone()), ..error }
        }
        _ if medium != Medium::File && error.kind == ErrorKind::IndefiniteHead && parser.has_no_arrow() => {
            error.hint("to ask it, begin with ask; a clause has one atom for its head")
        }
        _ => error,
    })?;
    if matches!(&leading, Some((word, true)) if word == "create_nogoods") {
        return Ok(Meaning::Nothing);
    }
    if medium == Medium::Typed && !has_arrow && !parser.at_period() {
        let text = abbreviate(parser.source(), 40);
        let command = leading.filter(|(word, _)| word.len() > 3).and_then(|(word, _)| suggestion(&word));
        let hint = format!("to ask it, type ask {text}; to tell it, end it with a period");
        return Err(parser
            .error(format!("is `{text}` a question or a fact?"))
            .hint(command.map_or(hint.clone(), |command| format!("{hint}; or {command}"))));
    }
    Ok(Meaning::Clause { clause, bare: true })
}

/// The hint for a statement that begins with two words, the first of which is nearly a command.
fn mistyped_keyword(word: &str, medium: Medium) -> Option<String> {
    match aliases::alias(word).or(Command::named(word).map(|command| command.name)) {
        Some(name) if medium == Medium::File => {
            Some(format!("in a file, a command needs its colon: :{name}"))
        }
        _ => suggestion(word).filter(|hint| word.len() > 3 || !hint.contains(':')),
    }
}

/// Adds lines to what was typed at `prompt`, until it is complete, a line is empty, or `next_line` has none.
/// That is given the prompt to show.
pub fn finish_typed(
    session: &mut Session,
    text: &mut String,
    prompt: &str,
    mut next_line: impl FnMut(&str) -> Option<String>,
) {
    let continuation = format!("{:>1$}", "...> ", prompt.chars().count());
    while is_unfinished(session, text)
        && let Some(line) = next_line(&continuation)
        && (!line.trim().is_empty() || ends_in_comment(text))
    {
        text.extend(["\n", &line]);
    }
}

/// Whether another line could complete `text`. While stepping, `yes <-` is whole.
pub fn is_unfinished(session: &mut Session, text: &str) -> bool {
    !session.is_typed_step(text) && needs_more(&mut session.terms, text)
}

/// Whether `text` ends inside a statement.
fn needs_more(terms: &mut Terms, text: &str) -> bool {
    let operators = terms.operators.clone();
    let mut parser = Parser::new(text, terms);
    let mut incomplete = false;
    while !parser.at_end() {
        incomplete = read(&mut parser, Medium::Typed).is_err_and(|error| error.incomplete);
    }
    terms.operators = operators;
    incomplete
}

#[cfg(any(test, fuzzing))]
pub fn is_incomplete(text: &str) -> bool {
    needs_more(&mut Terms::default(), text)
}

pub fn ends_in_comment(text: &str) -> bool {
    lexer::tokens(text).any(|token| token.kind == lexer::Kind::UnclosedComment)
}

/// Whether `line` begins with the name of a command and its colon, and so continues nothing.
pub fn is_command(line: &str) -> bool {
    let word = line.split([' ', '.']).next().unwrap_or_default();
    word.strip_prefix(':').and_then(Command::named).is_some()
}
