//! Reachability, written in every usual way, on graphs large enough for indexes, bitmaps and several batches.

use proptest::collection::vec;
use proptest::prelude::*;

use super::{Rows, Toplevel};
use crate::seeded;

const NODES: u8 = 60;

const SHAPES: &[&str] = &[
    "path(X,Z) <- path(X,Y) & edge(Y,Z).",
    "path(X,Z) <- edge(Y,Z) & path(X,Y).",
    "path(X,Z) <- edge(X,Y) & path(Y,Z).",
    "path(X,Z) <- path(X,Y) & path(Y,Z).",
    "path(X,Z) <- edge(X,Y) & path(Y,Z). path(X,Z) <- path(X,Y) & edge(Y,Z).",
    "path(X,Z) <- edge(X,Y) & onward(Y,Z). onward(X,Y) <- path(X,Y).",
];

/// Warshall's algorithm.
fn closure(edges: &[(u8, u8)]) -> Vec<(u8, u8)> {
    let mut rows = [0u64; NODES as usize];
    edges.iter().for_each(|&(from, to)| rows[usize::from(from)] |= 1 << to);
    for via in 0..rows.len() {
        rows = rows.map(|row| if row >> via & 1 == 1 { row | rows[via] } else { row });
    }
    (0..NODES)
        .flat_map(|from| {
            (0..NODES).filter(move |to| rows[usize::from(from)] >> to & 1 == 1).map(move |to| (from, to))
        })
        .collect()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn reachability_is_the_same_however_it_is_written_and_asked(
        edges in vec((0..NODES, 0..NODES), 20..110),
        shape in prop::sample::select(SHAPES),
        node in 0..NODES,
        forced: bool,
    ) {
        let mut toplevel = Toplevel::new(forced);
        toplevel.run(&format!("path(X,Y) <- edge(X,Y). {shape}"));
        let mut told = 0;
        for count in [edges.len() - 2, edges.len() - 1, edges.len()] {
            edges[told..count].iter().for_each(|(from, to)| drop(toplevel.run(&format!("edge({from},{to})."))));
            told = count;
            let (edges, paths) = (&edges[..count], closure(&edges[..count]));
            let rows = |pick: &dyn Fn(u8, u8) -> Option<Vec<u8>>| paths.iter().filter_map(|&(from, to)| pick(from, to)).collect::<Rows>();
            let triangles = edges.iter().flat_map(|&(x, y)| (0..NODES).map(move |z| vec![x, y, z]));
            let cases = [
                (format!("path({node},Y)"), rows(&|from, to| (from == node).then(|| vec![to]))),
                (format!("path(X,{node})"), rows(&|from, to| (to == node).then(|| vec![from]))),
                (format!("edge({node},X) & path(X,Y)"), rows(&|from, to| edges.contains(&(node, from)).then(|| vec![from, to]))),
                ("path(X,Y)".to_owned(), rows(&|from, to| Some(vec![from, to]))),
                ("edge(X,Y) & edge(Y,Z) & path(Z,X)".to_owned(), triangles.filter(|t| edges.contains(&(t[1], t[2])) && paths.binary_search(&(t[2], t[0])).is_ok()).collect()),
            ];
            // Without the whole closure, which would answer all the others from then on.
            for (query, expected) in cases.into_iter().filter(|case| node % 2 == 0 || case.0 != "path(X,Y)") {
                prop_assert_eq!(toplevel.ask(&query), (expected, true), "{}", query);
            }
        }
    }

    /// The left recursion keeps depth-first search from ending, and a cycle of moves can leave a position open.
    #[test]
    fn a_game_with_a_cycle_through_negation_is_solved(moves in vec((0..12u8, 0..12u8), 1..20), negates_a_body: bool) {
        let mut toplevel = Toplevel::new(false);
        let rule = if negates_a_body { "win(X) <- move(X,Y) & ~(win(Y) & move(Y,_))." } else { "win(X) <- move(X,Y) & ~win(Y)." };
        toplevel.run(&format!("win(X) <- win(Y) & never(X,Y). {rule}"));
        moves.iter().for_each(|(from, to)| drop(toplevel.run(&format!("move({from},{to})."))));
        let (mut won, mut lost) = (Rows::new(), Rows::new());
        for node in (0..12).cycle().take(12 * 13) {
            let mut next = moves.iter().filter(|one| one.0 == node).map(|one| vec![one.1]);
            if next.clone().any(|position| lost.contains(&position)) {
                won.insert(vec![node]);
            } else if next.all(|position| won.contains(&position)) {
                lost.insert(vec![node]);
            }
        }
        prop_assert_eq!(toplevel.ask("win(X)"), (won.clone(), won.len() + lost.len() == 12));
        if !won.is_empty() {
            prop_assert_eq!(&toplevel.outcome(":how", "proof")["proof"]["clause"], 2);
        }
    }

    #[test]
    fn one_source_does_not_build_the_closure(shape in prop::sample::select(&SHAPES[..4]), backwards: bool) {
        let mut toplevel = Toplevel::new(false);
        let ring: String = (0..200).map(|node| format!("edge({node},{}). ", (node + 1) % 200)).collect();
        toplevel.run(&format!("path(X,Y) <- edge(X,Y). {shape} {ring}"));
        prop_assert_eq!(toplevel.ask(if backwards { "path(X,7)" } else { "path(7,Y)" }).0.len(), 200);
        prop_assert!(toplevel.outcome(":stats", "stats")["atoms_derived"].as_u64().unwrap() < 1000);
    }

    #[test]
    fn the_order_of_the_answers_does_not_depend_on_the_number_of_threads(edges in vec((0..NODES, 0..NODES), 100)) {
        let listing = |threads: usize| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let mut toplevel = Toplevel::new(true);
                edges.iter().for_each(|(from, to)| drop(toplevel.run(&format!("edge({from},{to})."))));
                toplevel.run("path(X,Y) <- edge(X,Y). path(X,Z) <- path(X,Y) & edge(Y,Z). :set answers 300");
                toplevel.outcome("ask path(X,Y) & edge(Z,_)", "answers")
            })
        };
        prop_assert_eq!(listing(1), listing(4));
    }
}
