//! Sessions that end in each kind of figure.

use crate::common::Folder;

/// The textbook's example, which has two proofs and two dead ends.
pub const STANDARD: &str =
    "a <- b & c. a <- e & f. b <- f & k. c <- e. d <- k. e. f <- j & e. f <- c. j <- c.";

pub const FAMILY: &str = "
    ancestor(X,Y) <- parent(X,Y).  ancestor(X,Z) <- parent(X,Y) & ancestor(Y,Z).
    parent(ann,bob). parent(bob,cy). parent(bob,dee).
    last(X) <- ancestor(ann,X) & ~has_child(X).  has_child(X) <- parent(X,_).";

/// A search tree that is cut off, with long answer clauses.
pub const ENDLESS: &str = "
    route(X,X,[X]).  route(X,Z,[X|Rest]) <- road(X,Y) & route(Y,Z,Rest).
    road(vancouver,kamloops). road(kamloops,vancouver). road(kamloops,calgary). road(calgary,kamloops).";

/// A tree with pruned branches and subsidiary trees.
pub const CUT: &str =
    r"free(X) :- item(X), \+ taken(X), !. free(none). item(a). item(b). item(c). taken(a). unused.";

/// Markup of every format, as it is written inside quotes.
pub const AWKWARD: &str = r#"<b>"x" & $y_1% {z}\\ </script><!-- ]]> `|` *e* [l](u) \\N #~^ &amp; é ж λ 漢"#;

pub fn awkward() -> String {
    format!("p(X) <- '{AWKWARD}'(X). '{AWKWARD}'('{AWKWARD}').")
}

/// Each kind of figure, for a knowledge base and a query that has an answer.
pub fn commands(query: &str) -> [String; 7] {
    [
        format!(":tree {query}"),
        format!(":trace sld {query}"),
        ":trace bu".to_owned(),
        ":trace rounds".to_owned(),
        format!(":mirror {query}"),
        format!("ask {query}.\n:how 1"),
        format!("ask {query}"),
    ]
}

/// Runs `commands` on `kb`, and gives the export `file`.
pub fn exported(folder: &Folder, kb: &str, commands: &str, file: &str) -> String {
    folder.write("kb.pon", kb);
    std::fs::remove_file(folder.path().join(file)).ok();
    let run = folder.ponens(&["kb.pon"], &format!("{commands}\n:export {file}\n"));
    assert_eq!(run.status, Some(0), "{commands}: {}", run.stderr);
    folder.read(file)
}

/// Pairs of a knowledge base and commands: every kind of figure, small and large.
pub fn gallery() -> Vec<(String, String)> {
    let mut gallery = vec![
        (ENDLESS.to_owned(), ":tree route(vancouver,calgary,R)".to_owned()),
        (FAMILY.to_owned(), ":trace sld last(X)".to_owned()),
        (CUT.to_owned(), ":tree free(X)".to_owned()),
        (CUT.to_owned(), ":trace ports free(X)".to_owned()),
        (STANDARD.to_owned(), ":models".to_owned()),
        (STANDARD.to_owned(), "ask k".to_owned()),
    ];
    gallery.extend(commands("p(X)").map(|commands| (awkward(), commands)));
    gallery
}
