//! The program in a student's work: which clauses answer a `define`, and which others they may call.
//!
//! Of its directives, only declarations count. Its queries and commands are never run.

use rustc_hash::{FxHashMap, FxHashSet};

use super::submission::Place;
use super::{Assignment, Passage, at, comments, part_of};
use crate::analysis::ProgramAnalysis;
use crate::analysis::calls::{called, reached};
use crate::exercises::notation::{self, Line};
use crate::kb::{Declaration, KnowledgeBase, Origin, Property, predicate_declarations};
use crate::logic::{Clause, Functor, Term, Terms, conjuncts};
use crate::outcome::{MarkStatus, QuestionMark};
use crate::syntax::lexer::{self, Kind, Token};
use crate::syntax::{Dialect, Opening, Parsed, Parser, Printer};

/// What one passage holds.
struct Listing<'a> {
    passage: &'a Passage,
    clauses: Vec<(Functor, Clause)>,
    declarations: Vec<Declaration>,
    errors: Vec<Unreadable<'a>>,
    /// A directive that would have stored something for the clauses to use.
    preparation: Option<&'a Line>,
    has_prose: bool,
}

/// A statement with a syntax error.
struct Unreadable<'a> {
    line: &'a Line,
    message: String,
    /// The predicates that its lines seem to define, in lower case.
    names: Vec<String>,
}

/// Whether a line is several words with none of the marks of a clause.
fn is_prose(terms: &Terms, line: &str) -> bool {
    let is_word = |token: &Token| {
        matches!(token.kind, Kind::Word | Kind::Variable) && !terms.operators.is_declared(token.source(line))
    };
    let is_heading = line.starts_with('#') || line.trim_end().ends_with(':');
    let has_marks = [":-", "<-", "←", "-->", "(", "="].iter().any(|mark| line.contains(mark));
    !has_marks && (is_heading || lexer::tokens(line).take_while(is_word).count() > 1)
}

/// The name, in lower case, of what a line may define.
pub fn defined_by(line: &str) -> Option<String> {
    let tokens: Vec<Token> = lexer::tokens(line).take(8).collect();
    let name = tokens.iter().position(|token| matches!(token.kind, Kind::Word | Kind::Variable))?;
    let is_head = |next: &Token| {
        matches!(next.kind, Kind::Punctuation('(') | Kind::Period)
            || matches!(&*next.spelling(line), ":-" | "<-" | "-->")
    };
    tokens.get(name + 1).is_some_and(is_head).then(|| tokens[name].spelling(line).to_lowercase())
}

