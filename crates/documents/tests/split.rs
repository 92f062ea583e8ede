//! Passages lose nothing, fit the limit, and know where they are.

use flyset_documents::{Markup, split};
use proptest::{
    collection::vec,
    sample::select,
    test_runner::{Config, RngSeed, TestRunner},
};

fn words(text: &str) -> usize {
    text.split_whitespace().count()
}

fn outline(document: &str, markup: Markup) -> Vec<(usize, String, String)> {
    split(document, markup, 50, &words)
        .into_iter()
        .map(|it| (it.line, it.heading.unwrap_or_default(), it.text))
        .collect()
}

#[test]
fn any_document_is_kept_whole_within_the_limit_and_on_its_lines() {
    let pieces = [
        "tea ",
        "Größe. ",
        "東京",
        "\n",
        "\n\n",
        "# ",
        "\n## x\n",
        "```\n",
        "- ",
        "> ",
        "---\n",
        "<p>",
        "<h1>",
        "&amp;",
        "    ",
    ];
    let config = Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let letters = |text: &str| text.split_whitespace().collect::<String>();
    let run = TestRunner::new(config).run(&vec(select(pieces.to_vec()), 0..150), |pieces| {
        let document = pieces.concat();
        for markup in [Markup::Markdown, Markup::Plain, Markup::Html] {
            let passages = split(&document, markup, 12, &words);
            assert!(passages.iter().all(|passage| (1..=12).contains(&words(&passage.text))));
            assert!(passages.is_sorted_by_key(|passage| passage.line));
            if markup == Markup::Html {
                continue;
            }
            assert_eq!(passages.iter().map(|it| letters(&it.text)).collect::<String>(), letters(&document));
            for passage in &passages {
                let line = document.lines().nth(passage.line - 1).unwrap();
                assert!(line.contains(passage.text.lines().next().unwrap()), "{passage:?}");
            }
        }
        Ok(())
    });
    run.unwrap();
}

#[test]
fn markdown_is_cut_at_headings_that_have_text_before_them() {
    let document = "---\ntitle: x\n---\n# Drinks\n## `Tea`\nSteep.\n```sh\n# no heading\n```\n\nCoffee\n------\nGrind.";
    let found: Vec<_> =
        outline(document, Markup::Markdown).into_iter().map(|(line, heading, _)| (line, heading)).collect();
    assert_eq!(found, [(1, String::new()), (4, "Tea".into()), (11, "Coffee".into())]);
}

#[test]
fn html_gives_what_a_reader_sees() {
    let page = "<title>Menu</title><style>p > a {}</style>\n<nav><h2>Home</h2></nav>\n<h1>Tea &amp;\n cake</h1>\n\
                <p>Steep <b>it</b>.<script>if (a<b) x()</script>\n<!-- a\n note -->\n<H2\n>Coffee</H2><td>hot<td>cold";
    let expected = [(1, "Tea & cake", "Menu\n\nTea & cake\n\nSteep it."), (9, "Coffee", "Coffee\n\nhot cold")];
    assert_eq!(outline(page, Markup::Html), expected.map(|(line, heading, text)| (line, heading.into(), text.into())));
}
