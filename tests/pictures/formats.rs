//! The files that `:export` writes, as an independent reader of each format sees them.

use pulldown_cmark::{Event, Options, Parser};

use crate::common::Folder;
use crate::figures::{AWKWARD, CUT, FAMILY, STANDARD, awkward, commands, exported};

/// Lines are broken to fit, so only the other characters can be compared.
pub fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

pub fn text_of_svg(svg: &str) -> String {
    let document = roxmltree::Document::parse_with_options(
        svg,
        roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() },
    )
    .unwrap();
    let drawn = document
        .descendants()
        .filter(|node| node.is_text() && node.ancestors().any(|node| node.has_tag_name("text")));
    squeezed(&drawn.filter_map(|node| node.text()).collect::<String>())
}

#[test]
fn the_picture_in_the_readme_is_current() {
    let drawn = exported(&Folder::new(), STANDARD, ":tree a", "tree.svg");
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/search-tree.svg");
    if std::env::var("INSTA_UPDATE").is_ok_and(|how| how == "always") {
        std::fs::write(path, &drawn).unwrap();
    }
    assert!(drawn == std::fs::read_to_string(path).unwrap(), "INSTA_UPDATE=always draws {path} afresh");
}

#[test]
fn every_figure_in_markdown() {
    let folder = Folder::new();
    let figures = commands("last(X)").map(|commands| exported(&folder, FAMILY, &commands, "figure.md"));
    insta::assert_snapshot!(figures.join("\n"));
}

#[test]
fn a_small_tree_in_latex_and_graphviz() {
    for file in ["tree.tex", "tree.dot"] {
        insta::assert_snapshot!(file, exported(&Folder::new(), "a <- k. a <- e. e.", ":tree a", file));
    }
}

