//! Reports in a real browser.

use crate::shell::{Binary, output, root};
use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::process::Command;

const PLOTS: [&str; 8] = [
    "rank-intervals",
    "pairs",
    "positions",
    "biplot",
    "map",
    "polytope",
    "criterion",
    "cluster-profiles",
];
const NAMES: [&str; 4] =
    ["<script>alert(1)</script>", "<img src=x onerror=alert(2)>", "東京タワー", "a & b's"];

/// The page allows no scripts, so another page holds it in a frame as wide as a phone and inspects it.
const INSPECTOR: &str = r#"<!DOCTYPE html><meta charset="utf-8"><pre id="out"></pre>
<iframe src="report.html" width="360" height="640" onload="
  const page = this.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  out.textContent = encodeURIComponent(JSON.stringify({
    plots: all('figure').filter(f => f.querySelector('svg').getBoundingClientRect().height > 50 && f.querySelector('path, circle')).map(f => f.className),
    cells: all('td').map(cell => cell.textContent),
    labels: all('svg text').map(text => text.textContent),
    foreign: all('script, img, iframe, object, [src], [onerror]').length,
    requests: this.contentWindow.performance.getEntriesByType('resource').length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  }));
"></iframe>"#;

fn decode(text: &str) -> Result<String> {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        let (code, rest) = part.split_at_checked(2).context("a broken escape")?;
        bytes.push(u8::from_str_radix(code, 16)?);
        bytes.extend(rest.as_bytes());
    }
    Ok(String::from_utf8(bytes)?)
}

fn inspect(binary: &Binary, data: &Path, folder: &Path) -> Result<serde_json::Value> {
    output(binary.command("analyze", data, &["--html"]).arg(folder.join("report.html")))?;
    std::fs::write(folder.join("inspector.html"), INSPECTOR)?;
    let mut browser =
        Command::new(std::env::var_os("CHROMIUM").unwrap_or_else(|| "chromium".into()));
    browser.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
    ]);
    browser.args([
        "--disable-sync",
        "--allow-file-access-from-files",
        "--enable-logging=stderr",
        "--dump-dom",
    ]);
    // Chromium refuses to start as root with its sandbox on.
    browser.args(
        output(Command::new("id").arg("-u"))
            .is_ok_and(|id| id.trim() == "0")
            .then_some("--no-sandbox"),
    );
    browser
        .arg(format!("--user-data-dir={}", folder.join("profile").display()))
        .arg(format!("file://{}", folder.join("inspector.html").display()));
    let done = browser.output().context("cannot start chromium; install it, or set CHROMIUM")?;
    let (page, log) = (String::from_utf8(done.stdout)?, String::from_utf8_lossy(&done.stderr));
    ensure!(!log.contains("CONSOLE"), "the browser reported errors:\n{log}");
    let found = page
        .split_once("id=\"out\">")
        .and_then(|rest| rest.1.split_once('<'))
        .context("the browser gave no page")?
        .0;
    let found: serde_json::Value = serde_json::from_str(&decode(found)?)?;
    ensure!(
        ["foreign", "requests", "overflow"].iter().all(|key| found[key] == 0),
        "the page has foreign elements, makes requests or overflows a phone: {found}"
    );
    Ok(found)
}

pub(crate) fn check() -> Result<()> {
    let (binary, folder) = (Binary::build()?, tempfile::tempdir()?);
    let hostile = folder.path().join("<b>names.csv");
    std::fs::write(
        &hostile,
        format!(
            "{},count\n1,2,3,4,30\n2,1,3,4,12\n4,3,2,1,25\n4,3,1,2,9\n1,3,2,4,5\n2,4,1,3,1\n",
            NAMES.join(",")
        ),
    )?;
    let has = |found: &serde_json::Value, key: &str, text: &str| {
        found[key].as_array().is_some_and(|all| all.iter().any(|own| own == text))
    };
    let found = inspect(&binary, &hostile, folder.path())?;
    ensure!(
        PLOTS.iter().all(|plot| has(&found, "plots", plot)),
        "some plots are missing: {}",
        found["plots"]
    );
    ensure!(
        NAMES.iter().all(|name| has(&found, "cells", name)) && has(&found, "labels", NAMES[0]),
        "some names are not shown as text"
    );
    let found = inspect(&binary, &root().join("fixtures/simulated-survey.csv"), folder.path())?;
    ensure!(
        PLOTS.iter().all(|&plot| has(&found, "plots", plot) == (plot != "polytope")),
        "the survey has the wrong plots: {}",
        found["plots"]
    );
    println!(
        "browser: 2 pages load without errors or requests, with their plots, and names stay text"
    );
    Ok(())
}
