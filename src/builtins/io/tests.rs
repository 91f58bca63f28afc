//! The functions called directly: on examples, at their limits, and on random terms beside SWI-Prolog.

use std::io::Write;
use std::process::Command;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::ROWS;
use crate::builtins::{Call, Exception, Kind, Runtime};
use crate::logic::Terms;
use crate::logic::heap::{Cell, Heap};
use crate::syntax::{Parser, Reading, TOP, WriteOptions, read_term};

const DECLARATIONS: &str = "op(700, xfx, likes), op(200, xfy, --), op(300, fy, neg), op(250, xf, squared)";

struct Bench {
    terms: Terms,
    heap: Heap,
    runtime: Runtime,
}

impl Bench {
    fn new() -> Bench {
        let mut terms = Terms::default();
        let mut parser = Parser::new(DECLARATIONS, &mut terms);
        parser.term().map(|goal| parser.obey(goal)).unwrap().unwrap();
        Bench { terms, heap: Heap::default(), runtime: Runtime { room: 1 << 20, ..Runtime::default() } }
    }

    fn term(&mut self, text: &str) -> Cell {
        let Reading::Term(read, _) = read_term(&mut self.terms, &format!("{text} .")) else {
            panic!("{text}")
        };
        self.heap.import_renamed(&self.terms, read.term)
    }

    /// The output of a goal, and then how it ended: with the goal as it is bound, if `shows_goal`.
    fn call(&mut self, goal: Cell, shows_goal: bool) -> String {
        let functor = self.heap.functor(goal).unwrap();
        // The library's `write_term` passes its work on.
        let name = self.terms.text(functor.name).replace("write_term", "write_with_options");
        let row = ROWS.iter().find(|row| row.name == name && row.arity == functor.arity);
        let Kind::Procedure(function) = row.unwrap().kind else { unreachable!() };
        let arguments = &self.heap.arguments(goal).to_vec();
        let call =
            &mut Call { heap: &mut self.heap, terms: &mut self.terms, runtime: &mut self.runtime, arguments };
        let ending = match function(call) {
            Ok(true) if shows_goal => {
                let names = call.letter_names(goal).unwrap();
                call.named_text(goal, WriteOptions::WRITEQ, &names, TOP).unwrap()
            }
            Ok(true) => String::new(),
            Ok(false) => "<failed>".to_owned(),
            Err(Exception::Error(error)) => format!("<{}>", call.canonical_text(error).unwrap()),
            Err(other) => format!("<{other:?}>"),
        };
        self.runtime.output.restart();
        std::mem::take(&mut self.runtime.output.pending) + &ending
    }

    fn output(&mut self, goal: &str) -> String {
        let goal = self.term(goal);
        self.call(goal, false)
    }

    fn answer(&mut self, goal: &str) -> String {
        let goal = self.term(goal);
        self.call(goal, true)
    }
}

/// Each is also put to SWI-Prolog.
const OUTPUTS: &[(&str, &str)] = &[
    (
        r#"write(f('A b', "s", [1,2|c], 1.0e20, - 1, 1 - -1, (a:-b), '$VAR'(27), not(a), &(a,b)))"#,
        "f(A b,s,[1,2|c],1.0e+20,- 1,1- -1,(a:-b),B1,not(a),&(a,b))",
    ),
    (
        r#"writeq(['a\nb', '', "it's", [], {a,b}, a likes [b], - (-), \+ (a,b)])"#,
        r#"['a\nb','',"it's",[],{a,b},a likes [b],- (-),\+ (a,b)]"#,
    ),
    ("write_canonical([X+Y, X, {a}])", "[+(A,_),A,{}(a)]"),
    ("write_term([1,f(g(h)),3,4], [max_depth(4), spacing(next_argument)])", "[1, f(g(...)), 3|...]"),
    (
        "write_term(X + 'b c', [variable_names(['X'=X]), quoted(true), fullstop(true), nl(true)])",
        "X+'b c'.\n",
    ),
    ("write_term(a, [quoted(x)])", "<type_error(bool,x)>"),
    ("format('~a ~q ~s ~c~3c ~i~w~~', [a, 'B', `cd`, 101, 102, g, h])", "a 'B' cd efff h~"),
    (
        "format('~d ~2d ~D ~2D ~16R ~I', [1+2, -5, 1234567, 123456, 255, 12345])",
        "3 -0.05 1,234,567 1,234.56 FF 12_345",
    ),
    (
        "format('~2f ~0f ~f ~3e ~g ~g', [3.14159, 2.5, 0, 1234.56, 0.5, 1.0e10])",
        "3.14 2 0.000000 1.235e+03 0.5 1e+10",
    ),
    ("format('~w~t~6|~t~w~4+~t~w~t~6+~`-t~20|~Nx', [a, b, c])", "a        b  c   ----\nx"),
    ("format('~w~2+~w~2+.', [long, b])", "longb ."),
    ("format('~w', hello)", "hello"),
    ("format('a~w')", "a<format('not enough arguments')>"),
    ("format('a', [b])", "a<format('too many arguments')>"),
    ("format('~d', [1.5])", "<format_argument_type(d,1.5)>"),
    ("format('~z', [a])", "<existence_error(format_character,z)>"),
    ("tab(1.0)", "<type_error(integer_expression,1.0)>"),
    ("put_char(_)", "<instantiation_error>"),
    ("nl(foo)", "<existence_error(stream,foo)>"),
    ("write(user_input, a)", "<permission_error(output,stream,user_input)>"),
    ("writef('%w-%w\\\\n', [a, 'B'])", "a-B\n"),
    ("display('A' + [1] * {2})", "+('A',*('[|]'(1,[]),{}(2)))"),
    (
        "portray_clause((p(X, Y) :- q(X, _), (X > 1 -> r ; \\+ s, t), forall(u, (v, w))))",
        "p(A, _) :-\n    q(A, _),\n    (   A>1\n    ->  r\n    ;   \\+ s,\n        t\n    ),\n    forall(u,\n           ( v,\n             w\n           )).\n",
    ),
];