impl<'a> Listing<'a> {
    fn read(terms: &mut Terms, passage: &'a Passage) -> Listing<'a> {
        let code =
            |line: &Line| match line.text.trim().strip_prefix('`').and_then(|rest| rest.strip_suffix('`')) {
                _ if notation::is_fence(&line.text) => String::new(),
                span => span.unwrap_or(&line.text).to_owned(),
            };
        let lines: Vec<String> = passage.lines.iter().map(code).collect();
        let ends: Vec<usize> = lines
            .iter()
            .scan(0, |end, line| Some(*end + line.len() + 1).inspect(|&own| *end = own))
            .collect();
        let (text, line_at) =
            (lines.join("\n"), |offset| ends.partition_point(|&end| end <= offset).min(lines.len() - 1));
        let (clauses, declarations, errors, preparation, has_prose) = Default::default();
        let mut listing = Listing { passage, clauses, declarations, errors, preparation, has_prose };
        let mut parser = Parser::new(&text, terms).in_dialect(passage.dialect);
        while !parser.at_end() {
            let start = parser.next_span().start;
            let (first, end) = (line_at(start), ends[line_at(start)].min(text.len()));
            if is_prose(parser.terms, &text[start..end]) {
                listing.has_prose = true;
                parser.skip_to(end);
            } else if let Err(error) = listing.read_statement(&mut parser, &passage.lines[first]) {
                parser.recover();
                let last = line_at(parser.position().saturating_sub(1).max(start));
                let later =
                    lines[first + 1..=last].iter().filter(|line| !line.starts_with(char::is_whitespace));
                let names =
                    [&text[start..end]].into_iter().chain(later.map(String::as_str)).filter_map(defined_by);
                let line = &passage.lines[line_at(error.span.start)];
                listing.errors.push(Unreadable { line, message: error.message, names: names.collect() });
            }
        }
        listing
    }

    fn read_statement(&mut self, parser: &mut Parser, line: &'a Line) -> Parsed<()> {
        match parser.opening()? {
            Opening::Bare | Opening::Tell => {
                let (clause, _) = parser.clause()?;
                parser.finish()?;
                self.clauses.extend(parser.terms.functor(clause.head).map(|functor| (functor, clause)));
            }
            Opening::Directive if let Ok(Ok(directive)) = parser.directive() => {
                // After a faulty `op/3`, the clauses that need the operator cannot be read.
                let _ = parser.obey(directive.term);
                parser.finish()?;
                self.declare(parser.terms, directive.term, line);
            }
            _ => parser.recover(),
        }
        Ok(())
    }

    fn declare(&mut self, terms: &mut Terms, directive: Term, line: &'a Line) {
        for goal in conjuncts(terms, directive) {
            // `dynamic([a/1, b/2])` declares each of them, and `table a/1 as subsumptive` has the same answers.
            let (Some(functor), &[mut subject]) = (terms.functor(goal), terms.arguments(goal)) else {
                continue;
            };
            if terms.functor(subject).is_some_and(|own| own.arity == 2 && terms.text(own.name) == "as") {
                subject = terms.arguments(subject)[0];
            }
            for item in super::smaller_queries::items_of(terms, subject).unwrap_or(vec![subject]) {
                let single = terms.compound(functor.name, &[item]);
                self.declarations.extend(predicate_declarations(terms, single).unwrap_or_default());
            }
        }
        terms.walk(&[directive], |part| {
            let name = terms.functor(part).map_or("", |functor| terms.text(functor.name));
            if matches!(name, "assert" | "asserta" | "assertz" | "nb_setval" | "consult" | "ensure_loaded") {
                self.preparation.get_or_insert(line);
            }
            true
        });
    }

    fn clauses_for(&self, functor: Functor) -> impl Iterator<Item = &Clause> {
        self.clauses.iter().filter(move |own| own.0 == functor).map(|own| &own.1)
    }

    fn defines(&self, functor: Functor) -> bool {
        self.clauses_for(functor).next().is_some()
    }

    fn has_same_clauses(&self, other: &Listing, functor: Functor) -> bool {
        self.clauses_for(functor).map(Clause::atoms).eq(other.clauses_for(functor).map(Clause::atoms))
    }
}

impl Unreadable<'_> {
    fn mark(&self) -> QuestionMark {
        at(self.line, MarkStatus::SetAside.because(format!("it cannot be read: {}", self.message)))
    }
}

/// The given clauses with a student's, which take the place of any given rules for the same predicates.
pub struct Program {
    pub kb: KnowledgeBase,
    /// The student's.
    pub clauses: Vec<Clause>,
    pub predicates: FxHashSet<Functor>,
}

impl Program {
    pub fn is_pure(&self, terms: &Terms, functor: Functor) -> bool {
        !ProgramAnalysis::of_predicates(&self.kb, terms, [functor]).whole.procedural
    }
}

/// The listings that are taken for an answer, by their places among all.
pub struct Reading(Vec<usize>);

/// All of a student's passages that may hold clauses.
pub struct Listings<'a>(Vec<Listing<'a>>);

