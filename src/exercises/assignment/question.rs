//! The lines that make a knowledge base an assignment.
//!
//! ```text
//! question = ":question" NAME POINTS task { option }
//! task     = ("prove" | "fail" | "answers" | "tree" | "countermodel") query | "bottomup" [ query ]
//!          | "model" | "nonmodel" | "minimal" | "unify" term "," term | "define" NAME "/" ARITY
//!          | "completion" [ NAME [ "/" ARITY ] ] | "choice" KEY { "," KEY } | "essay"
//! ```

use super::forbidden::Forbidden;
use crate::engine::{Engine, Options, Selection};
use crate::logic::{Clause, Functor, Query, Term, Terms, symbol};
use crate::outcome::Points;
use crate::semantics::Indicator;
use crate::syntax::{Parsed, Parser, Printer, Span, SyntaxError, is_line_end};

const KINDS: &str = "prove, fail, bottomup, answers, tree, model, nonmodel, minimal, countermodel, unify, define, \
                     completion, choice and essay";

#[derive(Clone)]
pub struct Question {
    pub name: String,
    pub points: Points,
    pub task: Task,
    pub wording: Vec<String>,
    pub span: Span,
    /// The settings that are in force for it.
    pub options: Options,
    pub scheme: Scheme,
    /// Whether each step of a derivation must name its clause.
    pub needs_citations: bool,
}

/// What an answer that is partly right earns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    /// Nothing.
    Whole,
    Partial,
}

#[derive(Clone)]
pub enum Task {
    Prove(Query),
    Fail(Query),
    BottomUp(Option<Query>),
    Answers(Query),
    Tree(Query),
    Interpretation(Wanted),
    /// The two terms, as the body of a clause that names their variables.
    Unify(Clause),
    Define(Specification),
    /// Of one predicate, or of all.
    Completion(Option<Indicator>),
    /// The options that are right, in lower case.
    Choice(Vec<String>),
    Essay,
}

impl Task {
    pub fn is_derivation(&self) -> bool {
        matches!(self, Task::Prove(_) | Task::Fail(_) | Task::BottomUp(_))
    }

    pub fn takes_several_lines(&self) -> bool {
        match self {
            Task::Answers(query) => !query.is_closed(),
            Task::Interpretation(_) | Task::Unify(_) | Task::Choice(_) => false,
            _ => true,
        }
    }

    /// The query that it is about.
    pub fn query(&self) -> Option<&Query> {
        match self {
            Task::Prove(query) | Task::Fail(query) | Task::Answers(query) | Task::Tree(query) => Some(query),
            Task::BottomUp(Some(query)) | Task::Interpretation(Wanted::Countermodel(query)) => Some(query),
            _ => None,
        }
    }

    pub fn defined(&self) -> Option<Functor> {
        if let Task::Define(specification) = self { Some(specification.functor) } else { None }
    }
}

/// What a definition must do.
#[derive(Clone)]
pub struct Specification {
    pub functor: Functor,
    pub tests: Vec<Query>,
    pub forbidden: Vec<Forbidden>,
    /// Whether the order of the answers counts, and their repeats.
    pub is_ordered: bool,
}

/// Which interpretation is asked for.
#[derive(Clone)]
pub enum Wanted {
    Model,
    NonModel,
    Minimal,
    Countermodel(Query),
}

/// The tokens up to the next space.
fn field<'a>(parser: &mut Parser<'a>, what: &str) -> Parsed<(&'a str, Span)> {
    if parser.at_line_end() {
        return Err(parser.error(format!("{what} must follow")));
    }
    let start = parser.word().1.start;
    while !parser.at_line_end() && parser.next_span().start == parser.position() {
        parser.skip_token();
    }
    Ok((&parser.source()[start - parser.span().start..], Span::new(start, parser.position())))
}

pub fn query(parser: &mut Parser) -> Parsed<Query> {
    let term = parser.argument()?;
    parser.query_from(term)
}

