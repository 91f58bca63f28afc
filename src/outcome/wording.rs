//! What an engine reports, in words: why its answers may be incomplete, its errors, and its unbound variables.

use crate::analysis::Procedural;
use crate::builtins::Literal;
use crate::engine::bottom_up::Ranging;
use crate::engine::top_down::Remark;
use crate::engine::{Abort, ChoiceError, Context, EngineError, Incompleteness};
use crate::host::{Limits, Stop};
use crate::kb::{ClauseId, Declaration, KnowledgeBase, Reply};
use crate::logic::arithmetic::ArithmeticError;
use crate::logic::{Choice, Functor, MAX_DIGITS, Polarity, Query, Term, Terms, symbol};
use crate::outcome::{Cited, Code, Problem};
use crate::syntax::{Place, Printer};

/// How many members of a set a note names.
const MOST_NAMED: usize = 20;

/// Puts what an engine reports into words. The limits are named when one of them ended a search.
#[derive(Clone, Copy)]
pub struct Wording<'a> {
    pub kb: &'a KnowledgeBase,
    pub terms: &'a Terms,
    pub limits: Limits,
}

/// A constraint that is left on an answer is cut short past so many bytes.
const LONGEST_CONSTRAINT: usize = 2000;

impl Wording<'_> {
    pub fn of<'a>(cx: &'a Context) -> Wording<'a> {
        Wording { kb: cx.kb, terms: cx.terms, limits: cx.budget.limits }
    }

    pub(super) fn printer(&self) -> Printer<'_> {
        Printer::new(self.terms)
    }

    pub fn query_code(&self, query: &Query) -> Code {
        Code(self.printer().named(query.0.names()).body(query.body()))
    }

    /// `X = a, Y = b`.
    pub fn bindings_in_words(&self, query: &Query, answer: &[Term]) -> String {
        self.printer().bindings(query, &answer[..answer.len().min(MOST_NAMED)])
    }

    pub fn codes(&self, atoms: &[Term]) -> Vec<Code> {
        let code = |&atom: &Term| {
            let mut text = String::new();
            self.printer().write_value(&mut text, atom);
            Code(text)
        };
        atoms.iter().map(code).collect()
    }

    /// The bindings of an answer and then its constraints, as in `L = [X, _A], X in 1..3, _A #> X`.
    pub fn constrained_answer(&self, variables: &[String], values: &[Term], goals: &[Term]) -> Vec<Code> {
        let mut names = vec![String::new(); self.terms.variable_bound(&[values, goals].concat()) as usize];
        for (name, value) in variables.iter().zip(values).rev() {
            if let Some(variable) = value.as_variable() {
                names[variable.index()].clone_from(name);
            }
        }
        let mut unused = (0..)
            .map(|number| format!("_{}", crate::builtins::letter_name(number)))
            .filter(|name| !variables.contains(name));
        names.iter_mut().filter(|name| name.is_empty()).zip(&mut unused).for_each(|(name, new)| *name = new);
        // GNU Prolog's names leave constraints where nothing was imported.
        let mut operators = self.terms.operators.clone();
        operators.add_constraints();
        let printer = self.printer().with_operators(&operators).named_by(&names);
        let code = |mut text: String, term| {
            printer.write_value(&mut text, term);
            Code(text)
        };
        let is_bound = |&(name, value): &(&String, &Term)| {
            value.as_variable().is_none_or(|own| names[own.index()] != *name)
        };
        let bindings = variables
            .iter()
            .zip(values)
            .filter(is_bound)
            .map(|(name, &value)| code(format!("{name} = "), value));
        let goal = |&goal: &Term| Code(printer.up_to(LONGEST_CONSTRAINT).goal(goal));
        bindings.chain(goals.iter().map(goal)).collect()
    }

    pub fn set_in_words(&self, atoms: &[Term]) -> String {
        let text = self.printer().goals(&atoms[..atoms.len().min(MOST_NAMED)]).join(", ");
        format!("{{{text}{}}}", if atoms.len() > MOST_NAMED { ", …" } else { "" })
    }

    /// A printer for the terms of a clause, or else of the query.
    fn printer_for<'a>(&'a self, clause: Option<ClauseId>, query: Option<&'a Query>) -> Printer<'a> {
        let source = clause.map(|id| self.kb.clause(id)).or(query.map(|query| &query.0));
        self.printer().named(source.map_or(&[], |source| source.names()))
    }

    fn place_in_words(&self, clause: Option<ClauseId>) -> String {
        clause.map_or("the query".to_owned(), |id| Cited::new(self.kb, self.terms, id).to_string())
    }

    fn variable_in_words(&self, Ranging { clause, variable, .. }: Ranging, query: Option<&Query>) -> String {
        let name = self.printer_for(clause, query).term(Term::variable(variable));
        format!("{name} in {}", self.place_in_words(clause))
    }

    pub fn causes_in_words(&self, causes: &[Incompleteness], query: Option<&Query>) -> Vec<String> {
        causes.iter().map(|&cause| self.incompleteness_in_words(cause, query)).collect()
    }

    pub fn incompleteness_in_words(&self, cause: Incompleteness, query: Option<&Query>) -> String {
        let (limits, printer) = (self.limits, self.printer());
        match cause {
            Incompleteness::Stopped(Stop::Interrupted) => "the search was interrupted".to_owned(),
            Incompleteness::Stopped(Stop::Time) => {
                let seconds = limits.time.unwrap_or_default().as_secs_f64();
                format!("the search stopped at the time limit of {seconds} s; :set time changes that")
            }
            Incompleteness::Stopped(Stop::Memory) => match limits.memory {
                Some(bytes) => {
                    format!("the search stopped at the memory limit of {}; :set memory changes that", bytes)
                }
                None => "the search stopped because it built more terms than ponens can number".to_owned(),
            },
            Incompleteness::Depth => format!(
                "a branch was cut at the depth limit of {}; :set depth changes that",
                limits.depth.unwrap_or_default()
            ),
            Incompleteness::Halted => "the program called halt, which ended the query".to_owned(),
            Incompleteness::Steered => "you cut the search short in the debugger".to_owned(),
            Incompleteness::Thrown => "an error ended the search".to_owned(),
            Incompleteness::Floundered { clause, goal, variable } => {
                let printer = self.printer_for(clause, query);
                let awaited = variable
                    .map_or("a variable".to_owned(), |variable| printer.term(Term::variable(variable)));
                let advice = match Literal::of(self.terms, goal) {
                    Literal::Not(_) => "add an atom that does, or write _ for \"there is none\"",
                    _ => "add an atom that does",
                };
                let (goal, place) = (printer.goal(goal), self.place_in_words(clause));
                format!("{goal} in {place} cannot be decided, because nothing binds {awaited}; {advice}")
            }
            Incompleteness::NegativeLoop(atom) => {
                format!(
                    "{} depends on its own negation, which leaves it open; :check shows the cycle",
                    printer.goal(atom)
                )
            }
            Incompleteness::UnfinishedTable(atom) => format!(
                "{} is negated, tested or collected before its table is complete, which leaves it open",
                printer.goal(atom)
            ),
            Incompleteness::Unanswered(question) => {
                match self.terms.as_pair(question, symbol::EQUAL).filter(|_| !question.is_ground()) {
                    Some((subject, _)) => {
                        format!("there was nobody to ask what {} is; :reply tells it", printer.term(subject))
                    }
                    None => format!(
                        "there was nobody to ask whether {} is true; :reply tells it",
                        printer.goal(question)
                    ),
                }
            }
            Incompleteness::Ranged { clause, variable } => format!(
                "{} stands for any term, and bottom-up tried only the constants; :engine sld leaves it a variable",
                self.variable_in_words(Ranging { clause, variable, invented: None }, query)
            ),
        }
    }

    pub fn ranging_in_words(&self, ranging: Ranging, query: Option<&Query>) -> String {
        let variable = self.variable_in_words(ranging, query);
        match ranging.invented {
            Some(constant) => {
                let constant = self.printer().term(constant);
                format!(
                    "no atom binds {variable}, and there are no constants, so it ranges over an invented one, {constant}"
                )
            }
            None => {
                format!("no atom binds {variable}, so it ranges over the constants; :constants adds more")
            }
        }
    }

    pub fn engine_problem(&self, error: EngineError, query: Option<&Query>) -> Problem {
        let printer = self.printer();
        let within = |problem: Problem, clause: Option<ClauseId>| match (clause, query) {
            (Some(_), _) => problem.detail(format!("in {}", self.place_in_words(clause))),
            (None, Some(query)) => problem.detail(format!("in the query {}", self.query_code(query))),
            (None, None) => problem,
        };
        match error {
            EngineError::Arithmetic { clause, goal, error } => {
                let blanks = vec!["_".to_owned(); self.terms.variable_bound(&[goal]) as usize];
                let (what, hint) = self.arithmetic_in_words(error);
                let problem =
                    within(Problem::new(format!("{what}: {}", printer.named_by(&blanks).goal(goal))), clause);
                Problem { hint: hint.map(str::to_owned), ..problem }
            }
            EngineError::NegativeCycle(cycle) => {
                const SHOWN: usize = 20;
                let name = |at: usize| printer.predicate(cycle.0[at % cycle.0.len()].0);
                let mut problem =
                    Problem::new("bottom-up cannot run this: a predicate depends on its own negation");
                for (at, &(_, polarity)) in cycle.0.iter().enumerate().take(SHOWN) {
                    let sign = if polarity == Polarity::Negative { "~" } else { "" };
                    problem = problem.detail(format!("{} depends on {sign}{}", name(at), name(at + 1)));
                }
                if cycle.0.len() > SHOWN {
                    problem = problem.detail(format!("… and so on, back to {}", name(0)));
                }
                problem
                    .hint("break the cycle, or use :engine auto, which answers what the cycle leaves decided")
            }
            EngineError::Uncallable { clause, goal } => within(
                Problem::new(format!("{} is not an atom, so it cannot be called", printer.term(goal))),
                clause,
            ),
            EngineError::CallBottomUp { clause } => {
                within(Problem::new("bottom-up cannot call a goal that is passed as an argument"), clause)
                    .hint("use :engine auto or :engine sld")
            }
            EngineError::Choice(error) => self.choice_problem(error),
            EngineError::Procedural(Procedural { clause, predicate }) | EngineError::Lacking(Procedural { clause, predicate }) if Choice::is_goal(self.terms, predicate) => {
                self.choice_problem(ChoiceError::Met(clause))
            }
            EngineError::Procedural(cause) if self.is_constraint(cause.predicate) => Problem::new(format!(
                "this needs a pure program, with no constraints, and there is {}",
                self.procedural_in_words(cause)
            )),
            EngineError::Procedural(Procedural { clause, predicate }) => {
                let message = format!("this needs a pure program, and {} has no logical reading", self.predicate_in_words(predicate));
                within(Problem::new(message), clause).hint("ask runs it as Prolog does, under any engine but bu; :trace sld shows how")
            }
            EngineError::Lacking(Procedural { clause, predicate }) if self.terms.importable_entry(predicate).is_some() => {
                let message = format!("{} is in library(clpfd), which is not imported", printer.predicate(predicate));
                self.placed(within(Problem::new(message), clause), clause).hint(crate::syntax::NEEDS_CLPFD)
            }
            EngineError::Lacking(Procedural { clause, predicate }) => {
                self.placed(within(self.lacking(predicate), clause), clause)
            }
            EngineError::Uncaught { clause, goal, ball } => {
                let mut problem = self.exception_in_words(ball, goal.map(|goal| self.printer_for(clause, query).goal(goal)));
                let thrown = std::mem::take(&mut problem.details);
                problem = if goal.is_some() { within(problem, clause) } else { problem };
                problem.details.extend(thrown);
                self.placed(problem, clause)
            }
            EngineError::Unrepeatable => Problem::new("this query reads input, loads or writes a file, or changes clauses, and that is never repeated to show it")
                .hint(":trace sld Q shows a query that only changes clauses or writes"),
        }
    }

    /// The problem, at the line of the file that the clause came from.
    pub(super) fn placed(&self, problem: Problem, clause: Option<ClauseId>) -> Problem {
        match clause.and_then(|id| self.kb.file_and_position(id)) {
            Some((file, start)) => problem
                .at(Place { column: start.column as usize, ..Place::line_of(file, start.line as usize) }),
            None => problem,
        }
    }

    fn is_constraint(&self, predicate: Functor) -> bool {
        self.kb.row(self.terms, predicate).is_some_and(|row| row.needs_import() && row.name != "transpose")
    }

    pub(super) fn predicate_in_words(&self, predicate: Functor) -> String {
        match (predicate.name, predicate.arity) {
            (symbol::CUT, 0) => "the cut (!)".to_owned(),
            (symbol::THEN, 2) => "if-then-else (->)".to_owned(),
            _ if Choice::is_goal(self.terms, predicate) => "the probabilistic choice".to_owned(),
            _ if self.kb.table_modes(predicate).is_some() => {
                format!("the table with modes {}", self.printer().predicate(predicate))
            }
            _ => self.printer().predicate(predicate),
        }
    }

    pub fn procedural_in_words(&self, Procedural { clause, predicate }: Procedural) -> String {
        format!("{} in {}", self.predicate_in_words(predicate), self.place_in_words(clause))
    }

    pub fn remark_in_words(&self, remark: Remark, query: &Query) -> String {
        let printer = self.printer();
        match remark {
            Remark::Undefined(predicate) => {
                let is_importable =
                    self.terms.importable_entry(predicate).is_some_and(|entry| entry.needs_import);
                let aside = if is_importable { "; library(clpfd) has one of that name" } else { "" };
                format!("{} has no clauses, so it is false{aside}", printer.predicate(predicate))
            }
            Remark::MadeToFail => {
                "a goal was made to fail, so these may not be the program's own answers".into()
            }
            Remark::Borrowed(flat) => self.borrowing_in_words(self.kb.modules().owner(self.terms, flat)),
            Remark::NothingThrown => {
                "set_prolog_flag(unknown, error) makes that an error, which catch/3 can take".into()
            }
            Remark::Unbound { clause, goal } => format!(
                "{} in {} was decided while a variable in it had no value yet, which may have lost answers; Prolog does not wait, so bind the variable first",
                self.printer_for(clause, Some(query)).goal(goal),
                self.place_in_words(clause)
            ),
            Remark::BottomUp(goal) => format!(
                "Prolog would never finish {}, so its answers were derived bottom-up, each once",
                printer.goal(goal)
            ),
        }
    }

    fn arithmetic_in_words(&self, error: ArithmeticError) -> (String, Option<&'static str>) {
        let printer = self.printer();
        match error {
            ArithmeticError::DivisionByZero => ("division by zero".to_owned(), None),
            ArithmeticError::NotANumber(term)
                if let Some(functor) = self.terms.functor(term).filter(|_| term.is_compound()) =>
            (
                format!("arithmetic has no function {}", printer.predicate(functor)),
                Some("a predicate has no value: call it first, and calculate with the variable that it binds"),
            ),
            ArithmeticError::NotANumber(term) if self.kb.declarations().any(|(_, one)| matches!(one, Declaration::Reply { reply, .. } if *reply == Reply::Value(term))) => {
                (format!("{} is not a number", printer.term(term)), Some("it was your reply to a question; :forget drops replies"))
            }
            ArithmeticError::NotANumber(term) => (
                format!("{} is not a number", printer.term(term)),
                Some("= and \\= compare any terms, and number(X) tests for a number"),
            ),
            ArithmeticError::NeedsIntegers(function) => {
                (format!("{} needs integers", function.name()), None)
            }
            ArithmeticError::Unfinished => ("working out these numbers takes too long".to_owned(), None),
            ArithmeticError::TooLarge => {
                (format!("the result would have more than {MAX_DIGITS} digits"), None)
            }
            ArithmeticError::OutOfRange | ArithmeticError::Undefined => ("the result is infinite or not a real number".to_owned(), None),
        }
    }

    pub fn abort_problem(&self, abort: Abort, query: Option<&Query>) -> Problem {
        match abort {
            Abort::Stop(stop) => {
                Problem::new(self.incompleteness_in_words(Incompleteness::Stopped(stop), query))
            }
            Abort::Error(error) => self.engine_problem(error, query),
        }
    }
}
