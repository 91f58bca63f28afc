//! Likely mistakes in clauses, put into words.

use super::{Cited, MistakeKind, Problem, Wording};
use crate::analysis::Cycle;
use crate::analysis::lint::{Dead, Finding, Foreign};
use crate::kb::ClauseId;
use crate::logic::{Functor, Polarity, Term, Variable};
use crate::syntax::Printer;

/// How many variables, clauses or predicates one finding names.
const MOST_NAMED: usize = 6;

pub fn mistake_kind(finding: &Finding) -> MistakeKind {
    match finding {
        Finding::FalseArrow { .. } | Finding::FalseComparison { .. } => MistakeKind::Notation,
        Finding::Foreign { .. } => MistakeKind::Prolog,
        Finding::Undefined { .. } => MistakeKind::Undefined,
        Finding::Singletons { .. } => MistakeKind::Singleton,
        Finding::Unbound { .. } => MistakeKind::Unbound,
        Finding::Arities { .. } => MistakeKind::Arities,
        Finding::NeverFires { .. } => MistakeKind::NeverFires,
        Finding::Duplicate { .. } => MistakeKind::Duplicate,
        Finding::NegativeCycle(_) => MistakeKind::NegativeCycle,
        Finding::LeftRecursion { .. } => MistakeKind::LeftRecursion,
        Finding::Endless { .. } => MistakeKind::EndlessRecursion,
    }
}

/// `a`, `a and b`, `a, b and c`; a long list ends in a count.
fn listed(items: impl ExactSizeIterator<Item = String>, word: &str) -> String {
    let more = items.len().saturating_sub(MOST_NAMED);
    let mut items: Vec<String> = items.take(MOST_NAMED).collect();
    let last = if more > 0 { format!("{more} more") } else { items.pop().unwrap_or_default() };
    if items.is_empty() { last } else { format!("{} {word} {last}", items.join(", ")) }
}

