//! Loading a file: all of it is read before any of it runs, and it is one change that is made whole or not at all.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::files::Open;
use super::run::MOST_ERRORS;
use super::script::Recorded;
use super::statement::{Action, Language, Meaning, Medium};
use super::{Session, disk};
use crate::analysis::lint::{self, Occasion};
use crate::host::{Bytes, Stop};
use crate::kb::{ClauseId, Origin};
use crate::logic::Clause;
use crate::outcome::{Done, Host, Outcome, Problem, counted, mistake_kind};
use crate::syntax::{Declared, Ending, ErrorKind, Parser, Source, Span, SyntaxError, abbreviate};

enum Part {
    Clauses(Vec<Clause>),
    Declare(Declared, Vec<Clause>),
    Command(&'static str, Action, Span, Recorded),
}

/// A file that has been read and has not yet run.
#[derive(Default)]
struct Program {
    parts: Vec<Part>,
    errors: Vec<SyntaxError>,
    /// Where a mistake occurs that gets only one warning.
    directives: Vec<Span>,
    missing_periods: Vec<Span>,
}

impl Program {
    #[inline]
    fn push(&mut self, clause: Clause) {
        match self.parts.last_mut() {
            Some(Part::Clauses(clauses)) => clauses.push(clause),
            _ => self.parts.push(Part::Clauses(vec![clause])),
        }
    }

    fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.parts.iter().flat_map(|part| if let Part::Clauses(clauses) = part { &clauses[..] } else { &[] })
    }

    fn read_statement(&mut self, language: &dyn Language, parser: &mut Parser, text: &str) {
        let statement = match language.read(parser, Medium::File) {
            Ok(statement) => statement,
            Err(error) => {
                let said = |earlier: &SyntaxError| earlier.kind == error.kind;
                if !(error.kind == ErrorKind::Probability && self.errors.iter().any(said)) {
                    self.errors.push(error);
                }
                return;
            }
        };
        match statement.meaning {
            Meaning::Clause { clause, bare } => {
                if bare && statement.ending == Ending::LineEnd {
                    self.missing_periods.push(Span::new(statement.span.end, statement.span.end));
                }
                self.push(clause);
            }
            Meaning::Declare(kind, atoms) => self.parts.push(Part::Declare(kind, atoms)),
            Meaning::Command(command, action) => {
                let recorded = Recorded::take(parser, text);
                self.parts.push(Part::Command(command, action, statement.span, recorded));
            }
            Meaning::Directive => self.directives.push(statement.span),
            Meaning::Nothing => {}
        }
    }

    fn warn(&self, host: &mut dyn Host, source: Source) {
        let mut warn = |spans: &[Span], message: String| {
            if let Some(&first) = spans.first() {
                host.show(&Outcome::Warning(Problem::new(message).at(source.place(first))));
            }
        };
        let skipped = counted(self.directives.len(), "Prolog directive");
        warn(&self.directives, format!("skipped {skipped}: ponens needs none"));
        let clauses = counted(self.missing_periods.len(), "clause");
        warn(
            &self.missing_periods,
            format!("the end of the line was taken for the missing period of {clauses}"),
        );
    }
}

impl Session {
    /// Loads a knowledge base, a script or a saved session.
    pub fn load(&mut self, host: &mut dyn Host, path: &Path) -> Done {
        self.files.check_cycle(path)?;
        let name = disk::shown(path);
        if matches!(disk::extension(path).as_str(), "csv" | "tsv") {
            let refusal = disk::cannot("load", path, "it is a table, not a knowledge base");
            return Err(refusal.hint(format!("type :import {name} as PREDICATE")));
        }
        if disk::extension(path) == "ron" {
            let bytes = self.files.disk.read(path, self.settings.limits.memory)?;
            return self.load_session(host, bytes, path);
        }
        let text = self.files.read_text(host, path, self.settings.limits.memory)?;
        let direct = !self.files.is_reading();
        let origin = self.files.register(path, direct);
        if direct {
            self.files.latest = Some(path.to_owned());
        }
        let source = Source::new(&name, &text);
        let mut program = self.read_program(source)?;
        if !program.errors.is_empty() {
            return Err(refuse(host, program.errors, source));
        }
        program.warn(host, source);
        self.as_one_change(host, format!(":load {}", disk::short(path)), |session, host| {
            session.replace_earlier(&mut program, origin);
            session.within(path, origin, |session| session.run_program(host, program, source, origin))
        })?;
        let ids = self.clauses_of(origin);
        host.show(&Outcome::notice(format!("loaded {} from {name}", counted(ids.len(), "clause"))));
        let findings = lint::quick_check(&self.kb, &self.terms, &ids, Occasion::Load);
        if let Some(first) = findings.iter().min_by_key(|finding| mistake_kind(finding)) {
            let others =
                if findings.len() > 1 { format!(", and {} more", findings.len() - 1) } else { "".into() };
            let gist = self.wording().gist(first);
            host.show(&Outcome::Warning(Problem::new(format!("{name}: {gist}{others}; see :check"))));
        }
        self.drop_stale_results(host);
        Ok(())
    }

