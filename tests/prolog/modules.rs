//! Seeded programs of several modules run as in SWI-Prolog, also from what `:save` has written of them.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::select;

use crate::common::{Folder, Run, seeded};

/// The last is `user`. Each may import from those before it.
const MODULES: [&str; 4] = ["m0", "m1", "m2", "user"];
/// `p0` to `p3`. Each calls only those before it, so every program ends.
const LEVELS: usize = 4;

/// Ways for a clause to get an `X` from the predicate `$P`, which `$M` may qualify.
const BODIES: &str = "$P(X) | $M:$P(X) | call($P, X) | call($M:$P, X) | G =.. [$P, X], call(G) | G = $P(X), G \
    | M = $M, M:$P(X) | M = $M, call(M:$P, X) | G = $P(X), $M:G | $M:($P(X), !) | findall(Y, $P(Y), X) | maplist($P, [X]) \
    | maplist([Y]>>$P(Y), [X]) | C = $P, maplist(C, [X]) | maplist(call, [$P(X)]) | setof(Y, Z^($P(Y), Z = 1), X) \
    | G = Z^($P(Y), Z = 1), bagof(Y, G, X) | ($P(X) -> true ; X = none) | catch($P(X), _, fail) | once($P(X)) \
    | each($P, [X]) | each($M:$P, [X]) | maplist(each($P), [[X]]) | maplist(each, [$P], [[X]]) | G = each($P, [X]), G \
    | plain($P(X)) | caller($P, X) | X = $P(data) | phrase(word(X), _) | phrase(({$P(X)}, $M:word(_)), _) \
    | B = (word(X), []), phrase(B, _) | seen(X) | $M:seen(X) | assertz(seen(new)), X = added | retract(seen(X)) \
    | T = seen(built), asserta(T), once(seen(X)) | M = $M, once(retract(M:seen(X))) | clause(seen(X), true) \
    | assertz((made(Y) :- $P(Y), !)), once(made(X)), retractall(made(_)) | context_module(X) | last([1, 2], X)";

#[derive(Clone, Debug)]
struct Module {
    /// For each level, its clauses, each with a body, the level that it calls and a module.
    predicates: Vec<Vec<(&'static str, usize, usize)>>,
    exports: Vec<bool>,
    /// For each earlier module, the kind of import and which of its exports are wanted.
    imports: Vec<(u8, Vec<bool>)>,
    has_own_last: bool,
    imports_lists: bool,
}

fn module() -> impl Strategy<Value = Module> {
    let clause =
        (select(BODIES.split(" | ").map(str::trim).collect::<Vec<_>>()), 0..LEVELS, 0..MODULES.len());
    let flags = || prop::collection::vec(any::<bool>(), LEVELS);
    let predicates = prop::collection::vec(prop::collection::vec(clause, 0..3), LEVELS);
    (predicates, flags(), prop::collection::vec((0..6_u8, flags()), 3), any::<[bool; 2]>()).prop_map(
        |(predicates, exports, imports, [has_own_last, imports_lists])| Module {
            predicates,
            exports,
            imports,
            has_own_last,
            imports_lists,
        },
    )
}

fn listed(levels: impl IntoIterator<Item = usize>) -> String {
    levels.into_iter().map(|level| format!("p{level}/1")).collect::<Vec<_>>().join(", ")
}

/// The text of each module. No name is imported twice, and `user` has each, so SWI-Prolog finds every one that is called.
fn texts(modules: &[Module]) -> Vec<String> {
    let (mut exported, mut texts) = (Vec::<BTreeSet<usize>>::new(), Vec::new());
    for (module, name) in modules.iter().zip(MODULES) {
        let own: BTreeSet<usize> =
            (0..LEVELS).filter(|&level| !module.predicates[level].is_empty()).collect();
        let mut exports: BTreeSet<usize> =
            own.iter().copied().filter(|&level| module.exports[level]).collect();
        let mut text = match name {
            "user" => ":- use_module(m0, []), use_module(m1, []), use_module(m2, []).\n".to_owned(),
            _ => format!(":- module({name}, [{}]).\n", listed(exports.clone())),
        };
        text += ":- use_module(meta).\n";
        let mut taken = own.clone();
        for ((offered, from), (kind, wanted)) in exported.iter().zip(MODULES).zip(&module.imports) {
            let is_new = |level: &usize| !taken.contains(level);
            let mut chosen: BTreeSet<usize> =
                offered.iter().copied().filter(|level| is_new(level) && wanted[*level]).collect();
            let (list, others) = (listed(chosen.clone()), listed(offered - &chosen));
            text += &match kind {
                0 if offered.iter().all(|level| own.contains(level) || is_new(level)) => {
                    chosen = offered - &own;
                    format!(":- use_module({from}).\n")
                }
                1 => format!(":- use_module({from}, except([{others}])).\n"),
                2 if name != "user" => {
                    exports.extend(&chosen);
                    format!(":- reexport({from}, [{list}]).\n")
                }
                3 if let Some(&old) = offered.first()
                    && let Some(new) = (old + 1..LEVELS).find(is_new) =>
                {
                    chosen = BTreeSet::from([new]);
                    format!(":- use_module({from}, [p{old}/1 as p{new}]).\n")
                }
                4 => {
                    let imports = chosen.iter().map(|level| format!(":- import({from}:p{level}/1).\n"));
                    format!(":- use_module({from}, []).\n{}", imports.collect::<String>())
                }
                _ => format!(":- use_module({from}, [{list}]).\n"),
            };
            taken.extend(chosen);
        }
        if module.has_own_last {
            text += &format!("last(_, {name}).\n");
        } else if module.imports_lists {
            text += ":- use_module(library(lists)).\n";
        }
        text += &format!(":- dynamic seen/1, made/1.\nseen({name}).\nword({name}) --> [{name}].\n");
        for (level, clauses) in module.predicates.iter().enumerate() {
            for &(body, called, qualifier) in clauses.iter().filter(|_| level > 0) {
                let body =
                    body.replace("$P", &format!("p{}", called % level)).replace("$M", MODULES[qualifier]);
                text += &format!("p{level}({name}(X)) :- {body}.\n");
            }
            if own.contains(&level) || name == "user" && !taken.contains(&level) {
                text += &format!("p{level}({name}).\n");
            }
        }
        exported.push(exports);
        texts.push(text);
    }
    texts
}

const META: &str = ":- module(meta, [each/2, plain/1]).
:- meta_predicate each(1, ?), caller(:, ?).
:- export(caller/2).
each(_, []).
each(G, [X|Xs]) :- call(G, X), each(G, Xs).
plain(G) :- call(G).
caller(G, M) :- strip_module(G, M, _).
p0(meta).
";

const MAIN: &str = "main :- forall(( member(M, [user, m0, m1, m2]), member(P, [p0, p1, p2, p3, seen]) ),
    ( findall(X, limit(20, call(M:P, X)), Xs), print(M:P = Xs), nl )).\n";

