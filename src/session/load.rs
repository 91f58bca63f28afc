//! Loading a file, as one change that is made whole or not at all.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::directives::{Completion, Conditional, Directive};
use super::files::Open;
use super::modules::Importer;
use super::program::{Part, Program, Start};
use super::run::MOST_ERRORS;
use super::script::Recorded;
use super::{Session, assignments, disk};
use crate::analysis::lint::{self, Finding, Flaw, Occasion};
use crate::host::{Bytes, Stop};
use crate::kb::{ClauseId, Interface, Origin};
use crate::logic::Query;
use crate::outcome::{Done, Host, Outcome, Problem, counted, mistake_kind};
use crate::syntax::{Dialect, Source, Span, SyntaxError, abbreviate};

/// A file that is being run.
struct Loading<'a> {
    source: Source<'a>,
    dialect: Dialect,
    origin: Origin,
    /// The goals of `initialization/1`, which run once the file is whole.
    deferred: Vec<(Query, Span, Recorded)>,
    /// How many statements of a Prolog file were left out for their errors.
    skipped: usize,
    /// Each `:- if` that has not ended, the outermost first.
    open_conditionals: Vec<(Branch, Span)>,
}

/// Where a conditional stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Taken,
    /// No condition has held yet.
    Sought,
    /// Nothing more of it is loaded.
    Passed,
}

impl<'a> Loading<'a> {
    fn new(source: Source<'a>, dialect: Dialect, origin: Origin) -> Self {
        Loading { source, dialect, origin, deferred: Vec::new(), skipped: 0, open_conditionals: Vec::new() }
    }

    fn is_skipping(&self) -> bool {
        self.open_conditionals.last().is_some_and(|open| open.0 != Branch::Taken)
    }

    /// Shows what is wrong with a stretch of the file. As in Prolog, a few errors in a `.pl` file cost only their own
    /// clauses; any other file is refused.
    fn report(&mut self, host: &mut dyn Host, program: &mut Program) -> Done {
        let errors = std::mem::take(&mut program.errors);
        self.skipped += errors.len();
        if self.skipped > if self.dialect == Dialect::Prolog { MOST_ERRORS } else { 0 } {
            return Err(refuse(host, errors, self.skipped, self.source));
        }
        errors.into_iter().for_each(|error| host.show(&Outcome::Error(Problem::syntax(error, self.source))));
        program.warn(host, self.source);
        Ok(())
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
        self.load_section(host, path, &text, None)
    }

    /// Loads `text` as the file at `path`.
    pub(super) fn load_text(&mut self, host: &mut dyn Host, path: &Path, text: &str) -> Done {
        let direct = !self.files.is_reading();
        let origin = self.files.register(path, direct);
        if direct {
            self.files.latest = Some(path.to_owned());
        }
        self.in_own_scope(origin, text, |session, importer| {
            session.load_as(host, path, text, origin, importer)
        })
    }

    fn load_as(
        &mut self,
        host: &mut dyn Host,
        path: &Path,
        text: &str,
        origin: Origin,
        importer: &Importer,
    ) -> Done {
        let name = disk::shown(path);
        let source = Source::new(&name, text);
        self.kb.name_origin(origin, disk::short(path));
        let mut loading = Loading::new(source, disk::dialect(path), origin);
        let mut program = self.read_program(source, loading.dialect, 0, Some(origin))?;
        loading.report(host, &mut program)?;
        let label = format!(":load {}", disk::short(path));
        self.kb.commit(|| label.clone());
        let floor = self.kb.steps_done();
        self.as_one_change(host, label.clone(), |session, host| {
            session.replace_earlier(&mut program, origin);
            session.within(path, origin, |session| session.run_program(host, program, &mut loading))?;
            session.close_module(host, origin, importer);
            session.link(host);
            Ok(())
        })?;
        let ids = self.clauses_of(origin);
        let mut notice = format!("loaded {} from {name}", counted(ids.len(), "clause"));
        notice.extend(
            (loading.skipped > 0).then(|| format!(", and left out {} for the errors above", loading.skipped)),
        );
        host.show(&Outcome::notice(notice));
        self.files.note_loaded(origin);
        if self.files.follows_editor() {
            self.retract_superseded(host, origin);
            self.commit(host, String::new)?;
        }
        self.warn_of_mistakes(host, &name, &ids);
        self.drop_stale_results(host);
        self.guarding(|session| session.within(path, origin, |session| session.initialize(host, loading)));
        self.kb.merge_steps(floor.min(self.kb.steps_done()), label);
        Ok(())
    }

