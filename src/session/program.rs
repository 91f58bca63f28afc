//! Reading a file. All of it is read before any of it runs, unless it needs the operators that a directive brings in.

use std::collections::VecDeque;

use super::Session;
use super::directives::Directive;
use super::load::stopped;
use super::run::MOST_ERRORS;
use super::script::Recorded;
use super::statement::{Action, Language, Meaning, Medium, Statement};
use crate::kb::{ClauseNumber, Declaration, Module, Origin, Position};
use crate::logic::{Choice, Clause, NotationChange, Symbol, Term, Terms};
use crate::modules::Scope;
use crate::outcome::{Host, Outcome, Problem, counted};
use crate::syntax::{Declared, Dialect, Ending, ErrorKind, Parser, Source, Span, SyntaxError};

pub enum Part {
    /// `starts` has the position of each that an error may be about, which few ground facts are.
    Clauses {
        clauses: Vec<Clause>,
        starts: VecDeque<Start>,
    },
    /// The number of the next clause.
    Number(ClauseNumber),
    Declare(Declared, Vec<Clause>),
    /// Observations that follow one another, which are weighed together.
    Observe(Vec<Clause>, Vec<Span>),
    /// A statement that could not be read.
    LeftOut(Span),
    Directive(Directive, Span, Recorded),
    Command(&'static str, Action, Span, Recorded),
}

pub struct Start {
    /// The clause, if it is a ground fact.
    fact: Option<Term>,
    position: Position,
}

impl Start {
    /// Takes the position of `clause`, which is the next of its part.
    #[inline]
    pub fn take(starts: &mut VecDeque<Start>, clause: &Clause) -> Option<Position> {
        let fact = clause.is_ground_fact().then_some(clause.head);
        starts.pop_front_if(|start| start.fact == fact).map(|start| start.position)
    }
}

/// Statements that have been read and have not yet run.
#[derive(Default)]
pub struct Program {
    pub parts: Vec<Part>,
    pub errors: Vec<SyntaxError>,
    /// Where reading goes on, once these have run.
    pub unread: Option<usize>,
    warnings: Vec<SyntaxError>,
    missing_periods: Vec<Span>,
    /// A byte offset, with the lines that end before it and the characters before it in its line.
    counted: (usize, u32, u32),
    /// How many parts there are up to the last goal before any error, and where that goal ends.
    last_goal: Option<(usize, usize)>,
    /// Whether there is a command, which must not run if the file is going to be refused.
    has_command: bool,
    negations_defined: Vec<(Symbol, Span)>,
    /// Those that its clauses are for.
    pub modules: Vec<Module>,
    /// Whether a choice follows that goal, which may make `::` an operator of the program's own, or begin a module.
    has_early_choice: bool,
    /// Whether it begins inside a module.
    is_in_module: bool,
}

impl Program {
    #[inline]
    fn push(&mut self, clause: Clause, start: usize, is_grammar_rule: bool, text: &str) {
        if !matches!(self.parts.last(), Some(Part::Clauses { .. })) {
            self.parts.push(Part::Clauses { clauses: Vec::new(), starts: VecDeque::new() });
        }
        let Some(Part::Clauses { clauses, starts }) = self.parts.last_mut() else { return };
        if !clause.is_ground_fact() || text[start..].starts_with("evidence(") {
            let (from, ends, before) = self.counted;
            let passed = &text[from..start];
            let (before, last) = passed.rsplit_once('\n').map_or((before, passed), |(_, last)| (0, last));
            let ends = ends + passed.bytes().filter(|&byte| byte == b'\n').count() as u32;
            self.counted = (start, ends, before + last.chars().count() as u32);
            let position = Position { line: ends + 1, column: self.counted.2 + 1, is_grammar_rule };
            starts.push_back(Start { fact: clause.is_ground_fact().then_some(clause.head), position });
        }
        clauses.push(clause);
    }

    pub fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.parts
            .iter()
            .flat_map(|part| if let Part::Clauses { clauses, .. } = part { &clauses[..] } else { &[] })
    }

