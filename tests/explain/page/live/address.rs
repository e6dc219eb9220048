//! Picks in the address.

use serde_json::json;

use super::tab::Tab;
use super::{ENGLISH, OLD_MEN, page};

const LOWER: &str = "reading('old men and women', 'NP -> Bare')";
const UPPER: &str = "reading('saw old men and women in the park', 'VP -> V NP')";

#[test]
fn reload_back_and_a_link_keep_the_picks() {
    let Some(mut tab) = Tab::showing(&OLD_MEN) else { return };
    let states = [tab.ask("state()"), tab.click(LOWER), tab.click(UPPER)];
    let link = tab.ask("location.hash");
    tab.reload();
    assert_eq!(tab.ask("state()"), states[2]);
    assert_eq!(tab.ask("travel(() => history.back())"), states[1]);
    assert_eq!(tab.ask("travel(() => history.back())"), states[0]);
    assert_eq!(tab.ask("travel(() => history.forward())"), states[1]);

    tab.open(&page(&OLD_MEN), link.as_str().unwrap());
    assert_eq!(tab.ask("state()"), states[2]);
    assert_eq!(tab.click("$('.undo')"), states[1]);
    tab.click("$('#reset')");
    assert_eq!(tab.ask("location.hash"), "");
}

#[test]
fn a_damaged_or_foreign_address_picks_nothing_and_says_so() {
    let Some(mut tab) = Tab::showing(&OLD_MEN) else { return };
    let (first, _, _) = (tab.ask("state()"), tab.click(LOWER), tab.click(UPPER));
    let link = tab.ask("location.hash").as_str().unwrap().to_owned();
    let (half, check) = (link.split_once('-').unwrap().0, link.split_once('~').unwrap().1);
    let damaged = [half, &format!("{half}~{check}"), &link[..link.len() - 1], "#~", "#%<b>…"];
    for fragment in damaged {
        assert_eq!(tab.ask(&format!("travel(() => location.hash = {fragment:?})")), first);
        assert!(tab.text("#warning").contains("none is applied"), "{fragment}");
    }
    assert_eq!(tab.click(LOWER)[0], "1 tree");
    assert_eq!(tab.text("#warning"), "");

    // This forest has the same shape, so the numbers alone would fit it.
    tab.open(&page(&[ENGLISH, "-s", "I saw old dogs and cats in the park"]), &link);
    assert_eq!(tab.ask("[state()[0], picked()]"), json!(["5 trees", []]));
    assert!(tab.text("#warning").contains("another page"));
}

#[test]
fn picks_and_undo_work_in_a_sandboxed_frame() {
    let Some(mut tab) = Tab::new() else { return };
    let reader = format!(
        "const left = [];
        onerror = (error) => left.push(error);
        for (const find of [() => {LOWER}, () => $$('.undo').at(-1)]) find().click(), left.push(state()[0]);
        parent.postMessage(left, '*');"
    );
    let framed =
        format!("{}<script>{}{reader}</script>", page(&OLD_MEN), include_str!("helpers.js"));
    let path = tab.file("framed.html", &framed);
    tab.open("<body>", "");
    for source in [json!({ "srcdoc": framed }), json!({ "src": format!("file://{path}") })] {
        let left = tab.ask(&format!(
            "new Promise((done) => {{
                onmessage = ({{ data }}) => done(data);
                const frame = document.createElement('iframe');
                document.body.append(Object.assign(frame, {{ sandbox: 'allow-scripts' }}, {source}));
            }})"
        ));
        assert_eq!(left, json!(["1 tree", "5 trees"]));
    }
}
