//! The drawing's size, the keyboard, and what can be taken away.

use serde_json::json;

use super::tab::Tab;
use super::{ENGLISH, OLD_MEN, best, parsewood};

#[test]
fn the_tree_fits_its_pane_and_zooms() {
    const FITS: &str = "isWithin($('svg'), $('#picture'))";
    let sentence = format!("I saw the man{}", " in the park".repeat(9));
    let Some(mut tab) = Tab::new() else { return };
    for (width, height) in [(1200, 700), (360, 640), (640, 360)] {
        tab.resize(width, height);
        tab.show(&[ENGLISH, "-s", &sentence]);
        assert_eq!(tab.ask(FITS), true, "{width} by {height}");
        assert_eq!(tab.ask("$$('.tools button').every((b) => isWithin(b, document.body))"), true);
        let size =
            |tab: &mut Tab| tab.ask("$('svg').getBoundingClientRect().width").as_f64().unwrap();
        let fitted = size(&mut tab);
        tab.click("$('#zoom-in')");
        assert!(size(&mut tab) > 1.4 * fitted && tab.ask(FITS) == false);

        // The last place is at the far end, and comes into sight with the focus.
        tab.point("$('#zoom-in')", 2);
        tab.click("$$('.reading').at(-1)");
        assert_eq!(tab.ask("isWithin($('svg .lit'), $('#picture'))"), true);
        tab.click("$('#zoom-fit')");
        assert_eq!(tab.ask(FITS), true);
    }
}

#[test]
fn the_focus_lights_up_what_hovering_does() {
    const LIT: &str =
        "$$('.lit').map((node) => node.localName + ' ' + node.textContent.slice(0, 5))";
    let Some(mut tab) = Tab::showing(&OLD_MEN) else { return };
    tab.point("place('old men and women')", 0);
    let hovered = tab.ask(LIT);
    assert_eq!(hovered.as_array().unwrap().len(), 6);
    tab.point("$('h1')", 0);
    assert_eq!(tab.ask(LIT), json!([]));
    tab.ask("$$('.reading', $('article')).at(-1).focus()");
    tab.press("Tab");
    assert_eq!(tab.ask(LIT), hovered);
    tab.press("Enter");
    assert_eq!((tab.text("#remaining"), tab.ask(LIT)), ("1 tree".into(), hovered));
}

#[test]
fn the_focus_stays_put() {
    const FOCUS: &str =
        "[document.activeElement.textContent, document.activeElement.getBoundingClientRect().top]";
    let sentence = format!("I saw the man{}", " in the park".repeat(6));
    let Some(mut tab) = Tab::showing(&[ENGLISH, "-s", &sentence]) else { return };
    tab.ask("$$('.reading', $$('article')[3]).at(-1).focus()");
    let before = tab.ask(FOCUS);
    tab.press("Enter");
    let after = tab.ask(FOCUS);
    assert_eq!(after[0], before[0]);
    assert!((after[1].as_f64().unwrap() - before[1].as_f64().unwrap()).abs() <= 1.0, "{after}");
    assert_eq!(tab.ask("document.activeElement.ariaPressed"), "true");

    // These buttons go away, or have nothing more to do.
    let mut enter = |button: &str| {
        tab.ask(&format!("{button}.focus()"));
        tab.press("Enter");
        tab.ask("[document.activeElement.classList[0], picked().length]")
    };
    assert_eq!(enter("$$('.undo').at(-1)"), json!(["undo", 0]));
    assert_eq!(enter("$('.more')"), json!(["reading", 0]));
    assert_eq!(enter("document.activeElement"), json!(["reading", 1]));
    assert_eq!(enter("$('.unpick')"), json!(["reading", 0]));
}

#[test]
fn the_tree_is_copied_and_saved_as_the_command_prints_it() {
    let Some(mut tab) = Tab::showing(&OLD_MEN) else { return };
    tab.click("reading('old men and women', 'NP -> Bare')");
    let brackets = ["--require", "VP:1..6", "--require", "Joined:3..6"];
    let tree = best(&[&OLD_MEN[..], &brackets].concat());
    assert_eq!(tab.saved("$('#save-tree')", "tree.txt"), format!("{tree}\n"));
    assert_eq!(tab.copied("$('#copy-tree')"), tree);

    let awkward = tab.file("awkward.cfg", "S -> A E B\nA -> '(' 'f(x)'\nE -> ε\nB -> 'a\\\\'");
    let induced = parsewood(&["induce", "corpora/treebank", "--parent", "--markov", "1"], &[]);
    let induced = tab.file("induced.pcfg", &induced);
    for arguments in [
        [&awkward, "-s", "( f(x) a\\\\"],
        [&induced, "-s", "The keeper watched the boat with a telescope ."],
    ] {
        tab.show(&arguments);
        // As in a frame, where the newer way to copy is refused.
        tab.ask("navigator.clipboard.writeText = () => Promise.reject(new Error())");
        assert_eq!(tab.copied("$('#copy-tree')"), best(&arguments));
    }
}

#[test]
fn the_drawing_stands_alone() {
    let Some(mut tab) = Tab::new() else { return };
    let grammar =
        tab.file("markup.cfg", "S -> A B | A C\nA -> '</svg>&'\nB -> '日\u{1}本'\nC -> B");
    tab.show(&[&grammar, "-s", "</svg>& 日\u{1}本"]);
    tab.click("reading('</svg>& 日␁本', 'S -> A C')");
    let saved = tab.saved("$('#save-drawing')", "tree.svg");
    assert_eq!(tab.copied("$('#copy-drawing')"), saved.trim_end());
    let document = roxmltree::Document::parse(&saved).unwrap();
    assert!(document.root_element().has_tag_name(("http://www.w3.org/2000/svg", "svg")));
    let texts = document.descendants().filter(|node| node.is_text());
    let texts: Vec<_> = texts.filter_map(|node| node.text()).collect();
    assert_eq!(texts, ["S", "A", "C", "B", "</svg>&", "日␁本"]);

    // Without the page's style sheet, lines are still lines, and no box hides a label.
    tab.open(&format!("<meta charset=utf-8>{saved}"), "");
    let looks = "[$$('path').map(getComputedStyle).every((s) => s.fill === 'none' && s.stroke !== 'none'), \
                 $$('text').every((text) => isWithin(text, $('svg'))), $$('rect').length]";
    assert_eq!(tab.ask(looks), json!([true, true, 1]));
}