    fn read_statement(&mut self, language: &dyn Language, parser: &mut Parser, text: &str, dialect: Dialect) {
        let in_dialect =
            |error: SyntaxError| if dialect == Dialect::Prolog { error.for_prolog() } else { error };
        let start = parser.next_span().start;
        let statement = match language.read(parser, Medium::File).map_err(in_dialect) {
            Ok(Statement { meaning: Meaning::Clause { clause, .. }, span, .. })
                if self.is_in_module
                    && Choice::conditions(parser.terms, &clause).is_some()
                    && self.last_goal.is_none() =>
            {
                self.parts.push(Part::LeftOut(span));
                let error = SyntaxError::new(span, "a probabilistic choice cannot stand in a module");
                return self.errors.push(error.hint("put it in a file that has no :- module"));
            }
            Ok(statement) => statement,
            Err(error) if error.kind == ErrorKind::BuiltinHead && dialect == Dialect::Prolog => {
                let warning = SyntaxError::new(error.span, format!("{error}, and this one was left out"));
                return self.warnings.push(warning.hint("for a predicate of your own, choose another name"));
            }
            Err(error) => {
                self.parts.push(Part::LeftOut(Span::new(start, parser.position().max(start))));
                return self.errors.push(error);
            }
        };
        self.warnings.extend(statement.warnings);
        let mut may_bring_operators = false;
        match statement.meaning {
            Meaning::Clause { clause, bare } => {
                if bare && statement.ending == Ending::LineEnd {
                    self.missing_periods.push(Span::new(statement.span.end, statement.span.end));
                }
                self.has_early_choice |=
                    self.last_goal.is_some() && Choice::conditions(parser.terms, &clause).is_some();
                let is_grammar_rule = text[statement.span.start..statement.span.end].contains("-->");
                self.push(clause, statement.span.start, is_grammar_rule, text);
            }
            Meaning::Clauses(number, clauses) => {
                self.parts.extend(number.map(Part::Number));
                clauses.into_iter().for_each(|clause| self.push(clause, statement.span.start, false, text));
            }
            Meaning::Declare(Declared::Observed, goals) => match self.parts.last_mut() {
                Some(Part::Observe(earlier, spans)) => {
                    earlier.extend(goals);
                    spans.push(statement.span);
                }
                _ => self.parts.push(Part::Observe(goals, vec![statement.span])),
            },
            Meaning::Declare(kind, atoms) => self.parts.push(Part::Declare(kind, atoms)),
            Meaning::Command(command, action) => {
                may_bring_operators = command == "load" || dialect == Dialect::Prolog;
                self.has_command |= !may_bring_operators;
                self.parts.push(Part::Command(command, action, statement.span, Recorded::take(parser, text)));
            }
            Meaning::Directive(Ok(directive)) => {
                may_bring_operators = matches!(directive, Directive::Goal(_));
                self.parts.push(Part::Directive(directive, statement.span, Recorded::take(parser, text)));
            }
            Meaning::Directive(Err(error)) => {
                let error = in_dialect(error);
                self.warnings
                    .push(SyntaxError { message: format!("the directive was skipped: {error}"), ..error });
            }
            Meaning::Nothing => {}
        }
        if may_bring_operators && self.errors.is_empty() && !self.has_command && !self.has_early_choice {
            self.last_goal = Some((self.parts.len(), parser.position()));
        }
    }

    /// Gives each clause the module that it stands in.
    fn qualify(&mut self, terms: &mut Terms, mut scope: Scope, dialect: Dialect) {
        for part in &mut self.parts {
            match part {
                Part::Directive(Directive::Goal(query), ..) => scope.pass(terms, query.body()),
                Part::Clauses { clauses, starts } => {
                    let mut positions = std::mem::take(starts);
                    for clause in clauses {
                        let start = Start::take(&mut positions, clause);
                        let module = scope.qualify(terms, clause, dialect);
                        let fact = clause.is_ground_fact().then_some(clause.head);
                        let position = start.or(fact.is_none().then(Position::default));
                        starts.extend(position.map(|position| Start { fact, position }));
                        if module != Module::USER && !self.modules.contains(&module) {
                            self.modules.push(module);
                        }
                    }
                }
                _ => {}
            }
        }
    }