impl Question {
    /// Reads what follows `:question`.
    pub fn read(parser: &mut Parser) -> Parsed<Question> {
        let (name, span) = field(parser, "the question's name")?;
        if !name.starts_with(char::is_alphanumeric)
            || !name.chars().all(|c| c.is_alphanumeric() || "._-()".contains(c))
        {
            return Err(SyntaxError::new(
                span,
                "a question's name is a number or a word, such as 2, 2b or lists",
            ));
        }
        let (points, span) = field(parser, "the number of points")?;
        let points = points.parse::<f64>().ok().filter(|points| (0.0..=1e6).contains(points));
        let points = points
            .ok_or_else(|| SyntaxError::new(span, "expected the number of points, such as 3 or 0.5"))?;
        let (kind, span) = field(parser, "the kind of question")
            .map_err(|error| error.hint(format!("the kinds are {KINDS}")))?;
        let task = match kind.to_lowercase().as_str() {
            "prove" => Task::Prove(query(parser)?),
            "fail" => Task::Fail(query(parser)?),
            "bottomup" | "bottom-up" => {
                Task::BottomUp((!parser.at_line_end()).then(|| query(parser)).transpose()?)
            }
            "answers" => Task::Answers(query(parser)?),
            "model" => Task::Interpretation(Wanted::Model),
            "nonmodel" => Task::Interpretation(Wanted::NonModel),
            "minimal" => Task::Interpretation(Wanted::Minimal),
            "countermodel" => Task::Interpretation(Wanted::Countermodel(query(parser)?)),
            "unify" => Task::Unify(two_terms(parser)?),
            "define" => {
                let (functor, (tests, forbidden, is_ordered)) = (predicate(parser)?, Default::default());
                Task::Define(Specification { functor, tests, forbidden, is_ordered })
            }
            "tree" => Task::Tree(query(parser)?),
            "completion" => Task::Completion(optional_predicate(parser)?),
            "choice" => Task::Choice(options(parser)?),
            "essay" => Task::Essay,
            _ => {
                let error = SyntaxError::new(span, format!("there is no kind of question called {kind}"));
                return Err(error.hint(format!("the kinds are {KINDS}")));
            }
        };
        let points = Points((points * 100.0).round() as u64);
        let (name, span, (wording, options, needs_citations)) =
            (name.to_owned(), parser.span(), Default::default());
        Ok(Question { name, points, task, wording, span, options, scheme: Scheme::Whole, needs_citations })
    }

    /// Whether it is marked as Prolog runs.
    pub fn is_prolog(&self) -> bool {
        self.options.engine == Engine::Prolog
    }

    /// The lecturer's words, and then what is to be written.
    pub fn prompt(&self, terms: &Terms) -> Vec<String> {
        let text = |query: &Query| Printer::new(terms).whole().named(query.0.names()).body(query.body());
        let set = "Write its true atoms in braces.";
        let (task, form) = match &self.task {
            Task::Prove(query) => (
                format!("Give a top-down derivation that proves {}.", text(query)),
                "Write one answer clause on each line.",
            ),
            Task::Fail(query) => (
                format!("Give a top-down derivation for {} that reaches a dead end.", text(query)),
                "Write one answer clause on each line.",
            ),
            Task::BottomUp(query) => {
                let goal = query.as_ref().map_or(String::new(), |query| format!("{} holds or ", text(query)));
                (
                    format!("Show how C grows bottom-up, until {goal}nothing can be added."),
                    "Write one set on each line.",
                )
            }
            Task::Answers(query) if self.is_prolog() && query.is_closed() => {
                (format!("What does Prolog answer to {}?", text(query)), "Write yes, no, error or loops.")
            }
            Task::Answers(query) if self.is_prolog() => (
                format!("Give Prolog's answers to {}, in order and with any repeats.", text(query)),
                "Write one on each line, as Variable = value, or write no. End with error or loops if Prolog does.",
            ),
            Task::Tree(query) => {
                let is_leftmost = self.is_prolog() || self.options.select == Selection::Leftmost;
                let side = if is_leftmost { "leftmost" } else { "rightmost" };
                let order = if self.is_prolog() { " and trying the clauses in order" } else { "" };
                (
                    format!(
                        "Give the whole search tree for {}, selecting the {side} atom{order}.",
                        text(query)
                    ),
                    "Write one answer clause on each line, indented under its parent.",
                )
            }
            Task::Completion(wanted) => {
                let name = wanted.map_or("the knowledge base".into(), |own| own.in_words(terms));
                (
                    format!("Give Clark's completion of {name}."),
                    "Write one formula on each line, as p <-> (q & ~r) ; s or as p <-> false.",
                )
            }
            Task::Choice(keys) if keys.len() > 1 => {
                return [&self.wording[..], &["Write every option that is right.".into()]].concat();
            }
            Task::Choice(_) => return [&self.wording[..], &["Write your choice.".into()]].concat(),
            Task::Essay => return [&self.wording[..], &["Answer in your own words.".into()]].concat(),
            Task::Answers(query) if query.is_closed() => {
                (format!("Does {} follow?", text(query)), "Write yes or no.")
            }
            Task::Answers(query) => (
                format!("Give every answer to {}.", text(query)),
                "Write one on each line, as Variable = value, or write no.",
            ),
            Task::Interpretation(Wanted::Model) => ("Give a model of the knowledge base.".into(), set),
            Task::Interpretation(Wanted::NonModel) => {
                ("Give an interpretation that is not a model.".into(), set)
            }
            Task::Interpretation(Wanted::Minimal) => ("Give the minimal model.".into(), set),
            Task::Interpretation(Wanted::Countermodel(query)) => {
                (format!("Give a model in which {} is false.", text(query)), set)
            }
            Task::Unify(pair) => {
                let printer = Printer::new(terms).whole().named(pair.names());
                let task =
                    format!("Give a most general unifier of {}.", printer.goals(pair.body()).join(" and "));
                (task, "Write it as {Variable/term, ...}, or write none.")
            }
            Task::Define(specification) => (
                format!("Write clauses for {}.", Printer::new(terms).predicate(specification.functor)),
                "You may add helpers.",
            ),
        };
        self.wording.iter().cloned().chain([task, form.to_owned()]).chain(self.conditions(terms)).collect()
    }

