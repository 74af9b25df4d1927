//! Drives Chromium by its DevTools protocol, over a pipe. The input is the browser's own, as a
//! user's would be.

use std::env;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::harness::Folder;

/// The protocol uses the descriptors 3 and 4. Chromium does not start as root with its sandbox on.
const LAUNCH: &str = r#"[ "$(id -u)" = 0 ] && set -- "$@" --no-sandbox
exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>chromium.log"#;
const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --disable-smooth-scrolling \
    --remote-debugging-pipe --user-data-dir=profile";

/// A browser with one page open. Any error or warning of the page fails the test.
pub struct Browser {
    child: Child,
    replies: BufReader<ChildStdout>,
    session: Option<String>,
    calls: u64,
    folder: Folder,
}

impl Browser {
    /// Opens a file of `folder` in a window of `size`.
    pub fn open(folder: Folder, file: &str, size: [u32; 2], runs_scripts: bool) -> Self {
        let mut command = Command::new("sh");
        command.args(["-c", LAUNCH]);
        command.arg(env::var_os("CHROMIUM").unwrap_or("chromium".into()));
        command
            .args(FLAGS.split_whitespace())
            .current_dir(folder.path(""));
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let url = format!("file://{}", folder.path(file).display());
        let mut browser = Self {
            replies: BufReader::new(child.stdout.take().unwrap()),
            child,
            session: None,
            calls: 0,
            folder,
        };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let target = json!({"targetId": target["targetId"], "flatten": true});
        let attached = browser.call("Target.attachToTarget", target);
        browser.session = attached["sessionId"].as_str().map(String::from);
        for domain in ["Runtime", "Log", "Page"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        let metrics =
            json!({"width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": false});
        browser.call("Emulation.setDeviceMetricsOverride", metrics);
        browser.call(
            "Emulation.setScriptExecutionDisabled",
            json!({"value": !runs_scripts}),
        );
        browser.call("Page.navigate", json!({"url": url}));
        let is_loaded = "location.protocol == 'file:' && document.readyState == 'complete'";
        while browser.value(is_loaded) != true {
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
        browser
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut call = json!({"id": self.calls, "method": method, "params": params});
        if let Some(session) = &self.session {
            call["sessionId"] = json!(session);
        }
        // If the browser has gone, reading says why.
        write!(self.child.stdin.as_ref().unwrap(), "{call}\0").ok();
        loop {
            let mut bytes = Vec::new();
            self.replies.read_until(0, &mut bytes).unwrap();
            if bytes.pop().is_none() {
                let said = self.folder.read("chromium.log");
                panic!("put chromium on PATH, or its path in CHROMIUM\n{said}");
            }
            let mut message: Value = serde_json::from_slice(&bytes).unwrap();
            let complaints = [
                "Runtime.exceptionThrown",
                "Runtime.consoleAPICalled",
                "Log.entryAdded",
            ];
            let is_complaint = complaints.iter().any(|it| message["method"] == *it);
            assert!(!is_complaint && message["error"].is_null(), "{message}");
            if message["id"] == self.calls {
                return message["result"].take();
            }
        }
    }

    /// The value of an expression. In it, `one` and `all` take a selector.
    pub fn value(&mut self, expression: &str) -> Value {
        let expression = format!(
            "{{ const one = (it) => document.querySelector(it), \
             all = (it) => [...document.querySelectorAll(it)]; ({expression}) }}"
        );
        let params = json!({"expression": expression, "returnByValue": true, "awaitPromise": true});
        let mut result = self.call("Runtime.evaluate", params);
        assert!(result["exceptionDetails"].is_null(), "{result}");
        result["result"]["value"].take()
    }

    /// Waits until the page has taken the input so far, and has drawn what follows from it.
    fn settle(&mut self) {
        self.value(
            "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))",
        );
    }

    /// Scrolls an element into view, and gives the point that is a part of its width `along` it.
    pub fn point(&mut self, selector: &str, along: f64) -> [f64; 2] {
        self.value(&format!(
            "one({selector:?}).scrollIntoView({{block: 'nearest'}})"
        ));
        self.settle();
        let point = self.value(&format!(
            "((box) => [box.left + {along} * box.width, box.top + box.height / 2])\
             (one({selector:?}).getBoundingClientRect())"
        ));
        serde_json::from_value(point).unwrap()
    }

    fn mouse(&mut self, kind: &str, [x, y]: [f64; 2], mut params: Value) {
        (params["type"], params["x"], params["y"]) = (json!(kind), json!(x), json!(y));
        self.call("Input.dispatchMouseEvent", params);
        self.settle();
    }

    pub fn hover(&mut self, point: [f64; 2]) {
        self.mouse("mouseMoved", point, json!({}));
    }

    pub fn drag(&mut self, from: [f64; 2], to: [f64; 2]) {
        let left = |buttons| json!({"button": "left", "buttons": buttons, "clickCount": 1});
        self.hover(from);
        self.mouse("mousePressed", from, left(1));
        self.mouse("mouseMoved", to, left(1));
        self.mouse("mouseReleased", to, left(0));
    }

    pub fn click(&mut self, selector: &str) {
        let point = self.point(selector, 0.5);
        self.drag(point, point);
    }

    /// Turns the wheel by some pixels, which is towards the user if they are above zero.
    pub fn wheel(&mut self, point: [f64; 2], pixels: i32) {
        self.mouse("mouseWheel", point, json!({"deltaX": 0, "deltaY": pixels}));
    }

    /// Presses a key, by its name in a `KeyboardEvent`.
    pub fn press(&mut self, key: &str) {
        let code = match key {
            "Tab" => 9,
            "Enter" => 13,
            _ => 0,
        };
        for kind in ["keyDown", "keyUp"] {
            let params = json!({"type": kind, "key": key, "windowsVirtualKeyCode": code});
            self.call("Input.dispatchKeyEvent", params);
        }
        self.settle();
    }
}

impl Drop for Browser {
    /// The browser ends when its pipe does.
    fn drop(&mut self) {
        drop(self.child.stdin.take());
        self.child.wait().ok();
    }
}
