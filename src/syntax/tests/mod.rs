//! Reading and printing, against each other and at the limits.

#[cfg(feature = "cli")]
mod prolog;

use proptest::prelude::*;

use super::decode::decode;
use super::parser::MAX_NESTING;
use super::{Opening, Parser, Printer, to_ascii};
use crate::logic::{Clause, Number, Term, Terms, Variable};

#[derive(Clone, Debug)]
enum Tree {
    Name(String),
    Text(String),
    Number(Number),
    Variable(u32),
    Compound(String, Vec<Tree>),
}

const AWKWARD: &[&str] = &[
    "a",
    "b",
    "[]",
    "{}",
    "[|]",
    ",",
    "|",
    ";",
    "!",
    ".",
    "..",
    "=..",
    "<-",
    ":-",
    "?-",
    "-->",
    "<=",
    "->",
    "&",
    "~",
    "\\+",
    "not",
    "-",
    "+",
    "\\",
    "*",
    "/",
    "//",
    "**",
    "^",
    "mod",
    "is",
    "=",
    "\\=",
    "<",
    ":",
    "?",
    "#",
    "/*",
    "%",
    "",
    " ",
    "X",
    "_",
    "1",
    "0'a",
    "tell",
    "ask",
    "askable",
    "prob",
    "dynamic",
    "table",
    "as",
    "$",
    "=>",
    "*->",
    "--",
    "likes",
    "neg",
    "squared",
    "is a",
    "create_nogoods",
    "←",
    "∧",
    "¬",
    "−",
    "ﬁ",
    "é",
    "猫",
    "γ0",
    "it's",
    "a\nb",
    "‘",
    "…",
];

fn text() -> impl Strategy<Value = String> {
    let any_text =
        "\\PC{0,3}|[\\x00-\\x7F]{0,3}".prop_map(|text| super::spelling::composed(&text).into_owned());
    prop_oneof![8 => prop::sample::select(AWKWARD).prop_map(str::to_owned), 1 => any_text]
}

fn tree() -> impl Strategy<Value = Tree> {
    let number = prop_oneof![
        (-3..3_i64).prop_map(Number::Integer),
        any::<i128>().prop_map(|value| num_bigint::BigInt::from(value).into()),
        any::<f64>().prop_filter_map("finite", Number::float),
    ];
    let leaf = prop_oneof![
        4 => text().prop_map(Tree::Name),
        1 => text().prop_map(Tree::Text),
        2 => number.prop_map(Tree::Number),
        2 => (0..3_u32).prop_map(Tree::Variable),
    ];
    leaf.prop_recursive(4, 12, 2, |inner| {
        let arity =
            prop_oneof![prop::collection::vec(inner.clone(), 1..=2), prop::collection::vec(inner, 1..=3)];
        (text(), arity).prop_map(|(name, arguments)| Tree::Compound(name, arguments))
    })
}

fn build(terms: &mut Terms, tree: &Tree) -> Term {
    match tree {
        Tree::Name(name) => terms.name(name),
        Tree::Text(text) => terms.string(text),
        Tree::Number(number) => terms.number(number.clone()),
        Tree::Variable(number) => Term::variable(Variable(*number)),
        Tree::Compound(name, arguments) => {
            let arguments: Vec<Term> = arguments.iter().map(|argument| build(terms, argument)).collect();
            let name = terms.symbol(name);
            terms.compound(name, &arguments)
        }
    }
}

fn term(terms: &mut Terms, text: &str) -> Result<Term, String> {
    let text = format!("{text} .");
    let mut parser = Parser::new(&text, terms);
    parser.term().and_then(|term| parser.finish_text().map(|()| term)).map_err(|error| error.message)
}

fn statement(terms: &mut Terms, text: &str) -> Result<Clause, String> {
    let mut parser = Parser::new(text, terms);
    match parser.opening() {
        Ok(Opening::Bare | Opening::Tell) => parser.whole_clause().map_err(|error| error.message),
        other => Err(format!("{other:?}")),
    }
}

