//! A browser's tab, driven by the DevTools protocol over a pipe.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Tab {
    browser: Child,
    messages: Receiver<Value>,
    session: Value,
    calls: u64,
    is_loaded: bool,
    folder: TempDir,
}

impl Tab {
    /// `None` if the test is to be skipped.
    pub fn new() -> Option<Self> {
        let folder = tempfile::tempdir().unwrap();
        let command = crate::page::browser(folder.path())?;
        // The browser reads descriptor 3 and writes 4.
        let mut browser = Command::new("sh")
            .args(["-c", r#"exec "$@" --remote-debugging-pipe 3<&0 4>&1 >/dev/null 2>&1"#, "sh"])
            .arg(command.get_program())
            .args(command.get_args())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (output, (sender, messages)) = (browser.stdout.take().unwrap(), channel());
        std::thread::spawn(move || {
            let mut texts = BufReader::new(output).split(0).map_while(Result::ok);
            texts.try_for_each(|text| sender.send(serde_json::from_slice(&text).ok()?).ok())
        });
        let mut tab =
            Self { browser, messages, session: Value::Null, calls: 0, is_loaded: false, folder };
        let downloads = json!({ "behavior": "allow", "downloadPath": tab.folder.path() });
        tab.call("Browser.setDownloadBehavior", downloads);
        let target = tab.call("Target.createTarget", json!({ "url": "about:blank" }));
        let target = json!({ "targetId": target["targetId"], "flatten": true });
        tab.session = tab.call("Target.attachToTarget", target)["sessionId"].take();
        tab.call("Page.enable", json!({}));
        tab.call("Runtime.enable", json!({}));
        tab.call("Emulation.setFocusEmulationEnabled", json!({ "enabled": true }));
        tab.resize(1200, 700);
        Some(tab)
    }

    /// A tab with the page that `parsewood forest` makes of these arguments.
    pub fn showing(arguments: &[&str]) -> Option<Self> {
        let mut tab = Self::new()?;
        tab.show(arguments);
        Some(tab)
    }

    pub fn show(&mut self, arguments: &[&str]) {
        self.open(&super::page(arguments), "");
    }

    /// Loads a document from a new file.
    pub fn open(&mut self, document: &str, fragment: &str) {
        let path = self.file(&format!("{}.html", self.calls), document);
        self.load("Page.navigate", json!({ "url": format!("file://{path}{fragment}") }));
    }

    pub fn reload(&mut self) {
        self.load("Page.reload", json!({}));
    }

    /// Writes a file, and gives its path.
    pub fn file(&self, name: &str, text: &str) -> String {
        let path = self.folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        path.to_str().unwrap().into()
    }

    pub fn resize(&mut self, width: u32, height: u32) {
        let screen =
            json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
        self.call("Emulation.setDeviceMetricsOverride", screen);
    }

    /// The value of an expression, or of its promise.
    #[track_caller]
    pub fn ask(&mut self, expression: &str) -> Value {
        let question =
            json!({ "expression": expression, "returnByValue": true, "awaitPromise": true });
        let mut answer = self.call("Runtime.evaluate", question);
        assert!(answer["exceptionDetails"].is_null(), "{expression}: {}", answer["result"]);
        answer["result"]["value"].take()
    }

    /// The visible text of an element.
    #[track_caller]
    pub fn text(&mut self, selector: &str) -> String {
        self.ask(&format!("$({selector:?}).innerText")).as_str().unwrap().into()
    }

    /// Moves the mouse to the element that an expression gives, and clicks so many times there.
    #[track_caller]
    pub fn point(&mut self, element: &str, clicks: u32) {
        let at = self.ask(&format!("aim({element})"));
        let presses = (1..=clicks).flat_map(|n| [("mousePressed", n), ("mouseReleased", n)]);
        for (kind, count) in [("mouseMoved", 0)].into_iter().chain(presses) {
            let button = if count == 0 { "none" } else { "left" };
            let event = json!({
                "type": kind, "x": at["x"], "y": at["y"], "button": button, "clickCount": count
            });
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    /// Clicks, and gives the `state()` that follows.
    #[track_caller]
    pub fn click(&mut self, element: &str) -> Value {
        self.point(element, 1);
        self.ask("state()")
    }

    /// Presses `Enter` or `Tab`.
    pub fn press(&mut self, key: &str) {
        let (code, text) = if key == "Enter" { (13, "\r") } else { (9, "") };
        for kind in ["keyDown", "keyUp"] {
            let event =
                json!({ "type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text });
            self.call("Input.dispatchKeyEvent", event);
        }
    }

    /// Clicks a Copy button, and pastes.
    pub fn copied(&mut self, button: &str) -> String {
        self.ask("void (window.said = nextText($('#copied')))");
        self.click(button);
        assert!(self.ask("said").as_str().unwrap().starts_with("Copied"));
        self.ask("document.body.appendChild(document.createElement('textarea')).focus()");
        self.call("Input.dispatchKeyEvent", json!({ "type": "keyDown", "commands": ["paste"] }));
        let text = self.ask("$('textarea').value");
        self.ask("$('textarea').remove()");
        text.as_str().unwrap().into()
    }

    /// Clicks a Save button, and reads the file.
    pub fn saved(&mut self, button: &str, name: &str) -> String {
        self.click(button);
        let (path, started) = (self.folder.path().join(name), Instant::now());
        loop {
            match std::fs::read_to_string(&path) {
                Ok(text) if !text.is_empty() => return text,
                _ => assert!(started.elapsed() < PATIENCE, "{name} is not saved"),
            }
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    fn load(&mut self, method: &str, parameters: Value) {
        // So that the last document's events have all come.
        self.ask("0");
        self.is_loaded = false;
        self.call(method, parameters);
        while !self.is_loaded {
            self.receive();
        }
        self.ask(include_str!("helpers.js"));
    }

    fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.send(method, parameters).unwrap();
        loop {
            let mut message = self.receive();
            if message["id"] == self.calls {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
        }
    }

    fn send(&mut self, method: &str, parameters: Value) -> std::io::Result<()> {
        self.calls += 1;
        let mut message = json!({ "id": self.calls, "method": method, "params": parameters });
        if !self.session.is_null() {
            message["sessionId"] = self.session.clone();
        }
        self.browser.stdin.as_ref().unwrap().write_all(format!("{message}\0").as_bytes())
    }

    fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).expect("the browser answers");
        assert_ne!(message["method"], "Runtime.exceptionThrown", "{message}");
        self.is_loaded |= message["method"] == "Page.loadEventFired";
        message
    }
}

impl Drop for Tab {
    fn drop(&mut self) {
        self.session = Value::Null;
        _ = self.send("Browser.close", json!({}));
        // The pipe closes when the browser has gone.
        while self.messages.recv_timeout(PATIENCE).is_ok() {}
        _ = self.browser.kill();
        _ = self.browser.wait();
    }
}
