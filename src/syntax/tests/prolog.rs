//! Prolog's notation: declared operators, grammar rules, directives, and reading beside SWI-Prolog.

use std::io::Write;
use std::process::Command;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::{build, statement, term, tree};
use crate::logic::{Clause, Defaults, OperatorError, Specifier, Term, Terms, symbol};
use crate::syntax::lexer::{Token, tokens};
use crate::syntax::{Dialect, Opening, Parser, Printer, Reading, Style, read_number, read_term};

const DECLARATIONS: &str = ":- op(700, xfx, [likes, ===>]), op(200, xfy, --), op(300, fy, [neg, #]), op(150, yf, !), \
    op(250, xf, squared), op(850, xfy, &), op(200, fy, ~), op(700, xfx, 'is a'), op(900, fx, if), op(880, xfx, then).";

/// Reads a file as loading does.
fn program(terms: &mut Terms, dialect: Dialect, text: &str) -> Result<Vec<Clause>, String> {
    let (mut parser, mut clauses) = (Parser::new(text, terms).in_dialect(dialect), Vec::new());
    while !parser.at_end() {
        if parser.opening().map_err(|error| error.message)? == Opening::Directive {
            let directive = parser.directive().flatten().map_err(|error| error.message)?;
            parser.obey(directive.term).map_err(|error| error.to_string())?;
        } else {
            clauses.push(parser.clause().map_err(|error| error.message)?.0);
        }
        parser.finish().map_err(|error| error.message)?;
    }
    Ok(clauses)
}