fn in_ponens(folder: &Folder, file: &str) -> String {
    let run = folder.ponens(&[file, "--json", "-e", ":set time 60", "-e", "ask main"], "");
    run.json("answers").first().and_then(|own| own["output"].as_str()).map_or(run.all(), str::to_owned)
}

fn in_swi_prolog(folder: &Folder, file: &str) -> String {
    Run::of(folder.command("swipl").args(["-g", "main", "-t", "halt", file]), "").stdout
}

fn folder_with(texts: &[String]) -> Folder {
    let folder = Folder::new();
    MODULES.iter().zip(texts).for_each(|(name, text)| _ = folder.write(&format!("{name}.pl"), text));
    folder.write("meta.pl", META);
    folder.write("main.pl", format!(":- ensure_loaded('user.pl').\n{MAIN}"));
    folder
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    #[ignore = "needs swipl"]
    fn every_name_means_the_same(modules in prop::collection::vec(module(), MODULES.len())) {
        let texts = texts(&modules);
        let (folder, program) = (folder_with(&texts), texts.join("\n"));
        let expected = in_swi_prolog(&folder, "main.pl");
        prop_assert_eq!(expected.lines().count(), 20, "{}", program);
        prop_assert_eq!(&in_ponens(&folder, "main.pl"), &expected, "{}", program);
        folder.ponens(&["main.pl", "-e", ":save saved.pl"], "");
        prop_assert_eq!(&in_swi_prolog(&folder, "saved.pl"), &expected, "{}", folder.read("saved.pl"));
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn what_is_saved_means_the_same(modules in prop::collection::vec(module(), MODULES.len())) {
        let folder = folder_with(&texts(&modules));
        let expected = in_ponens(&folder, "main.pl");
        prop_assert_eq!(expected.lines().count(), 20, "{}", expected);
        folder.ponens(&["main.pl"], ":save saved.pl\n:save saved.pon\n:save saved.ron\n");
        for file in ["saved.pl", "saved.pon", "saved.ron"] {
            prop_assert_eq!(&in_ponens(&folder, file), &expected, "{}", folder.read(file));
        }
    }
}