proptest! {
    #![proptest_config(crate::seeded(10_000))]

    #[test]
    fn a_printed_term_reads_back(tree in tree()) {
        let mut terms = Terms::default();
        let built = build(&mut terms, &tree);
        let built = terms.canonical(built);
        let printed = Printer::new(&terms).whole().term(built);
        prop_assert!(!printed.contains(char::is_control), "{:?}", printed);
        prop_assert_eq!(term(&mut terms, &printed), Ok(built), "{}", printed);
        prop_assert_eq!(term(&mut terms, &to_ascii(&printed)), Ok(built), "{}", to_ascii(&printed));
    }

    #[test]
    fn a_printed_clause_reads_back(head in tree(), body in prop::collection::vec(tree(), 0..3)) {
        let mut terms = Terms::default();
        let parts: Vec<Term> = [&head].into_iter().chain(&body).map(|tree| build(&mut terms, tree)).collect();
        let mut texts: Vec<String> = parts.iter().map(|&part| format!("({})", Printer::new(&terms).whole().term(part))).collect();
        texts.extend(body.is_empty().then(|| "true".to_owned()));
        if let Ok(clause) = statement(&mut terms, &format!("tell {} <- {}.", texts[0], texts[1..].join(" & "))) {
            let printed = Printer::new(&terms).whole().statement(&clause);
            prop_assert_eq!(statement(&mut terms, &printed), Ok(clause), "{}", printed);
        }
    }

    #[test]
    fn the_short_way_agrees_with_the_long(
        text in "(a|mod|not|tell|true|p\\((a|007|0x1|'x y'|''|is|99999999999|, ?){1,3}\\)| |<-|:-|&|,|←|∧){1,5}\\."
    ) {
        let mut terms = Terms::default();
        if let Some(clause) = Parser::quick_clause(&text, &mut terms) {
            prop_assert_eq!(statement(&mut terms, &text), Ok(clause));
        }
    }
}

#[test]
fn spellings_of_one_clause_are_one_clause() {
    let groups: &[&[&str]] = &[
        &[
            "a <- b & ~c.",
            "a ← b ∧ ¬c",
            "a :- b, \\+ c.",
            "a:-b,not(c).",
            "a<-(b&not c) .",
            "a ⟵ b ∧ ∼ c.",
            "a\u{A0}⇐\u{200B}b & ~ (c).",
        ],
        &["e.", "e <- .", "e <- true.", "tell e", "\u{FEFF}e. % done", "/* a. */ e ."],
        &[
            "café(fine, 'New York', -1).",
            "cafe\u{301}(ﬁne, ‘New York’, −1).",
            "'café'('fine', 'New\\x20\\York', -01).",
        ],
        &["p(V) <- V \\= x & P*N =< D.", "p(V)<-V\\= x&P*N=<D.", "p(V) ← V ≠ x ∧ P×N ≤ D."],
        &["n(2, 255, 97, 'O''Neil').", "n(02, 0xff, 0'a, 'O\\'Neil').", "n(0b10, 0o377, 97, ‘O\\'Neil’)."],
    ];
    for group in groups {
        let mut terms = Terms::default();
        let first = statement(&mut terms, group[0]).unwrap();
        group.iter().for_each(|text| assert_eq!(statement(&mut terms, text).as_ref(), Ok(&first), "{text}"));
    }
}

#[test]
fn operators_are_data() {
    for (text, printed) in [
        ("known(V is E)", "known(V is E)"),
        ("l([A \\= B|R])", "l([A \\= B|R])"),
        ("try((A;B))", "try((A ; B))"),
        ("at(P,T+1)", "at(P, T+1)"),
        ("l([who,is,:,not,-])", "l([who, is, :, not, -])"),
        ("h <= b & c", "h <= b ∧ c"),
        ("n(1-2-3, 1-(2-3), 2** -1, - 1, -(-(a)))", "n(1-2-3, 1-(2-3), 2 ** -1, -(1), -(-a))"),
        ("q('ﬁ', '\u{1B}[2J')", "q('ﬁ', '\\x1B\\[2J')"),
    ] {
        let mut terms = Terms::default();
        let clause = statement(&mut terms, text).unwrap();
        assert_eq!(Printer::new(&terms).clause(&clause), printed);
    }
}