#[test]
fn goals_write_what_they_should() {
    let mut bench = Bench::new();
    for (goal, output) in OUTPUTS {
        assert_eq!(bench.output(goal), *output, "{goal}");
    }
}

#[test]
fn goals_give_what_they_should() {
    let mut bench = Bench::new();
    for (goal, answer) in [
        ("format(codes(_, T), ab, [])", "format(codes([97,98|A],A),ab,[])"),
        ("format(string(_), '~ta~3|', [])", "format(string(\"  a\"),'~ta~3|',[])"),
        ("term_to_atom(_, 'f(X, Y, X) % why')", "term_to_atom(f(A,_,A),'f(X, Y, X) % why')"),
        ("term_string(f('A', 1 + 2), _)", "term_string(f('A',1+2),\"f('A',1+2)\")"),
        ("atom_to_term('X + _ + Y', _, _)", "atom_to_term('X + _ + Y',A+_+B,['X'=A,'Y'=B])"),
        ("term_to_atom(_, 'a b')", "<syntax_error(operator_expected)>"),
        ("term_to_atom(_, 'f(')", "<syntax_error(end_of_clause)>"),
        ("expand_term((a(X) --> [X], b), _)", "expand_term((a(A)-->[A],b),(a(A,[A|B],C):-b(B,C)))"),
        ("expand_term((a --> 1), _)", "<type_error(callable,1)>"),
        ("grammar_goal(s(X), [a], [], _)", "grammar_goal(s(A),[a],[],s(A,[a],[]))"),
        (
            "grammar_goal(([X], {p(X)}), [a], [], _)",
            "grammar_goal(([A],{p(A)}),[a],[],([a]=[A|B],p(A),[]=B))",
        ),
        ("grammar_goal(s, a, [], _)", "<type_error(list,a)>"),
        ("operators(_, _, -, _)", "operators(_,_,-,[op(500,yfx,-),op(200,fy,-)])"),
    ] {
        assert_eq!(bench.answer(goal), answer);
    }
}

#[test]
fn reading_waits_for_whole_terms_and_goes_on_after_a_wrong_one() {
    let mut bench = Bench::new();
    for (lines, goal, answer) in [
        (&[][..], "get_char(_)", "<NeedsInput>"),
        (&[Some("f(X,")], "read(_)", "<NeedsInput>"),
        (
            &[Some("Y). a b. c.")],
            "read_term(_, [variable_names(_)])",
            "read_term(f(A,B),[variable_names(['X'=A,'Y'=B])])",
        ),
        (&[], "read(_)", "<syntax_error(operator_expected)>"),
        (&[], "read(_)", "read(c)"),
        (&[], "peek_char(_)", "peek_char('\\n')"),
        (&[], "get(_)", "<NeedsInput>"),
        (&[Some(" é rest")], "get(_)", "get(233)"),
        (&[], "read_line_to_string(user_input, _)", "read_line_to_string(user_input,\" rest\")"),
        (&[Some("open("), None], "read(_)", "<syntax_error(end_of_file)>"),
        (&[], "read(_)", "read(end_of_file)"),
        (&[], "get0(_)", "get0(-1)"),
    ] {
        lines.iter().for_each(|&line| bench.runtime.input.supply(line));
        assert_eq!(bench.answer(goal), answer);
    }
}

#[test]
fn no_goal_writes_without_end() {
    let mut bench = Bench::new();
    for goal in [
        "tab(10**12)",
        "format('~*c', [1000000000000, 97])",
        "format('~t~99999999999999999999|')",
        "format('~9999999999f', 1)",
    ] {
        assert_eq!(bench.output(goal), "<OutOfMemory>", "{goal}");
    }
    let (comma, leaf) = (bench.terms.symbol(","), bench.term("a"));
    let huge = (0..200).fold(leaf, |part, _| bench.heap.compound(comma, &[part, part]));
    for name in ["write", "write_canonical", "portray_clause"] {
        let goal = bench.heap.compound(bench.terms.symbol(name), &[huge]);
        assert_eq!(bench.call(goal, false), "<OutOfMemory>", "{name}");
    }
    let goal = bench.heap.compound(bench.terms.symbol("grammar_goal"), &[huge, Cell::NIL, Cell::NIL, leaf]);
    assert_eq!(bench.call(goal, false), "<resource_error(grammar_body)>");
    let deep = format!("{}a{}", "f(".repeat(100_000), ")".repeat(100_000));
    assert!(bench.output(&format!("write({deep})")) == deep);
}