#[test]
fn a_tree_shows_its_cuts_and_negations_and_lists_the_clauses_that_it_cites() {
    let drawn = |file| exported(&Folder::new(), CUT, ":tree free(X)", file);
    for file in ["cut.md", "cut.dot"] {
        insta::assert_snapshot!(file, drawn(file));
    }
    let (svg, latex) = (drawn("cut.svg"), drawn("cut.tex"));
    assert_eq!((svg.matches(r#"class="cross""#).count(), latex.matches("line width=1.2pt").count()), (2, 2));
    for text in [text_of_svg(&svg), squeezed(&latex)] {
        assert!(
            text.contains("free(none).") && text.contains("subsidiary") && !text.contains("unused"),
            "{text}"
        );
    }
}

#[test]
fn json_is_what_the_command_prints() {
    let folder = Folder::new();
    let file: serde_json::Value =
        serde_json::from_str(&exported(&folder, STANDARD, ":tree a", "tree.json")).unwrap();
    assert_eq!(folder.ponens(&["kb.pon", "--json"], ":tree a").json("tree"), [file]);
}

#[test]
fn names_stay_text_in_svg() {
    for commands in commands("p(X)") {
        let svg = exported(&Folder::new(), &awkward(), &commands, "figure.svg");
        assert!(text_of_svg(&svg).contains(&squeezed(AWKWARD)), "{commands}");
    }
}

#[test]
fn names_stay_text_in_markdown() {
    for commands in commands("p(X)") {
        let markdown = exported(&Folder::new(), &awkward(), &commands, "figure.md");
        let mut text = String::new();
        for event in Parser::new_ext(&markdown, Options::all()) {
            match event {
                Event::Text(part) | Event::Code(part) => text += &part,
                Event::Start(tag) => {
                    let is_ours = ["Heading", "Table", "List", "Item", "Paragraph"]
                        .iter()
                        .any(|ours| format!("{tag:?}").starts_with(ours));
                    assert!(is_ours, "{tag:?} in {markdown}");
                }
                event => assert!(matches!(event, Event::End(_)), "{event:?} in {markdown}"),
            }
        }
        assert!(text.contains(AWKWARD), "{markdown}");
    }
}

#[test]
fn a_page_has_one_script_and_loads_nothing() {
    for commands in commands("p(X)") {
        let page = exported(&Folder::new(), &awkward(), &commands, "figure.html");
        assert_eq!(
            ["</script>", "<!--", "<b>\"x\"", "http:", "https:", "src=", "href="]
                .map(|markup| page.matches(markup).count()),
            [1, 0, 0, 0, 0, 0, 0]
        );
    }
}

#[test]
fn a_cell_that_a_spreadsheet_would_run_stays_text() {
    let kb = r#"v('=1+1'). v("@SUM(A1)"). v(' +2'). v(-3). v(-(a)). v('a,"b"\nc'). v(f(x)). v('007')."#;
    let file = exported(&Folder::new(), kb, "ask v(X)", "answers.csv");
    let mut cells: Vec<String> = csv::Reader::from_reader(file.as_bytes())
        .records()
        .map(|record| record.unwrap()[0].to_owned())
        .collect();
    cells.sort();
    assert_eq!(cells, ["' +2", "'-a", "'=1+1", "'@SUM(A1)", "-3", "007", "a,\"b\"\nc", "f(x)"]);
}

#[test]
fn answers_come_back_from_a_table_as_they_were() {
    let (folder, kb) = (Folder::new(), "age('Zoë Li', 31). age(kim, -2.5). age('a;b', 7).");
    exported(&folder, kb, "ask age(Who, Years)", "ages.csv");
    let run = folder.ponens(&["kb.pon"], ":import ages.csv as again\n:count again(X,Y) & age(X,Y)\n");
    assert_eq!(run.stdout.lines().last(), Some("3"), "{}", run.all());
}

#[test]
fn a_file_gets_all_the_answers_and_not_one_screenful() {
    let folder = Folder::new();
    let run =
        folder.ponens(&[], "n(1). n(2). n(3). n(4). n(5).\n:set answers 2\nask n(X)\n:export n.tsv\n:more\n");
    assert_eq!(folder.read("n.tsv"), "X\n1\n2\n3\n4\n5\n");
    assert!(run.stdout.contains("X = 4") && !run.stdout.contains("X = 5"), "{}", run.stdout);
}

#[test]
fn a_file_that_may_lack_answers_is_written_with_a_warning() {
    let run = Folder::new().ponens(&[], "n(1). n(X) <- X > 1.\nask n(X)\n:export n.csv\n");
    assert!(run.stderr.contains("wrote 1 answer to n.csv, and there may be others"), "{}", run.stderr);
}

#[test]
fn a_page_lists_the_clauses_that_it_uses_of_a_large_knowledge_base() {
    let kb: String = (1..=500).map(|n| format!("n({n}). ")).collect();
    let page = exported(&Folder::new(), &(kb + "p <- n(7)."), ":trace sld p", "page.html");
    let listed: Vec<&str> =
        page.split("<li data-clause=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
    assert_eq!(listed, ["7", "501"]);
}

#[test]
fn a_truth_table_exports_like_any_other_result() {
    let tables =
        ["table.md", "table.csv"].map(|file| exported(&Folder::new(), "p <- q. q.", "ask p\n:models", file));
    insta::assert_snapshot!(tables.join("\n"));
}

#[test]
fn a_long_list_says_where_its_picture_is_cut() {
    let (folder, kb) = (Folder::new(), (0..101).map(|n| format!("n({n}). ")).collect::<String>());
    let svg = exported(&folder, &kb, "ask n(X) & n(Y)", "answers.svg");
    assert!(text_of_svg(&svg).contains(&squeezed("first 10000 of 10201 rows")));
    assert_eq!(exported(&folder, &kb, "ask n(X) & n(Y)", "answers.csv").lines().count(), 1 + 10_201);
}

#[test]
fn an_unknown_format_is_named_and_nothing_is_written() {
    let folder = Folder::new();
    let run = folder.ponens(&[], "e.\n:tree e\n:export tree.png\n:export tree\n");
    assert_eq!(run.status, Some(2));
    assert!(!folder.path().join("tree.png").exists());
    insta::assert_snapshot!(run.stderr);
}
