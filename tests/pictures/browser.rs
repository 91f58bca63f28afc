//! The page and the picture in headless Chromium, which a script added to the page drives and measures.

use serde_json::{Value, json};

use crate::common::{Folder, Run};
use crate::figures::{AWKWARD, CUT, ENDLESS, STANDARD, awkward, exported, gallery};

const FLAGS: [&str; 8] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=1280,720",
];

const PROBE: &str = include_str!("probe.js");

/// The value of `expression`, which can use the functions of `probe.js`, once `page` has loaded.
fn evaluate(page: &str, expression: &str) -> Value {
    let folder = Folder::new();
    let file =
        folder.write("page.html", format!("{page}<script>{PROBE}\nreport(() => {expression});</script>"));
    let mut chromium = folder.command(&std::env::var("CHROMIUM").unwrap_or("chromium".to_owned()));
    chromium.args(FLAGS).arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
    // Chromium will not start its sandbox as root.
    if Run::of(folder.command("id").arg("-u"), "").stdout.trim() == "0" {
        chromium.arg("--no-sandbox");
    }
    let run = Run::of(chromium.arg("--dump-dom").arg(file), "");
    let report = run.stdout.split_once("<body>").and_then(|(_, rest)| rest.split_once("</body>"));
    let report = report.unwrap_or_else(|| panic!("{}", run.all())).0;
    serde_json::from_str(&report.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")).unwrap()
}

fn page(kb: &str, commands: &str) -> String {
    exported(&Folder::new(), kb, commands, "page.html")
}

#[test]
#[ignore = "needs chromium"]
fn keys_and_buttons_step_through_a_derivation() {
    let moves = "[state(), press('ArrowRight'), click('next'), press('ArrowLeft'), press('End'), press('ArrowRight'), click('back'), click('first')]";
    let states = evaluate(&page("a <- e & f. f <- c. c <- e. e.", ":trace sld a"), moves);
    let state = |shown, lit: &[&str]| json!({"shown": shown, "lit": lit, "inView": true});
    let (first, second, last) = (state(1, &[]), state(2, &["(1) a ← e ∧ f."]), state(6, &["(4) e."]));
    assert_eq!(
        states,
        json!([first, second, state(3, &["(4) e."]), second, last, last, state(5, &["(3) c ← e."]), first])
    );
}

#[test]
#[ignore = "needs chromium"]
fn the_tree_and_the_consequences_grow_in_view() {
    for (commands, items) in [(":tree a", 21), (":trace bu", 6)] {
        let states = evaluate(
            &page(STANDARD, commands),
            &format!("Array.from({{length: {items} - 1}}, () => press('PageDown'))"),
        );
        for (state, shown) in states.as_array().unwrap().iter().zip(2..) {
            assert_eq!((&state["shown"], &state["inView"]), (&json!(shown), &json!(true)), "{commands}");
            assert_eq!(state["lit"].as_array().unwrap().len(), 1);
        }
    }
}

#[test]
#[ignore = "needs chromium"]
fn a_tree_opens_whole() {
    for (kb, commands) in
        [(STANDARD, ":tree a"), (CUT, ":tree free(X)"), (ENDLESS, ":tree route(vancouver,calgary,R)")]
    {
        let clipped =
            "all('rect').filter((node) => !inside(box(node), box(document.getElementById('stage')))).length";
        assert_eq!(evaluate(&page(kb, commands), clipped), 0, "{commands}");
    }
}

#[test]
#[ignore = "needs chromium"]
fn text_stands_out_in_the_light_and_in_the_dark() {
    let looks = evaluate(&page(STANDARD, ":tree a"), "[look(), (press('d'), look())]");
    assert_ne!(looks[0]["paper"], looks[1]["paper"]);
    for look in looks.as_array().unwrap() {
        assert!(
            look["contrast"].as_f64().unwrap() >= 4.5 && look["size"].as_f64().unwrap() >= 24.0,
            "{look}"
        );
    }
}

#[test]
#[ignore = "needs chromium"]
fn names_stay_text_on_the_page() {
    let clauses = evaluate(&page(&awkward(), ":tree p(X)"), "all('li').map((clause) => clause.textContent)");
    assert_eq!(clauses[1], format!("(2) '{AWKWARD}'('{AWKWARD}')."));
}

#[test]
#[ignore = "needs chromium"]
fn no_text_of_a_picture_overlaps_or_is_clipped() {
    let pictures: String =
        gallery().iter().map(|(kb, commands)| exported(&Folder::new(), kb, commands, "figure.svg")).collect();
    let faults =
        evaluate(&format!("<!DOCTYPE html><meta charset=utf-8><body>{pictures}"), "all('svg').map(faults)");
    assert_eq!(faults, json!(vec![json!([]); gallery().len()]));
}