    /// Leaves all after the last goal before the first error to be read again, once that goal has run.
    fn postpone_errors(&mut self) {
        let Some((parts, end)) = self.last_goal.filter(|_| !self.errors.is_empty() || self.has_early_choice)
        else {
            return;
        };
        self.parts.truncate(parts);
        self.errors.clear();
        self.warnings.retain(|warning| warning.span.start < end);
        self.missing_periods.retain(|span| span.start < end);
        self.unread = Some(end);
    }

    pub fn warn(&mut self, host: &mut dyn Host, source: Source) {
        if let Some(&first) = self.missing_periods.first() {
            let clauses = counted(self.missing_periods.len(), "clause");
            let message = format!("the end of the line was taken for the missing period of {clauses}");
            host.show(&Outcome::Warning(Problem::new(message).at(source.place(first))));
        }
        let unshown = self.warnings.len().saturating_sub(MOST_ERRORS);
        for warning in self.warnings.drain(..).take(MOST_ERRORS) {
            host.show(&Outcome::Warning(Problem::syntax(warning, source)));
        }
        if unshown > 0 {
            host.show(&Outcome::notice(format!("… and {}", counted(unshown, "more warning"))));
        }
    }
}

impl Session {
    /// Reads from byte `position`, without the operators of the file that is being `replaced`.
    pub(super) fn read_program(
        &mut self,
        source: Source,
        dialect: Dialect,
        position: usize,
        replaced: Option<Origin>,
    ) -> Result<Program, Problem> {
        let mut read = |negations: &[(Symbol, Span)]| {
            let declared =
                self.kb.notation().filter(|&(_, origin)| Some(origin) != replaced).map(|made| made.0);
            self.terms
                .set_notation(declared.chain(negations.iter().map(|own| NotationChange::OwnNegation(own.0))));
            let program = self.read_statements(source, dialect, position);
            self.restore_notation();
            program
        };
        let mut program = read(&[])?;
        if dialect == Dialect::Prolog && !program.negations_defined.is_empty() {
            // A call may stand before the clauses, so the file is read again.
            let negations = std::mem::take(&mut program.negations_defined);
            program = read(&negations)?;
            for (name, span) in negations {
                let declaration =
                    Directive::Declarations(vec![Declaration::Notation(NotationChange::OwnNegation(name))]);
                program.parts.insert(0, Part::Directive(declaration, span, Recorded::default()));
                program.last_goal.iter_mut().for_each(|last| last.0 += 1);
                let message = format!(
                    "`{}` now means the clauses of this file, and not negation",
                    self.terms.text(name)
                );
                program.warnings.insert(0, SyntaxError::new(span, message).hint("\\+ still negates"));
            }
        }
        program.postpone_errors();
        Ok(program)
    }

    fn read_statements(
        &mut self,
        source: Source,
        dialect: Dialect,
        position: usize,
    ) -> Result<Program, Problem> {
        const BETWEEN_CHECKS: usize = 1 << 16;
        let budget = self.budget().untimed();
        let mut parser = Parser::at(source.text, position, &mut self.terms).in_dialect(dialect);
        let (mut program, mut count, mut checked) = (Program::default(), 0, position);
        program.is_in_module = self.files.modules.scope.module != Module::USER;
        while !parser.at_end() && program.errors.len() <= MOST_ERRORS && !program.has_early_choice {
            parser.quick_clauses(BETWEEN_CHECKS, |clause, start| {
                count += 1;
                program.push(clause, start, false, source.text);
            });
            if !parser.at_end() {
                count += 1;
                program.read_statement(self.language, &mut parser, source.text, dialect);
            }
            if parser.position() > checked + BETWEEN_CHECKS {
                checked = parser.position();
                let bytes =
                    if parser.terms.is_full() { usize::MAX } else { parser.terms.bytes() + count * 64 };
                budget.check(bytes).map_err(|stop| stopped(stop, source.name, budget.limits.memory))?;
            }
        }
        program.negations_defined = parser.negations_defined().to_vec();
        program.qualify(&mut self.terms, self.files.modules.scope, dialect);
        Ok(program)
    }
}
