//! pdflatex and Graphviz take what is written for them, and show the names as they were.

use crate::common::{Folder, Run};
use crate::figures::{AWKWARD, STANDARD, awkward, commands, exported, gallery};
use crate::formats::{squeezed, text_of_svg};

/// Compiles a file with nothing sticking out of its page, and gives the text of the PDF.
fn compiled(folder: &Folder, stem: &str) -> String {
    let run = Run::of(folder.command("pdflatex").args(["-halt-on-error", "-no-shell-escape", stem]), "");
    assert_eq!(run.status, Some(0), "{}", run.stdout);
    let log = String::from_utf8_lossy(&std::fs::read(folder.path().join(format!("{stem}.log"))).unwrap())
        .into_owned();
    assert!(!log.contains("Overfull") && !log.contains("Missing character"), "{log}");
    squeezed(&Run::of(folder.command("pdftotext").args(["-raw", &format!("{stem}.pdf"), "-"]), "").stdout)
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn every_figure_compiles() {
    let folder = Folder::new();
    for (kb, commands) in gallery() {
        exported(&folder, &kb, &commands, "figure.tex");
        let (text, name) =
            (compiled(&folder, "figure"), squeezed(r#"<b>"x" & $y_1% {z}\\ </script><!-- ]]>"#));
        assert_eq!(text.contains(&name), kb == awkward(), "{commands}: {text}");
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn a_long_table_runs_over_pages() {
    let (folder, kb) = (Folder::new(), (0..40).map(|n| format!("n(x{n}). ")).collect::<String>());
    exported(&folder, &kb, "ask n(X) & n(Y)", "figure.tex");
    assert_eq!(compiled(&folder, "figure").matches('x').count(), 2 * 40 * 40);
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn a_body_can_be_pasted_into_a_slide() {
    let folder = Folder::new();
    let frames =
        [(STANDARD, ":tree a"), (STANDARD, ":mirror a"), (&awkward(), "ask p(X)")].map(|(kb, commands)| {
            let document = exported(&folder, kb, commands, "figure.tex");
            let body = document.split_once("\\begin{document}").unwrap().1.replace("\\end{document}", "");
            format!("\\begin{{frame}}{{A figure}}{body}\\end{{frame}}\n")
        });
    folder.write(
        "slides.tex",
        format!(
            "\\documentclass{{beamer}}\\usepackage{{tikz}}\\begin{{document}}\n{}\\end{{document}}\n",
            frames.concat()
        ),
    );
    let text = compiled(&folder, "slides");
    assert!(text.contains("deadend") && text.contains("bottom-up") && text.contains("</script>"), "{text}");
}

#[test]
#[ignore = "needs dot"]
fn graphviz_draws_every_figure() {
    let folder = Folder::new();
    let drawn = |kb: &str, commands: &str| {
        let run = Run::of(folder.command("dot").arg("-Tsvg"), &exported(&folder, kb, commands, "figure.dot"));
        assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""), "{commands}");
        text_of_svg(&run.stdout)
    };
    gallery().iter().for_each(|(kb, commands)| assert!(!drawn(kb, commands).is_empty()));
    for commands in commands("p(X)") {
        assert!(drawn(&awkward(), &commands).contains(&squeezed(AWKWARD)), "{commands}");
    }
}