impl Wording<'_> {
    /// A finding in a few words.
    pub fn gist(&self, finding: &Finding) -> String {
        let name = |&predicate| Printer::new(self.terms).predicate(predicate);
        match finding {
            Finding::FalseArrow { .. } => "`<=` where <- may be meant".into(),
            Finding::FalseComparison { .. } => "`<=` where =< may be meant".into(),
            Finding::Foreign { predicate, .. } => format!("Prolog's {}", name(predicate)),
            Finding::Undefined { predicate, .. } => format!("undefined {}", name(predicate)),
            Finding::Singletons { clause, variables } if let Some(&(variable, _)) = variables.first() => {
                format!("singleton variable {}", self.variable_of(*clause, variable))
            }
            Finding::Unbound { clause, variable, .. } => {
                format!("unbound variable {}", self.variable_of(*clause, *variable))
            }
            Finding::Arities { predicate, other, .. } => {
                format!("both {} and {}", name(other), name(predicate))
            }
            Finding::Duplicate { .. } => "a duplicate clause".into(),
            _ => mistake_kind(finding).plural().into(),
        }
    }

    fn part_of(&self, clause: ClauseId, part: Term) -> String {
        Printer::new(self.terms).named(self.kb.clause(clause).names()).goal(part)
    }

    fn variable_of(&self, clause: ClauseId, variable: Variable) -> String {
        self.part_of(clause, Term::variable(variable))
    }

    fn about(&self, clause: ClauseId, message: impl Into<String>) -> Problem {
        Problem::new(message).detail(Cited::new(self.kb, self.terms, clause))
    }

    /// `did you mean boss/1?`, where there are any near predicates.
    pub fn did_you_mean(&self, near: &[Functor]) -> Option<String> {
        let names = near.iter().map(|&predicate| Printer::new(self.terms).predicate(predicate));
        (!near.is_empty()).then(|| format!("did you mean {}?", listed(names, "or")))
    }

    pub fn describe(&self, finding: &Finding) -> Problem {
        let name = |predicate| Printer::new(self.terms).predicate(predicate);
        match *finding {
            Finding::FalseArrow { clause } => self
                .about(clause, "`<=` is not the arrow, so this is a fact about `<=`, not a rule")
                .hint("write head <- body, unless this is data for a meta-interpreter"),
            Finding::FalseComparison { clause } => self
                .about(clause, "`<=` is not a comparison, and it has no clauses")
                .hint("\"at most\" is written =<"),
            Finding::Foreign { clause, predicate, kind } => {
                let (message, hint) = foreign(kind);
                self.about(clause, format!("{} {message}", name(predicate))).hint(hint)
            }
            Finding::Undefined { clause, predicate, ref near } => {
                let ending =
                    self.did_you_mean(near).map_or(", so it is false".into(), |text| format!("; {text}"));
                self.about(clause, format!("{} is undefined: it has no clauses{ending}", name(predicate)))
            }
            Finding::Singletons { clause, ref variables } => self.singletons(clause, variables),
            Finding::Unbound { clause, goal, variable } => {
                let (variable, goal) = (self.variable_of(clause, variable), self.part_of(clause, goal));
                let problem = self.about(clause, format!("{goal} waits for {variable}, which nothing binds"));
                let none = if goal.starts_with('~') { ", or write _ for \"there is none\"" } else { "" };
                problem.hint(format!("add an atom that gives {variable} a value{none}"))
            }
            Finding::Arities { clause, predicate, other } => {
                let (name, before, now) =
                    (name(Functor { arity: 0, ..predicate }), other.arity, predicate.arity);
                self.about(clause, format!("{name} has two arities, and {name}/{before} and {name}/{now} are different predicates"))
            }
            Finding::NeverFires { clause, goal, cause } => {
                let goal = self.part_of(clause, goal);
                let cause = match cause {
                    Dead::Undefined => format!("{goal} has no clauses"),
                    Dead::NoHeadMatches => format!("no clause matches {goal}"),
                    Dead::NoClauseFires => format!("no clause for {goal} can fire first"),
                    Dead::FalseTest => format!("{goal} is always false"),
                };
                self.about(clause, format!("clause {} can never fire: {cause}", self.kb.number(clause)))
            }
            Finding::Duplicate { clause, original } => {
                let (number, original) = (self.kb.number(clause), self.kb.number(original));
                self.about(clause, format!("clause {number} is a duplicate of clause {original}"))
            }
            Finding::NegativeCycle(ref cycle) => self.negative_cycle(cycle),
            Finding::Endless { clause } => {
                self.about(clause, "endless recursion: this clause can make new numbers for ever").hint(
                    "a search for all its answers ends only at a limit; add a test that bounds the numbers",
                )
            }
            Finding::LeftRecursion { ref clauses, is_unbounded } => {
                let problem =
                    Problem::new("left recursion: plain depth-first search, as in Prolog, may loop here");
                let cited = clauses.iter().take(MOST_NAMED).map(|&id| Cited::new(self.kb, self.terms, id));
                cited.fold(problem, Problem::detail).hint(match is_unbounded {
true => "it also makes new numbers or terms; unless a test bounds them, every engine may run to a limit",
false => "the default engine copes; for :engine sld, begin the body with an atom that is not recursive", })
            }
        }
    }

    fn singletons(&self, clause: ClauseId, variables: &[(Variable, Option<Variable>)]) -> Problem {
        let name = |variable| self.variable_of(clause, variable);
        let names = listed(variables.iter().map(|&(variable, _)| name(variable)), "and");
        let (noun, verb) = if variables.len() == 1 { ("variable", "occurs") } else { ("variables", "occur") };
        let advice = match variables.iter().find_map(|&(variable, near)| Some((variable, near?))) {
            Some((variable, near)) => {
                format!("are {} and {} meant to be the same?", name(variable), name(near))
            }
            None => "write _ if any value will do".into(),
        };
        self.about(clause, format!("singleton {noun} {names} {verb} only once; {advice}"))
    }

    fn negative_cycle(&self, Cycle(links): &Cycle) -> Problem {
        let name = |predicate| Printer::new(self.terms).predicate(predicate);
        let first = links.first().map(|link| name(link.0)).unwrap_or_default();
        let mut chain = first.clone();
        for (&(_, polarity), &(next, _)) in
            links.iter().zip(links.iter().cycle().skip(1)).take(2 * MOST_NAMED)
        {
            chain += &format!(" ← {}{}", if polarity == Polarity::Negative { "~" } else { "" }, name(next));
        }
        chain += if links.len() > 2 * MOST_NAMED { " ← …" } else { "" };
        Problem::new(format!("negative cycle: {first} depends on its own negation"))
            .detail(chain)
            .hint("bottom-up refuses this, and a query that meets the loop is unknown")
    }
}

fn foreign(kind: Foreign) -> (&'static str, &'static str) {
    const EFFECT: &str = "is run by Prolog for its effect, and there are no side effects here";
    const LACKING: &str = "is built into Prolog, but not into ponens, and it has no clauses";
    match kind {
        Foreign::InputOutput => (EFFECT, "leave it out: ask shows the values, and askable puts questions"),
        Foreign::Update => (EFFECT, "only tell and :retract change the knowledge base"),
        Foreign::Gathering => {
            (LACKING, "ask lists all answers and :count counts them; ~p(_) says there is none")
        }
        Foreign::Extralogical => (LACKING, "it has no meaning in logic; say what you need with =, \\= and ~"),
        Foreign::Library => (LACKING, "there is no library: tell its clauses"),
    }
}