fn pick(words: &'static str) -> impl Strategy<Value = String> {
    prop::sample::select(words.split(' ').collect::<Vec<_>>()).prop_map(str::to_owned)
}

/// A ground term, with each operator before its arguments.
fn any_term() -> impl Strategy<Value = String> {
    let name = || {
        pick(
            "f 'A' ',' ; -> :- = is - + * ^ ** : \\+ \\ mod dynamic likes -- neg squared {} '[|]' '|' @ not & $ xor",
        )
    };
    let constant = pick(
        "a 0 1 -1 2.5 -0.5 1.0e30 1.0e-7 [] '' 'a\\nb' \"s\" é ! '.' '$VAR'(3) 123456789012345678901234567890",
    );
    prop_oneof![3 => constant, 1 => name()].prop_recursive(4, 10, 2, move |inner| {
        (name(), prop::collection::vec(inner, 1..=2))
            .prop_map(|(name, parts)| format!("{name}({})", parts.join(", ")))
    })
}

fn any_body() -> impl Strategy<Value = String> {
    let long =
        (1..70_usize, 1..40_usize).prop_map(|(a, b)| format!("p({}, [{}, X])", "a".repeat(a), "b".repeat(b)));
    prop_oneof![5 => pick("a ! p(X,Y) X=[Y|_] Z>1+2 write('A')"), 1 => long].prop_recursive(
        3,
        8,
        2,
        |inner| {
            let frame = pick("(%,#) (%,#) (%;#) (%->#) (%*->#) \\+(%) forall(%,#) findall(X,%,Z) once(%)");
            (frame, inner.clone(), inner)
                .prop_map(|(frame, a, b)| frame.replace('#', &format!(" {b}")).replace('%', &a))
        },
    )
}

fn any_format() -> impl Strategy<Value = String> {
    let piece = pick("ab ~t ~`.t ~| ~5| ~12| ~+ ~3+ ~n ~N ~w ~d ~2d ~D ~1f ~0f ~e ~g ~8r ~a");
    prop::collection::vec((piece, pick("0 7 -42 1234567")), 1..7).prop_map(|pieces| {
        let takes_one =
            |piece: &str| piece.starts_with('~') && piece.ends_with(['w', 'd', 'D', 'f', 'e', 'g', 'r', 'a']);
        let arguments: Vec<&str> =
            pieces.iter().filter(|piece| takes_one(&piece.0)).map(|piece| piece.1.as_str()).collect();
        format!(
            "format('{}', [{}])",
            pieces.iter().map(|piece| piece.0.as_str()).collect::<String>(),
            arguments.join(",")
        )
    })
}

#[test]
#[ignore = "needs SWI-Prolog"]
fn output_is_swi_prologs() {
    let frame = pick(
        "write(%) writeq(%) writeq(%) write_canonical(%) write_term(%,[max_depth(3),quoted(true)]) write_term(%,[spacing(next_argument),quoted(true)])",
    );
    let goal = prop_oneof![
        4 => (frame, any_term()).prop_map(|(frame, term)| frame.replace('%', &term)),
        1 => any_body().prop_map(|body| format!("portray_clause((h(X) :- {body}))")),
        1 => any_format(),
    ];
    let mut runner = TestRunner::deterministic();
    let random = (0..6000).map(|_| goal.new_tree(&mut runner).unwrap().current());
    let goals: Vec<String> = OUTPUTS.iter().map(|example| example.0.to_owned()).chain(random).collect();
    let mut file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    writeln!(file, ":- encoding(utf8).\n:- set_stream(user_output, encoding(utf8)), {DECLARATIONS}.")
        .unwrap();
    writeln!(file, "t(G) :- catch(G, error(E, _), format('<~k>', [E])), format('~n§~n').").unwrap();
    goals.iter().for_each(|goal| writeln!(file, ":- t({goal}).").unwrap());
    let output = Command::new("swipl").args(["-g", "halt"]).arg(file.path()).output().unwrap();
    assert!(
        !String::from_utf8_lossy(&output.stderr).contains("ERROR"),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let (mut bench, output) = (Bench::new(), String::from_utf8(output.stdout).unwrap());
    let expected: Vec<&str> = output.split_terminator("\n§\n").collect();
    assert_eq!(expected.len(), goals.len());
    let compare = |(goal, expected): (&String, &str)| {
        let found = bench.output(goal);
        (found != expected).then(|| format!("{goal}\n{expected}\n{found}"))
    };
    let mut faults: Vec<String> = goals.iter().zip(expected).filter_map(compare).collect();
    faults.sort_by_key(String::len);
    assert!(faults.is_empty(), "{} differ:\n{}", faults.len(), faults.join("\n\n"));
}