    /// A line for each of the first few likely mistakes in the clauses of a file.
    fn warn_of_mistakes(&self, host: &mut dyn Host, name: &str, ids: &[ClauseId]) {
        const MOST_SHOWN: usize = 5;
        let mut findings = lint::quick_check(&self.kb, &self.terms, ids, Occasion::Load);
        // In a cycle of modules, the one that exports it is not whole yet.
        findings.retain(
            |own| !matches!(*own, Finding::In(_, Flaw::Undefined { predicate, .. }) if self.is_exported(predicate)),
        );
        findings.sort_by_key(mistake_kind);
        let shown = findings.len().min(MOST_SHOWN);
        for (count, finding) in (1..).zip(&findings[..shown]) {
            let place =
                finding.clause().filter(|id| ids.contains(id)).and_then(|id| self.kb.file_and_position(id));
            let line = place.map_or(String::new(), |(_, start)| format!(":{}", start.line));
            let ending = match findings.len() - shown {
                _ if count < shown => String::new(),
                0 => "; see :check".to_owned(),
                more => format!(", and {more} more; see :check"),
            };
            let gist = self.wording().gist(finding);
            host.show(&Outcome::Warning(Problem::new(format!("{name}{line}: {gist}{ending}"))));
        }
    }

    fn initialize(&mut self, host: &mut dyn Host, loading: Loading) {
        for (query, span, recorded) in loading.deferred {
            let halted = recorded.supply(host, |host| self.run_directive(host, &query, loading.source, span));
            if halted || self.budget().untimed().check(0).is_err() {
                break;
            }
        }
    }

    /// Returns whether the goal called `halt`.
    fn run_directive(&mut self, host: &mut dyn Host, query: &Query, source: Source, span: Span) -> bool {
        match self.run_goal(host, query) {
            Completion::Succeeded => {}
            Completion::Halted => return true,
            Completion::Failed(problem) | Completion::Faulted(problem) => {
                warn_at(host, problem, source, span)
            }
        }
        false
    }

    fn run_conditional(
        &mut self,
        host: &mut dyn Host,
        conditional: Conditional,
        span: Span,
        loading: &mut Loading,
    ) {
        let source = loading.source;
        let (open, condition) = match conditional {
            Conditional::If(query) => (
                Some((if loading.is_skipping() { Branch::Passed } else { Branch::Sought }, span)),
                Some(query),
            ),
            Conditional::ElseIf(query) => (loading.open_conditionals.pop(), Some(query)),
            Conditional::End if loading.open_conditionals.pop().is_some() => return,
            Conditional::Else | Conditional::End => (loading.open_conditionals.pop(), None),
        };
        let Some((branch, start)) = open else {
            return warn_at(host, Problem::new("no :- if stands before this"), source, span);
        };
        let branch = match (branch, condition) {
            (Branch::Taken | Branch::Passed, _) => Branch::Passed,
            (Branch::Sought, None) => Branch::Taken,
            (Branch::Sought, Some(query)) => match self.run_goal(host, &query) {
                Completion::Succeeded => Branch::Taken,
                Completion::Failed(_) | Completion::Halted => Branch::Sought,
                Completion::Faulted(problem) => {
                    warn_at(host, problem, source, span);
                    Branch::Sought
                }
            },
        };
        loading.open_conditionals.push((branch, start));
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
        let mut program = self.read_program(source, Dialect::Textbook, 0, None)?;
        let command = program.parts.iter().find_map(|part| match part {
            Part::Command(_, _, span, _) => {
                Some(SyntaxError::new(*span, "only clauses and declarations can be told"))
            }
            _ => None,
        });
        if let Some(error) = program.errors.drain(..).next().or(command) {
            return Err(Problem::syntax(error, source));
        }
        let mut loading = Loading::new(source, Dialect::Textbook, Origin::TYPED);
        self.as_one_change(host, "tell".to_owned(), |session, host| {
            session.run_program(host, program, &mut loading)
        })?;
        self.initialize(host, loading);
        Ok(())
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
        self.restore_notation();
        done
    }

    fn run_program(&mut self, host: &mut dyn Host, mut program: Program, loading: &mut Loading) -> Done {
        loop {
            for &module in &program.modules {
                self.declare_of(module, Interface::Exists, loading.origin);
            }
            let has_ended = self.run_parts(host, program.parts, loading)?;
            let Some(position) = program.unread.filter(|_| !has_ended) else {
                if let Some(&(_, span)) = loading.open_conditionals.last().filter(|_| !has_ended) {
                    warn_at(host, Problem::new("this :- if has no :- endif"), loading.source, span);
                }
                return Ok(());
            };
            program = self.read_program(loading.source, loading.dialect, position, None)?;
            loading.report(host, &mut program)?;
        }
    }