#[test]
fn control_is_normalised_and_data_is_not() {
    for (text, printed) in [
        ("a :- b, !, X == 1, X \\== 2", "a ← b ∧ ! ∧ X == 1 ∧ X \\== 2"),
        ("a :- (b, \\+ c -> d, e | f *-> g ; h), i", "a ← (b ∧ ~c -> d ∧ e ; f *-> g ; h) ∧ i"),
        ("a :- (b -> c ; d) ; e", "a ← (b -> c ; d) ; e"),
        ("a :- (b ; c -> d) ; e", "a ← (b ; c -> d) ; e"),
        ("a :- (b ; c) ; e", "a ← b ; c ; e"),
        ("a(G) :- (G -> true), X^b(X), [f]", "a(G) ← (call(G) -> true) ∧ X^b(X) ∧ consult([f])"),
        ("a :- findall(X, (b(X), \\+ c), _)", "a ← findall(X, (b(X), \\+c), _)"),
    ] {
        let mut terms = Terms::default();
        let clause = statement(&mut terms, text).unwrap();
        assert_eq!(Printer::new(&terms).clause(&clause), printed);
        assert_eq!(statement(&mut terms, printed), Ok(clause));
    }
}

#[test]
fn long_and_deep_text_is_read_and_printed() {
    let deep = MAX_NESTING - 1;
    for text in [
        format!("p({}a{})", "f(".repeat(deep), ")".repeat(deep)),
        format!("p([{}0])", "1, ".repeat(1_000_000)),
        format!("p ← {}q", "q(X) ∧ ".repeat(100_000)),
        format!("p({}1)", "1+".repeat(100_000)),
        format!("p ← {}~q{}", "~(".repeat(100_000), ")".repeat(100_000)),
    ] {
        let mut terms = Terms::default();
        let clause = statement(&mut terms, &text).unwrap();
        assert!(Printer::new(&terms).whole().clause(&clause) == text, "{}", &text[..9]);
    }
}

#[test]
fn past_the_limits_comes_a_refusal() {
    let terms = &mut Terms::default();
    assert!(term(terms, &"[".repeat(MAX_NESTING + 2)).unwrap_err().contains("nest"));
    assert!(term(terms, &format!("{}a", "~".repeat(MAX_NESTING + 1))).unwrap_err().contains("nest"));
    assert!(term(terms, &"9".repeat(crate::logic::MAX_DIGITS + 1)).unwrap_err().contains("too large"));
}

#[test]
fn an_exponentially_long_term_is_cut() {
    let mut terms = Terms::default();
    let pair = terms.symbol("f");
    let leaf = terms.name("a");
    let doubled = (0..200).fold(leaf, |term, _| terms.compound(pair, &[term, term]));
    let mut text = String::new();
    assert!(!Printer::new(&terms).write_value(&mut text, doubled));
    assert!(text.len() < 1000 && text.ends_with('…'));
}

#[test]
fn encodings_and_line_ends_give_one_text() {
    let text = "zürich.\n% é\n";
    let utf_16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    for bytes in [
        format!("\u{FEFF}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf_16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
        utf_16(text, u16::to_le_bytes),
        b"z\xFCrich.\n% \xE9\n".to_vec(),
    ] {
        assert_eq!(decode(bytes).unwrap().text, text);
    }
}

#[test]
fn what_is_not_text_is_named() {
    let cases: [(&[u8], &str); 4] = [
        (b"%PDF-1.7\n", "PDF"),
        (b"PK\x03\x04..word/document.xml", "Word"),
        (b"\x7FELF\x02\0\0\0\x01", "binary"),
        (b"\xC3\xA9.\n\xE9.", "line 2"),
    ];
    for (bytes, cause) in cases {
        assert!(decode(bytes.to_vec()).err().unwrap().to_string().contains(cause), "{cause}");
    }
}
