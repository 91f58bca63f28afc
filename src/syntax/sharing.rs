//! Clauses as text that is sure to read back, whatever a program has asserted.
//!
//! Sharing can make a term exponentially longer in writing than in memory, and a term can nest deeper than the parser
//! allows. Such a clause names its subterms in equations that open its body, which keeps its meaning:
//!
//! ```text
//! /* shared: 2 */ p(Part2) ← Part1 = f(a, a) ∧ Part2 = f(Part1, Part1).
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::parser::MAX_NESTING;
use super::{Dialect, Opening, Parser, Printer, can_head_clause};
use crate::logic::{
    Choice, Clause, Fold, Functor, MOST_BODY_PARTS, Symbol, Term, Terms, View, body_parts, conjuncts,
    is_control, symbol,
};

const MARK: &str = "/* shared: ";
/// Text up to this long is written out, however much of it is repeated.
const SHORT: usize = 1 << 16;
/// A repeated subterm gets a name if its text is about this long.
const WORTH_NAMING: usize = 200;

/// Stands before a clause that would otherwise be taken for a slip, such as `-a` or `p :- a ^ b`, or be read otherwise.
/// The statement after it is read in [`Dialect::Stored`].
pub(super) const VERBATIM: &str = "/* verbatim */ ";

/// A clause as a statement of a `.pon` file.
pub fn write_for_file(terms: &Terms, clause: &Clause) -> String {
    let is_odd = |atom: Term| match terms.functor(atom).map(|own| (terms.text(own.name), own.arity)) {
        Some(("^", 2)) => {
            !terms.arguments(atom)[0].is_variable()
                || terms.arguments(atom)[1].is_variable()
                || atom == clause.head
        }
        // `kb = {p}` would be read as a set of clauses.
        Some(("=", 2)) => {
            let right = terms.functor(terms.arguments(atom)[1]);
            atom == clause.head && right.is_some_and(|right| right.name == crate::logic::symbol::BRACES)
        }
        Some(("/\\" | "\\/" | "//" | "=>" | ":=" | "<-" | ":-" | "-->" | "[|]" | "|", 2) | ("-", 1)) => true,
        Some(("<-" | ":-" | "&" | ";" | "~", 0) | ("not" | "~" | "\\+", 2..)) => true,
        Some((name @ (";" | "->" | "*->"), 2)) => terms.operators.is_declared(name),
        Some(_) => false,
        None => !atom.is_variable(),
    };
    let mut is_verbatim = is_odd(clause.head);
    is_verbatim |= [":-", "\\+"].iter().any(|name| terms.operators.is_declared(name));
    is_verbatim |= Choice::conditions(terms, clause).is_some()
        && ["::", "prob", ":", ";"].iter().any(|name| terms.operators.is_declared(name));
    terms.walk(clause.body(), |goal| {
        is_verbatim |= is_odd(goal);
        is_control(terms, goal)
    });
    if !is_verbatim {
        return write_kept(Printer::new(terms), terms, clause);
    }
    let text = write_kept(Printer::new(terms).stored(), terms, clause);
    let (shared, text) =
        text.split_at(text.starts_with(MARK).then(|| text.find("*/ ")).flatten().map_or(0, |end| end + 3));
    format!("{shared}{VERBATIM}{}{text}", if text.starts_with("tell ") { "" } else { "tell " })
}

/// A clause as a statement, with its period.
pub fn write_kept(printer: Printer, terms: &Terms, clause: &Clause) -> String {
    let text = printer.up_to(SHORT).statement(clause);
    if text.len() < SHORT {
        return text;
    }
    let parts = parts_to_name(terms, clause);
    if parts.is_empty() || Choice::conditions(terms, clause).is_some() {
        return printer.whole().statement(clause);
    }
    let mut stem = "Part".to_owned();
    while clause.names().iter().any(|&name| terms.text(name).starts_with(&stem)) {
        stem.push('_');
    }
    let names: FxHashMap<Term, String> =
        parts.iter().zip(1..).map(|(&part, n)| (part, format!("{stem}{n}"))).collect();
    let printer = printer.whole().named(clause.names()).abbreviating(&names);
    let equations = parts.iter().map(|&part| format!("{} = {}", names[&part], printer.operand(part)));
    let body: Vec<String> = equations.chain(printer.goals(clause.body())).collect();
    format!("{MARK}{} */ tell {} :- {} .", parts.len(), printer.operand(clause.head), body.join(", "))
}

/// About how many bytes a term takes in writing, without its arguments.
pub(super) fn own_length(terms: &Terms, term: Term) -> usize {
    match terms.view(term) {
        View::Name(name) | View::Compound(name, _) => terms.text(name).len(),
        View::Text(text) => text.len(),
        View::Number(number) => number.bits() as usize / 3,
        View::Variable(_) => 0,
    }
}