    /// Returns whether one of them ended the file.
    fn run_parts(
        &mut self,
        host: &mut dyn Host,
        parts: Vec<Part>,
        loading: &mut Loading,
    ) -> Result<bool, Problem> {
        let Loading { source, origin, .. } = *loading;
        let undoes = parts.iter().any(|part| matches!(part, Part::Command("undo", ..)));
        for part in parts {
            match part {
                Part::Directive(Directive::Conditional(conditional), span, _) => {
                    self.run_conditional(host, conditional, span, loading)
                }
                _ if loading.is_skipping() => {}
                Part::Clauses { clauses, mut starts } => {
                    self.kb.reserve(clauses.len());
                    for clause in clauses {
                        let start = Start::take(&mut starts, &clause);
                        let id = self.kb.tell(&self.terms, clause, origin);
                        start.into_iter().for_each(|start| self.kb.set_position(id, start));
                        if undoes {
                            let number = self.kb.number(id);
                            self.kb.commit(|| format!("tell ({number})"));
                        }
                    }
                }
                Part::Directive(Directive::Declarations(declarations), ..) => {
                    let module = self.files.modules.scope.module;
                    self.make_declarations(
                        declarations.into_iter().map(|made| made.within(module)).collect(),
                        origin,
                    )
                }
                Part::Directive(Directive::Initialization(query), span, recorded) => {
                    loading.deferred.push((query, span, recorded));
                }
                Part::Directive(Directive::Goal(query), span, recorded) => {
                    let warnings =
                        self.enter_scope(query.body(), origin).map_err(|own| own.at(source.place(span)))?;
                    warnings.into_iter().for_each(|warning| warn_at(host, warning, source, span));
                    let halted = recorded.supply(host, |host| self.run_directive(host, &query, source, span));
                    self.budget().untimed().check(0).map_err(|stop| stopped(stop, source.name, None))?;
                    if halted {
                        loading.deferred.clear();
                        return Ok(true);
                    }
                }
                Part::Number(number) => {
                    self.kb.number_from(number);
                    continue;
                }
                Part::LeftOut(span) => self.leave_out(source, span, origin),
                Part::Declare(kind, atoms) => drop(self.declare(kind, atoms)),
                Part::Observe(goals, spans) => {
                    self.observe(host, goals).map_err(|(at, problem)| Problem {
                        place: problem.place.or_else(|| Some(Box::new(source.place(spans[at])))),
                        ..problem
                    })?;
                }
                Part::Command(command, action, span, recorded) => {
                    self.drop_stale_results(host);
                    // A person needs to see which question each result answers.
                    if host.is_terminal()
                        && !host.is_json()
                        && !matches!(command, "constants" | "reply" | "load")
                        && !assignments::COMMANDS.contains(&command)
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
                loading.deferred.clear();
                return Ok(true);
            }
        }
        Ok(false)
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
        let matters = |part: &&mut Part| match part {
            Part::Directive(directive, ..) => !directive.ignores_clauses(&self.terms),
            part => !matches!(part, Part::Declare(..) | Part::LeftOut(_)),
        };
        if let Some(Part::Clauses { clauses, starts }) = program.parts.iter_mut().find(matters) {
            let same =
                earlier.iter().zip(&*clauses).take_while(|&(&id, new)| self.kb.written(id) == new).count();
            for (id, clause) in earlier.drain(..same).zip(clauses.drain(..same)) {
                if let Some(start) = Start::take(starts, &clause)
                    && self.kb.origin(id) == origin
                {
                    self.kb.set_position(id, start);
                }
            }
        }
        // A clause that was saved here from another loaded file stays that file's, unless it is about to be told again.
        let is_others = |id| {
            self.kb.origin(id) != origin
                && self.files.known(self.kb.origin(id)).is_some_and(|file| file.direct)
        };
        if earlier.iter().any(|&id| is_others(id)) {
            let coming: FxHashSet<_> = program.clauses().map(|clause| (clause.head, clause.body())).collect();
            earlier.retain(|&id| {
                !is_others(id) || coming.contains(&(self.kb.written(id).head, self.kb.written(id).body()))
            });
        }
        self.retract_for_replacement(earlier);
        self.kb.undeclare(&self.terms, self.declarations_from(origin));
    }
}

fn warn_at(host: &mut dyn Host, mut problem: Problem, source: Source, span: Span) {
    // The clause that threw is cited, and so is its place.
    if let Some(place) = problem.place.take() {
        problem = problem.detail(format!("at {}:{}", place.file, place.line));
    }
    host.show(&Outcome::Warning(problem.at(source.place(span))));
}

fn refuse(host: &mut dyn Host, errors: Vec<SyntaxError>, count: usize, source: Source) -> Problem {
    let count = match count {
        count if count > MOST_ERRORS => format!("more than {MOST_ERRORS} errors"),
        count => counted(count, "error"),
    };
    for error in errors.into_iter().take(MOST_ERRORS) {
        host.show(&Outcome::Error(Problem::syntax(error, source)));
    }
    unloaded(host, format!("{} has {count}, so nothing of it was loaded", source.name))
}

/// Sums up errors that have been shown.
pub(super) fn unloaded(host: &mut dyn Host, summary: String) -> Problem {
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