impl<'a> Listings<'a> {
    /// The operators that they declare stay in force in `terms`.
    pub fn read(assignment: &Assignment, terms: &mut Terms, passages: &'a [Passage]) -> Listings<'a> {
        let is_code = |passage: &&Passage| {
            passage.dialect == Dialect::Prolog
                || passage.place.question().is_none_or(|place| assignment.defined_at(place).is_some())
        };
        Listings(passages.iter().filter(is_code).map(|passage| Listing::read(terms, passage)).collect())
    }

    /// The ways to read the definition of `functor`, for the question at `place`: the clauses under its heading, or else
    /// wherever they stand; and then all that their file has, as Prolog would load it.
    pub fn readings(
        &self,
        assignment: &Assignment,
        terms: &Terms,
        place: usize,
        functor: Functor,
    ) -> Result<Vec<Reading>, Box<QuestionMark>> {
        // Another section may ask for a predicate of the same name.
        let is_for_another =
            |own: usize| own != place && assignment.defined_at(own) == assignment.defined_at(place);
        let is_candidate = |&at: &usize| {
            self.0[at].defines(functor) && !self.0[at].passage.place.question().is_some_and(is_for_another)
        };
        let candidates: Vec<usize> = (0..self.0.len()).filter(is_candidate).collect();
        let in_file_of = |first: usize| {
            let mut all = candidates.clone();
            all.retain(|&at| self.0[at].passage.file == self.0[first].passage.file);
            all.dedup_by(|&mut later, &mut earlier| {
                self.0[later].has_same_clauses(&self.0[earlier], functor)
            });
            all
        };
        let mut own = candidates.clone();
        own.retain(|&at| self.0[at].passage.place.question() == Some(place));
        let is_headed = !own.is_empty();
        if !is_headed {
            own.clone_from(&candidates);
            own.dedup_by_key(|&mut at| &self.0[at].passage.file);
        }
        own.dedup_by(|&mut later, &mut earlier| self.0[later].has_same_clauses(&self.0[earlier], functor));
        match own[..] {
            [] => Err(Box::new(self.without_clauses(assignment, terms, place, functor))),
            [only] if is_headed && in_file_of(only).len() > 1 => {
                Ok(vec![Reading(vec![only]), Reading(in_file_of(only))])
            }
            [only] if is_headed => Ok(vec![Reading(vec![only])]),
            [only] => Ok(vec![Reading(in_file_of(only))]),
            [first, second, ..] => Err(Box::new(
                MarkStatus::SetAside.because(self.0[first].passage.twice(self.0[second].passage)),
            )),
        }
    }

    /// The mark where no clause defines `functor`.
    fn without_clauses(
        &self,
        assignment: &Assignment,
        terms: &Terms,
        place: usize,
        functor: Functor,
    ) -> QuestionMark {
        let name = terms.text(functor.name).to_lowercase();
        let is_own = |listing: &&Listing| match listing.passage.place {
            Place::Headed(own) => own == place,
            // A file's name does not overrule its clauses.
            Place::Named(own) => {
                own == place
                    && (listing.clauses.is_empty() || self.stray(assignment, terms, listing).is_some())
            }
            Place::Unheaded(_) => false,
        };
        let own = || self.0.iter().filter(is_own);
        let named =
            self.0.iter().flat_map(|listing| &listing.errors).filter(|error| error.names.contains(&name));
        let comment = own().flat_map(|listing| comments::within(&listing.passage.lines)).next();
        if let Some(error) = named.chain(own().flat_map(|listing| &listing.errors)).next() {
            error.mark()
        } else if own().any(|listing| comments::has_code(&listing.passage.lines)) {
            MarkStatus::Wrong
                .because(format!("it has no clause for {}", Printer::new(terms).predicate(functor)))
        } else if let Some(line) = comment {
            at(&line, MarkStatus::SetAside.because("it has comments, and no clause"))
        } else if let Some(stray) = self.0.iter().find_map(|listing| self.stray(assignment, terms, listing)) {
            let [name, stray] = [functor, stray].map(|own| Printer::new(terms).predicate(own));
            MarkStatus::SetAside.because(format!("no clause defines {name}, but {stray} may be meant for it"))
        } else {
            MarkStatus::Blank.because("there is no answer")
        }
    }

    /// A predicate of `listing` that is neither asked for nor given, and that no other calls.
    fn stray(&self, assignment: &Assignment, terms: &Terms, listing: &Listing) -> Option<Functor> {
        let (kb, mut accounted) = (KnowledgeBase::default(), FxHashSet::default());
        for (head, clause) in self.0.iter().flat_map(|listing| &listing.clauses) {
            accounted.extend(called(&kb, terms, clause.body()).into_iter().filter(|used| used != head));
        }
        let is_stray =
            |&own: &Functor| accounted.insert(own) && !assignment.knows(&Printer::new(terms).predicate(own));
        listing.clauses.iter().map(|own| own.0).find(is_stray)
    }

    /// Whether `passage` holds nothing but clauses that belong to the definitions asked for.
    pub fn is_only_definitions(&self, assignment: &Assignment, terms: &Terms, passage: &Passage) -> bool {
        self.0.iter().filter(|listing| std::ptr::eq(listing.passage, passage)).all(|listing| {
            let is_asked =
                |own: &(Functor, Clause)| assignment.asks_for(&Printer::new(terms).predicate(own.0));
            listing.clauses.iter().any(is_asked)
                && listing.errors.is_empty()
                && !listing.has_prose
                && self.stray(assignment, terms, listing).is_none()
        })
    }

    /// The clauses of `reading`, and those elsewhere in the work for any other predicate that is not given.
    pub fn program(
        &self,
        terms: &Terms,
        given: &KnowledgeBase,
        relations: &[Functor],
        reading: &Reading,
    ) -> Program {
        let file = reading.0.first().map(|&first| &self.0[first].passage.file);
        let mut order: Vec<usize> = (0..self.0.len()).collect();
        order.sort_by_key(|at| (!reading.0.contains(at), Some(&self.0[*at].passage.file) != file));
        let (mut clauses, mut definers) = (Vec::new(), FxHashMap::default());
        for &at in &order {
            let is_main = reading.0.contains(&at);
            for &(functor, ref clause) in &self.0[at].clauses {
                let is_given = given.own_definition(functor).is_some_and(|own| !own.clauses().is_empty());
                let is_taken = match relations.contains(&functor) {
                    // Facts for a given relation are the student's copy of the data, or data to try the program on.
                    true => is_main && !clause.is_ground_fact(),
                    false => is_main || !is_given && definers.get(&functor).is_none_or(|&own| own == at),
                };
                if is_taken {
                    definers.entry(functor).or_insert(at);
                    clauses.push(clause.clone());
                }
            }
        }
        let mut kb = part_of(given, terms, |functor, _| {
            !definers.contains_key(&functor) || relations.contains(&functor)
        });
        for clause in &clauses {
            kb.tell(terms, clause.clone(), Origin::TYPED);
        }
        // Prolog would throw at a call of a relation that happens to have no facts.
        let empty = relations.iter().filter(|&&functor| given.definition(functor).is_none());
        let mut declarations: Vec<Declaration> =
            empty.map(|&own| Declaration::Predicate(own, Property::Dynamic)).collect();
        for (at, listing) in self.0.iter().enumerate() {
            // Where two answers each have a predicate of one name, each keeps its own declarations.
            let applies = |declaration: &&Declaration| {
                !listing.clauses.iter().any(|own| declaration.is_about(own.0))
                    || definers.iter().any(|(&own, &definer)| definer == at && declaration.is_about(own))
            };
            declarations.extend(listing.declarations.iter().filter(applies).cloned());
        }
        for declaration in declarations {
            kb.declare_once(terms, declaration, Origin::TYPED);
        }
        Program { kb, clauses, predicates: definers.into_keys().collect() }
    }

    /// Why a person must look at a `program` that would have this `status`: some of it was not read, or not run.
    pub fn doubt(
        &self,
        terms: &Terms,
        program: &Program,
        functor: Functor,
        reading: &Reading,
        status: MarkStatus,
    ) -> Option<QuestionMark> {
        let needed = reached(&program.kb, terms, [functor]);
        let is_wrong = status == MarkStatus::Wrong;
        for (place, listing) in self.0.iter().enumerate() {
            let is_main = reading.0.contains(&place);
            let bears_on = |name: &String| {
                let is_settled = |own: Functor| reading.0.iter().any(|&main| self.0[main].defines(own));
                needed.iter().any(|&own| {
                    terms.text(own.name).to_lowercase() == *name && (is_main || is_wrong && !is_settled(own))
                })
            };
            let matters = |error: &&Unreadable| {
                error.names.iter().any(bears_on) || error.names.is_empty() && is_main && is_wrong
            };
            if let Some(error) = listing.errors.iter().find(matters) {
                return Some(error.mark());
            }
        }
        let line = self.0.iter().find_map(|listing| listing.preparation).filter(|_| is_wrong)?;
        Some(at(
            line,
            MarkStatus::SetAside.because("it fails a test, but may need this directive, which is not run"),
        ))
    }
}

impl Assignment {
    /// The predicate that the question at `place` asks for, as `name/arity`.
    pub(super) fn defined_at(&self, place: usize) -> Option<&str> {
        match &self.questions().nth(place)?.1.standard {
            super::section::Standard::Definition(definition) => Some(&definition.name),
            _ => None,
        }
    }

    fn asks_for(&self, predicate: &str) -> bool {
        (0..self.questions().count()).any(|place| self.defined_at(place) == Some(predicate))
    }

    /// Whether `predicate` is asked for or given.
    fn knows(&self, predicate: &str) -> bool {
        let gives = |section: &super::Section| {
            section
                .given
                .predicates()
                .any(|own| Printer::new(&section.terms).predicate(own.functor) == predicate)
        };
        self.asks_for(predicate) || self.sections.iter().any(gives)
    }
}