    /// Runs `work` as the statements of the file at `path`.
    pub(super) fn within<T>(
        &mut self,
        path: &Path,
        origin: Origin,
        work: impl FnOnce(&mut Session) -> T,
    ) -> T {
        self.files.open.push(Open { path: path.to_owned(), origin });
        let result = work(self);
        self.files.open.pop();
        result
    }

    /// Tells the clauses and declarations of a text that has no commands: all of them, or none.
    pub fn tell_all(&mut self, host: &mut dyn Host, source: Source) -> Done {
        let mut program = self.read_program(source)?;
        let command = program.parts.iter().find_map(|part| match part {
            Part::Command(_, _, span, _) => {
                Some(SyntaxError::new(*span, "only clauses and declarations can be told"))
            }
            _ => None,
        });
        if let Some(error) = program.errors.drain(..).next().or(command) {
            return Err(Problem::syntax(error, source));
        }
        self.run_program(host, program, source, Origin::TYPED)
    }

    /// Runs `work`, which may commit many steps, as one step; or, if it fails, as none.
    pub(crate) fn as_one_change(
        &mut self,
        host: &mut dyn Host,
        label: String,
        work: impl FnOnce(&mut Session, &mut dyn Host) -> Done,
    ) -> Done {
        self.kb.commit(|| label.clone());
        let (floor, settings) = (self.kb.steps_done(), self.settings.clone());
        let done = self.guarding(|session| {
            session.floors.push(floor);
            let done = work(session, host);
            session.floors.pop();
            done.and_then(|()| session.commit(host, String::new))
        });
        if done.is_ok() {
            self.kb.merge_steps(floor, label);
        } else {
            self.kb.abandon_steps(&self.terms, floor);
            self.settings = settings;
        }
        done
    }

    fn read_program(&mut self, source: Source) -> Result<Program, Problem> {
        const BETWEEN_CHECKS: usize = 1 << 16;
        let budget = self.budget().untimed();
        let mut parser = Parser::new(source.text, &mut self.terms);
        let (mut program, mut count, mut checked) = (Program::default(), 0, 0);
        while !parser.at_end() && program.errors.len() <= MOST_ERRORS {
            parser.quick_clauses(BETWEEN_CHECKS, |clause| {
                count += 1;
                program.push(clause);
            });
            if !parser.at_end() {
                count += 1;
                program.read_statement(self.language, &mut parser, source.text);
            }
            if parser.position() > checked + BETWEEN_CHECKS {
                checked = parser.position();
                let bytes =
                    if parser.terms.is_full() { usize::MAX } else { parser.terms.bytes() + count * 64 };
                budget.check(bytes).map_err(|stop| stopped(stop, source.name, budget.limits.memory))?;
            }
        }
        Ok(program)
    }