/// Each comes after those that it contains. There are none if the clause can be written out as it is.
fn parts_to_name(terms: &Terms, clause: &Clause) -> Vec<Term> {
    #[derive(Clone, Copy)]
    struct Measure {
        /// Roughly its bytes, with the names of its parts and without.
        abbreviated: usize,
        written_out: usize,
        depth: usize,
    }
    let (atoms, mut seen, mut repeated) = (clause.atoms(), FxHashSet::default(), FxHashSet::default());
    terms.walk(&atoms, |term| {
        let is_new = seen.insert(term);
        repeated.extend((!is_new).then_some(term));
        is_new
    });
    let mut measures: FxHashMap<Term, Measure> = FxHashMap::default();
    let (mut parts, mut in_memory, mut is_deep) = (Vec::new(), 0, false);
    let mut fold = Fold::new(atoms.iter().rev().copied());
    while let Some(term) = fold.next(|term, last_first: &[Measure]| {
        let own = 4 + own_length(terms, term);
        in_memory += own + 8 * terms.arguments(term).len();
        let mut measure = Measure { abbreviated: own, written_out: own, depth: 0 };
        for (place, part) in last_first.iter().rev().enumerate() {
            let is_tail = place == 1 && terms.as_pair(term, symbol::CONS).is_some();
            measure.abbreviated = measure.abbreviated.saturating_add(part.abbreviated);
            measure.written_out = measure.written_out.saturating_add(part.written_out);
            measure.depth = measure.depth.max(part.depth + usize::from(!is_tail));
        }
        is_deep |= measure.depth > MAX_NESTING / 4;
        if measure.depth > MAX_NESTING / 4 || repeated.contains(&term) && measure.abbreviated > WORTH_NAMING {
            parts.push(term);
            measure = Measure { abbreviated: 8, depth: 0, ..measure };
        }
        *measures.entry(term).or_insert(measure)
    }) {
        match measures.get(&term) {
            Some(&measure) => fold.leaf(measure),
            None => fold.branch(term, terms.arguments(term).iter().rev().copied()),
        }
    }
    let is_vast = fold.values.iter().any(|measure| measure.written_out / 16 > in_memory);
    if is_vast || is_deep { parts } else { Vec::new() }
}

/// The clause that [`write_kept`] wrote with a [stored](Printer::stored) printer.
pub fn read_kept(terms: &mut Terms, text: &str) -> Option<Clause> {
    if let Some(clause) = Parser::quick_clause(text, terms) {
        return Some(clause);
    }
    let mut parser = Parser::new(text, terms).in_dialect(Dialect::Stored);
    matches!(parser.opening().ok()?, Opening::Bare | Opening::Tell).then_some(())?;
    if parser.at_prob() {
        return parser.whole_clause().ok();
    }
    let term = parser.term().ok().filter(|_| parser.finish_text().is_ok())?;
    let clause = match parser.clause_from(term) {
        Ok((clause, _)) => clause,
        // An import or a program can make a clause that could not be typed.
        Err(_) => {
            let (names, terms) = (parser.names, parser.terms);
            let rule = terms.as_pair(term, symbol::IF).or(terms.as_pair(term, symbol::NECK));
            let (head, body) = rule.map_or((term, Vec::new()), |(head, body)| (head, conjuncts(terms, body)));
            // Release 1 had not yet reserved these two.
            let was_free = |functor: Functor| matches!(functor.name, symbol::THEN | symbol::CUT);
            terms.functor(head).filter(|&functor| can_head_clause(terms, functor) || was_free(functor))?;
            Clause::new(head, &body, &names)
        }
    };
    match text.strip_prefix(MARK) {
        Some(rest) => substitute(terms, &clause, rest.split_once(' ')?.0.parse().ok()?),
        None => Some(clause),
    }
}

impl Parser<'_> {
    /// The clause of the present statement, with its parts in place again if [`write_kept`] has named them.
    #[inline]
    pub(super) fn with_shared_parts(&mut self, clause: Clause) -> Clause {
        let before = &self.text[..self.start];
        let count = || {
            let before = before.strip_suffix(VERBATIM).unwrap_or(before).strip_suffix(" */ ")?;
            let mark = before.trim_end_matches(|c: char| c.is_ascii_digit());
            mark.ends_with(MARK).then(|| before[mark.len()..].parse().ok())?
        };
        count().and_then(|count| substitute(self.terms, &clause, count)).unwrap_or(clause)
    }
}

/// The clause without its first `count` goals, which are equations, and with their values in place.
fn substitute(terms: &mut Terms, clause: &Clause, count: usize) -> Option<Clause> {
    let mut values = Term::variables(0..clause.names().len());
    let (equations, body) = clause.body().split_at_checked(count)?;
    for &equation in equations {
        let (name, value) = terms.as_pair(equation, symbol::EQUAL)?;
        values[name.as_variable()?.index()] = terms.instantiate(value, &values);
    }
    let atoms = terms.compound(symbol::YES, &[&[clause.head], body].concat());
    let atoms = terms.instantiate(atoms, &values);
    let names: Vec<Symbol> =
        terms.variables(&[atoms]).iter().map(|variable| clause.names()[variable.index()]).collect();
    let atoms = terms.canonical(atoms);
    let (&head, body) = terms.arguments(atoms).split_first()?;
    // No program could have asserted a larger body, but anyone can write such a file.
    body_parts(terms, body).nth(MOST_BODY_PARTS as usize).is_none().then(|| Clause::new(head, body, &names))
}