/// The clauses of a file, as a session would keep them.
fn stored(dialect: Dialect, text: &str) -> String {
    let mut terms = Terms::default();
    let clauses = program(&mut terms, dialect, text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let write = |printer: Printer| {
        clauses.iter().map(|clause| printer.statement(clause)).collect::<Vec<_>>().join(" ")
    };
    let (kept, shown) = (write(Printer::new(&terms).stored()), write(Printer::new(&terms)));
    assert_eq!(program(&mut terms, Dialect::Stored, &kept).as_ref(), Ok(&clauses), "{kept}");
    assert_eq!(program(&mut terms, dialect, &shown).as_ref(), Ok(&clauses), "{shown}");
    kept
}

#[test]
fn the_names_of_prologs_operators_are_still_names() {
    for text in [
        "table(t1).",
        "dynamic.",
        "likes(a, table).",
        "p(table-1, table+X, public*2).",
        "a ← ~as ∧ table = X.",
        "as(a, b).",
    ] {
        assert_eq!(stored(Dialect::Textbook, text), text);
    }
    assert_eq!(
        stored(Dialect::Textbook, "table\nchair\na <- table\nas\nb <- ~as\nc"),
        "table. chair. a ← table. as. b ← ~as. c."
    );
}

#[test]
fn prologs_notation_is_read() {
    for prose in ["dynamic p/1.", "a <- negation as failure."] {
        assert!(statement(&mut Terms::default(), prose).is_err(), "{prose}");
    }
    for (text, expected) in [
        (
            "p(0''', 0'\\n, 0' , 16'fF, 1_000, `ab`, '\\s\\c   x').",
            "p(39, 10, 32, 255, 1000, [97, 98], ' x').",
        ),
        (
            "p(a:b:c, {}(x), - (-), [-], --, f(:-), (a :- b)).",
            "p(a : b : c, {x}, -(-), [-], '--', f(:-), (a :- b)).",
        ),
        ("p(dynamic a/1, $x, a as b, a =@= b).", "p(dynamic(a/1), $(x), as(a, b), a =@= b)."),
        ("p(-1.0Inf, 1.5NaN, 1.0).", "p(-1.0Inf, 1.5NaN, 1.0)."),
        (":- table p/1 as subsumptive. p.", "p."),
        ("main() :- write('two\nlines').", "main ← write('two\\nlines')."),
        ("nand(A, B) :- not(A, B).", "nand(A, B) ← not(A, B)."),
        (":- set_prolog_flag(double_quotes, chars). p(\"ab\").", "p([a, b])."),
        (":- module(m, [op(200, xfy, ^^)]). p(a ^^ b).", "p(^^(a, b))."),
        ("#!/usr/bin/env swipl\np.", "p."),
    ] {
        assert_eq!(stored(Dialect::Textbook, text), expected);
    }
}

#[test]
fn the_dialects_differ_where_the_notations_do() {
    assert_eq!(stored(Dialect::Textbook, "p(X = a:b)."), "p(X = a : b).");
    assert_eq!(stored(Dialect::Textbook, "p(not(a, b)) :- not(a, b)."), "p(not(a, b)) ← ~(a ∧ b).");
    let mut terms = Terms::default();
    let prolog = program(&mut terms, Dialect::Prolog, "p(X = a:b) :- not(a, b), X\nis 1.").unwrap();
    assert_eq!(Printer::new(&terms).clause(&prolog[0]), "p(X = (a : b)) ← not(a, b) ∧ X is 1");
    assert!(program(&mut terms, Dialect::Textbook, "-a.").is_err());
    assert_eq!(stored(Dialect::Prolog, "-a."), "tell -a.");
}

#[test]
fn declared_operators_are_read_and_printed() {
    for (text, expected) in [
        (":- dynamic likes/2.\nann likes tea.", "likes(ann, tea)."),
        (
            "p(a--b--c, neg neg a, 3! !, x squared, # a).",
            "p('--'(a, '--'(b, c)), neg(neg(a)), !(!(3)), squared(x), #(a)).",
        ),
        ("if a\nthen b.", "if(then(a, b))."),
        ("# a.", "tell #(a)."),
        (
            "s(p & ~q) :- \\+ X = 1, \\+ (a, b), (c, \\+ d ; e).",
            "s(p ∧ ~q) ← ~(X = 1) ∧ ~(a ∧ b) ∧ (c ∧ ~d ; e).",
        ),
    ] {
        assert_eq!(stored(Dialect::Textbook, &format!("{DECLARATIONS}\n{text}")), expected);
    }
}

#[test]
fn a_bad_declaration_changes_nothing() {
    let mut terms = Terms::default();
    for (goal, error) in [
        ("op(1201, xfx, a)", OperatorError::Priority),
        ("op(200, yfy, a)", OperatorError::Specifier),
        ("op(200, xfx, [a, ','])", OperatorError::Comma),
        ("op(200, xfx, '|')", OperatorError::Bar),
        ("op(200, xfx, [a|_])", OperatorError::Instantiation),
    ] {
        let goal = term(&mut terms, goal).unwrap();
        assert_eq!(Parser::new("", &mut terms).obey(goal), Err(error));
        assert_eq!(terms.operators.declarations().count(), 0);
    }
    terms.operators.define(0, Specifier::Yfx, "mod").unwrap();
    assert!(
        term(&mut terms, "1 mod 2").is_err() && terms.operators.all().iter().all(|found| found.0 != "mod")
    );
    terms.operators = Default::default();
    assert!(term(&mut terms, "1 mod 2").is_ok());
}

#[test]
fn grammar_rules_become_clauses() {
    for (rule, clause) in [
        ("t --> [x].", "t([x|S], S)."),
        ("t --> [].", "t(S, S)."),
        ("e --> e, [+], t.", "e(S0, S) ← e(S0, S1) ∧ S1 = [+|S2] ∧ t(S2, S)."),
        ("d(S) --> \"a\", [S0], !, {S is S0}.", "d(S, [97, S0|S1], S2) ← ! ∧ S is S0 ∧ S2 = S1."),
        (
            "a --> (b -> c ; []), \\+ [z].",
            "a(S0, S) ← (b(S0, S1) -> c(S1, S2) ; S0 = S2) ∧ ~(S2 = [z|_]) ∧ S = S2.",
        ),
        ("a(G) --> call(G, x) | G.", "a(G, S0, S) ← call(G, x, S0, S) ; phrase(G, S0, S)."),
        ("peek(X), [X] --> [X].", "peek(X, [X|S0], S) ← S = [X|S0]."),
    ] {
        assert_eq!(stored(Dialect::Textbook, rule), clause);
    }
    for rule in ["X --> a.", "a --> 1.", "a --> [x|_].", "[a] --> b.", "a, b --> c.", "is --> [is]."] {
        assert!(statement(&mut Terms::default(), rule).is_err(), "{rule}");
    }
}

#[test]
fn a_file_can_take_over_a_negation() {
    let (mut terms, text) = (Terms::default(), "not(G) :- G, !, fail.\nnot(_).\np :- not(q), \\+ r.");
    let mut parser = Parser::new(text, &mut terms);
    assert!(parser.clause().is_err());
    assert_eq!(parser.negations_defined()[0].0, symbol::NOT_WORD);
    terms.give_up_negation(symbol::NOT_WORD);
    let clauses = program(&mut terms, Dialect::Prolog, text).unwrap();
    assert_eq!(terms.functor(clauses[2].body()[0]), terms.functor(clauses[0].head));
    terms.give_up_negation(symbol::NOT);
    assert_eq!(Printer::new(&terms).clause(&clauses[2]), "p ← not q ∧ \\+ r");
}

#[test]
fn a_bracketed_arrow_is_an_atom_with_a_warning() {
    let mut terms = Terms::default();
    let mut parser = Parser::new("prove(H) <- (H <- B) & prove(B).", &mut terms);
    assert_eq!(parser.whole_clause().unwrap().body().len(), 2);
    assert_eq!(parser.take_warnings().len(), 1);
    assert_eq!(stored(Dialect::Textbook, "a <- (b <- c)."), "a ← (b ← c).");
    assert!(statement(&mut terms, "a :- b <- c.").is_err());
    assert!(Parser::new("(b <- c)", &mut terms).query().is_err());
}

#[test]
fn a_term_is_complete_only_with_its_period() {
    let terms = &mut Terms::default();
    assert!(matches!(read_term(terms, " % nothing\n"), Reading::Empty));
    for text in ["f(X)\n", "f(X,\n", "a b\n", "/* a.\n"] {
        assert!(matches!(read_term(terms, text), Reading::Incomplete), "{text}");
    }
    assert!(matches!(read_term(terms, "a b. c.\n"), Reading::Wrong(_, 4)));
    assert!(matches!(read_term(terms, "X\nis Y. c.\n"), Reading::Term(read, 7) if read.names.len() == 2));
    assert_eq!(
        ["0'a", " -12", "+1.5", "1 ", "- 1", "a"].map(|text| read_number(text).is_some()),
        [true, true, true, false, false, false]
    );
}

proptest! {
    #![proptest_config(crate::seeded(5_000))]

    #[test]
    fn a_term_printed_with_declared_operators_reads_back(tree in tree()) {
        let mut terms = Terms::default();
        program(&mut terms, Dialect::Textbook, DECLARATIONS).unwrap();
        let built = build(&mut terms, &tree);
        let built = terms.canonical(built);
        let printed = Printer::new(&terms).whole().term(built);
        prop_assert_eq!(term(&mut terms, &printed), Ok(built), "{}", printed);
    }
}

/// Texts that are mostly terms, with operators in all places.
fn expression() -> impl Strategy<Value = String> {
    let pick = |words: &'static str| prop::sample::select(words.split(' ').collect::<Vec<_>>());
    let leaf = pick(
        "a b X Y _ 1 -1 2.5 1e3 1.0E-2 0'a 0''' 0'\\t 8'17 0xf 1_000 [] {} 'A' 'it''s' '\\x41\\' \"s\" `c` - + * = \\+ mod \
         ! ; neg likes ... @ a/*c*/",
    );
    leaf.prop_map(str::to_owned).prop_recursive(4, 12, 2, move |inner| {
        let infix = pick(", ; -> *-> :- --> = \\= == =.. =@= is < + - * / mod rdiv xor ** ^ : >> as likes -- ===>");
        prop_oneof![
            5 => (inner.clone(), infix, inner.clone()).prop_map(|(a, operator, b)| format!("{a} {operator} {b}")),
            2 => (pick("- + \\ \\+ :- neg"), inner.clone()).prop_map(|(operator, a)| format!("{operator} {a}")),
            1 => inner.clone().prop_map(|a| format!("{a} squared")),
            // Without the brackets there is a known difference: for us `dynamic - 1` is a subtraction.
            1 => inner.clone().prop_map(|a| format!("dynamic ({a})")),
            4 => (pick("(%) f(%) -(%) [%] {%} [a|%] g(%,b)"), inner).prop_map(|(frame, a)| frame.replace('%', &a)),
        ]
    })
}

fn read(terms: &mut Terms, text: &str) -> Option<Term> {
    if let Reading::Term(read, _) = read_term(terms, &format!("{text} .")) { Some(read.term) } else { None }
}

#[test]
#[ignore = "needs SWI-Prolog"]
fn whatever_swi_prolog_reads_is_read_alike() {
    let mut runner = TestRunner::deterministic();
    let texts: Vec<String> =
        (0..5000).map(|_| expression().new_tree(&mut runner).unwrap().current()).collect();
    let mut file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    writeln!(file, "{DECLARATIONS}\nt(S) :- catch((term_string(T, S), write_canonical(T)), _, true), nl.")
        .unwrap();
    texts.iter().for_each(|text| writeln!(file, ":- t({}).", Style::Textbook.quote(text, '"')).unwrap());
    let output = Command::new("swipl").args(["-g", "halt"]).arg(file.path()).output().unwrap();
    let (mut terms, output) = (Terms::default(), String::from_utf8(output.stdout).unwrap());
    program(&mut terms, Dialect::Prolog, DECLARATIONS).unwrap();
    // In `- = * a`, which names are operators is a guess. ISO wants brackets there, and our guess may differ.
    let is_ambiguous = |text: &str| {
        let is_operator = |token: Token| {
            token.source(text) == "," || terms.operators.is_operator(token.source(text), Defaults::Prolog)
        };
        tokens(text).map(is_operator).collect::<Vec<_>>().windows(3).any(|run| run == [true; 3])
    };
    let accepted: Vec<_> = texts
        .iter()
        .zip(output.lines())
        .filter(|(text, canonical)| !canonical.is_empty() && !is_ambiguous(text))
        .collect();
    assert!(accepted.len() > 2000, "{}", accepted.len());
    let mut faults: Vec<_> = accepted
        .into_iter()
        .filter(|(text, canonical)| {
            read(&mut terms, text).is_none_or(|term| Some(term) != read(&mut terms, canonical))
        })
        .map(|(text, canonical)| format!("{text}   is   {canonical}"))
        .collect();
    faults.sort_by_key(String::len);
    assert!(faults.is_empty(), "{} differ: {:#?}", faults.len(), &faults[..faults.len().min(40)]);
}