    /// What else the marks depend on.
    fn conditions(&self, terms: &Terms) -> Vec<String> {
        let mut conditions = Vec::new();
        if self.needs_citations {
            conditions.push("Beside each step, name the clause that it uses: by clause 2.".to_owned());
        }
        if let Task::Define(Specification { forbidden, is_ordered, .. }) = &self.task {
            if *is_ordered {
                conditions.push(
                    "They are run as Prolog runs them, and the order and repeats of the answers count."
                        .into(),
                );
            } else if self.is_prolog() {
                conditions.push("They are run as Prolog runs them.".into());
            }
            let names: Vec<String> = forbidden.iter().map(|own| own.in_words(terms)).collect();
            conditions.extend((!names.is_empty()).then(|| format!("Do not use {}.", names.join(", or "))));
        }
        conditions
    }
}

fn two_terms(parser: &mut Parser) -> Parsed<Clause> {
    let both = parser.argument()?;
    let pair = parser.terms.as_pair(both, symbol::COMMA).or(parser.terms.as_pair(both, symbol::EQUAL));
    let Some((left, right)) = pair.filter(|pair| parser.terms.as_pair(pair.1, symbol::COMMA).is_none())
    else {
        return Err(parser.error("expected two terms with a comma between them"));
    };
    if parser.names().contains(&symbol::ANONYMOUS) {
        return Err(parser.error("a unifier cannot bind `_`").hint("give each variable a name"));
    }
    Ok(Clause::new(Term::name(symbol::YES), &[left, right], parser.names()))
}

/// The predicate that `name/2` or `name//0` stands for.
pub fn indicated(terms: &Terms, indicator: Term) -> Option<Functor> {
    match (terms.name_of(indicator), terms.arguments(indicator)) {
        (slash @ ("/" | "//"), &[name, arity]) => {
            let arity = arity.as_small().and_then(|arity| u8::try_from(arity).ok());
            let lists = if slash == "//" { 2 } else { 0 };
            name.as_name().zip(arity).map(|(name, arity)| Functor::new(name, usize::from(arity) + lists))
        }
        _ => None,
    }
}

fn predicate(parser: &mut Parser) -> Parsed<Functor> {
    let indicator = parser.argument()?;
    indicated(parser.terms, indicator)
        .ok_or_else(|| parser.error("expected a predicate and its arity, such as sibling/2"))
}

pub fn optional_predicate(parser: &mut Parser) -> Parsed<Option<Indicator>> {
    if parser.at_line_end() {
        return Ok(None);
    }
    let term = parser.argument()?;
    match (term.as_name(), indicated(parser.terms, term)) {
        (Some(name), _) => Ok(Some(Indicator { name, arity: None })),
        (_, Some(Functor { name, arity })) => Ok(Some(Indicator { name, arity: Some(arity as usize) })),
        _ => Err(parser.error("expected a predicate, such as likes or likes/2")),
    }
}

/// `b`, `(a), (c)` or `true`.
fn options(parser: &mut Parser) -> Parsed<Vec<String>> {
    let option = |text: &str| text.trim().trim_matches(['(', ')']).to_lowercase();
    let options: Vec<String> = parser.rest_of_statement().0.split(',').map(option).collect();
    let is_faulty = |(place, own): (usize, &String)| {
        own.is_empty() || !own.chars().all(char::is_alphanumeric) || options[..place].contains(own)
    };
    match options.iter().enumerate().any(is_faulty) {
        true => Err(parser.error("expected the options that are right, each once: b, or a, c, or true")),
        false => Ok(options),
    }
}

/// The comment at the end of `gap`, which is the text between two statements.
pub fn comment_above(gap: &str, is_first: bool) -> Vec<String> {
    let gap = gap.replace("\r\n", "\n");
    if let Some((_, block)) = gap.trim_end().strip_suffix("*/").and_then(|rest| rest.rsplit_once("/*")) {
        return block
            .trim()
            .split(is_line_end)
            .map(|line| line.trim().trim_start_matches("* ").to_owned())
            .collect();
    }
    // The first line is the rest of the statement before.
    let lines: Vec<&str> = gap.split(is_line_end).skip(usize::from(!is_first)).map(str::trim).collect();
    let above = lines.iter().rev().skip_while(|line| line.is_empty());
    let comment = above.take_while(|line| line.starts_with('%') && !line.starts_with("%|"));
    let mut wording: Vec<String> =
        comment.map(|line| line.trim_start_matches('%').trim().to_owned()).collect();
    wording.reverse();
    wording
}