    fn run_program(&mut self, host: &mut dyn Host, program: Program, source: Source, origin: Origin) -> Done {
        let undoes = program.parts.iter().any(|part| matches!(part, Part::Command("undo", ..)));
        for part in program.parts {
            match part {
                Part::Clauses(clauses) => {
                    self.kb.reserve(clauses.len());
                    for clause in clauses {
                        let id = self.kb.tell(&self.terms, clause, origin);
                        if undoes {
                            let number = self.kb.number(id);
                            self.kb.commit(|| format!("tell ({number})"));
                        }
                    }
                }
                Part::Declare(kind, atoms) => drop(self.declare(kind, atoms)),
                Part::Command(command, action, span, recorded) => {
                    self.drop_stale_results(host);
                    // A person needs to see which question each result answers.
                    if host.is_terminal()
                        && !host.is_json()
                        && !matches!(command, "constants" | "reply" | "load")
                    {
                        let text = abbreviate(&source.text[span.start..span.end], 400).into_owned();
                        host.show(&Outcome::Input { prompt: self.prompt(), text });
                    }
                    let succeeded = recorded.supply(host, |host| {
                        let place = || Some(Box::new(source.place(span)));
                        let done = action(self, host)
                            .map_err(|problem| Problem { place: problem.place.or_else(place), ..problem });
                        Session::report(host, done)
                    });
                    // Without what these bring in, the file would not be whole.
                    if !succeeded && matches!(command, "load" | "import") {
                        return Err(unloaded(host, format!("so nothing of {} was loaded", source.name)));
                    }
                    self.budget().untimed().check(0).map_err(|stop| stopped(stop, source.name, None))?;
                }
            }
            self.kb.commit(|| format!("a statement of {}", source.name));
            if self.has_quit || host.is_closed() {
                break;
            }
        }
        Ok(())
    }

    /// Retracts clauses that others will replace. Where they were the last, the others take their numbers.
    pub(crate) fn retract_for_replacement(&mut self, earlier: Vec<ClauseId>) {
        if let Some(first) = earlier.first().map(|&id| self.kb.number(id)) {
            self.kb.retract(&self.terms, earlier);
            self.kb.number_from(first);
        }
    }

    /// The present clauses that came from a file, or were saved to it.
    fn clauses_of(&self, origin: Origin) -> Vec<ClauseId> {
        let saved = self.files.known(origin).map_or(&[][..], |known| &known.saved);
        self.kb
            .clauses()
            .filter(|&id| self.kb.origin(id) == origin || saved.binary_search(&id).is_ok())
            .collect()
    }

    /// Removes what the file gave before. The clauses that it still begins with stay, and keep their numbers.
    fn replace_earlier(&mut self, program: &mut Program, origin: Origin) {
        self.note_reloaded(origin);
        let mut earlier = self.clauses_of(origin);
        if let Some(Part::Clauses(clauses)) =
            program.parts.iter_mut().find(|part| !matches!(part, Part::Declare(..)))
        {
            let same =
                earlier.iter().zip(&*clauses).take_while(|&(&id, new)| self.kb.clause(id) == new).count();
            earlier.drain(..same);
            clauses.drain(..same);
        }
        // A clause that was saved here from another loaded file stays that file's, unless it is about to be told again.
        let is_others = |id| {
            self.kb.origin(id) != origin
                && self.files.known(self.kb.origin(id)).is_some_and(|file| file.direct)
        };
        if earlier.iter().any(|&id| is_others(id)) {
            let coming: FxHashSet<_> = program.clauses().map(|clause| (clause.head, clause.body())).collect();
            earlier.retain(|&id| {
                !is_others(id) || coming.contains(&(self.kb.clause(id).head, self.kb.clause(id).body()))
            });
        }
        self.retract_for_replacement(earlier);
        let declared = self.kb.declarations().map(|(id, _)| id);
        let declared = declared.filter(|&id| self.kb.declaration_origin(id) == origin).collect();
        self.kb.undeclare(&self.terms, declared);
    }
}

fn refuse(host: &mut dyn Host, errors: Vec<SyntaxError>, source: Source) -> Problem {
    let count = match errors.len() {
        count if count > MOST_ERRORS => format!("more than {MOST_ERRORS} errors"),
        count => counted(count, "error"),
    };
    for error in errors.into_iter().take(MOST_ERRORS) {
        host.show(&Outcome::Error(Problem::syntax(error, source)));
    }
    unloaded(host, format!("{} has {count}, so nothing of it was loaded", source.name))
}

/// Sums up errors that have been shown.
fn unloaded(host: &mut dyn Host, summary: String) -> Problem {
    host.show(&Outcome::notice(&summary));
    Problem { reported: true, ..Problem::new(summary) }
}

/// The error for reading that was broken off.
pub(crate) fn stopped(stop: Stop, name: &str, memory: Option<Bytes>) -> Problem {
    match (stop, memory) {
        (Stop::Memory, Some(most)) => Problem::new(format!(
            "{name} does not fit the memory limit of {most}, so nothing of it was loaded"
        ))
        .hint("raise the limit with :set memory"),
        _ => Problem::new(format!("interrupted, so nothing of {name} was loaded")),
    }
}
