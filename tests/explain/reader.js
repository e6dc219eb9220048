// Plays a reader of the page, by its buttons alone, and leaves a report at the end of the document.
{
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const text = (id) => document.getElementById(id).textContent;
  const state = () => ({ remaining: text("remaining"), tree: text("brackets") });
  const report = {
    first: state(),
    notes: text("notes"),
    sentence: text("sentence").trim(),
    drawn: all("svg text").map((node) => node.textContent),
    picks: [],
    ends: [],
  };

  /** Makes some picks from the start, each at the first open place. Gives the next place's readings. */
  const follow = (path) => {
    document.getElementById("reset").click();
    const readings = () => {
      const more = () => document.querySelector("article.open")?.querySelector(".more");
      if (more()) more().click();
      const place = document.querySelector("article.open");
      return place ? all(".reading", place) : [];
    };
    path.forEach((at, step) => {
      const button = readings()[at], promised = button.querySelector(".amount").textContent;
      button.click();
      if (step === path.length - 1) report.picks.push({ promised, ...state() });
    });
    return readings();
  };

  if (text("brackets")) {
    for (const paths = [[]]; paths.length && report.picks.length < MOST_PICKS; ) {
      const path = paths.shift(), readings = follow(path);
      readings.forEach((_, at) => paths.push([...path, at]));
      if (readings.length === 0) report.ends.push(state());
    }
    follow([]);
    all("article").at(-1)?.querySelector(".reading").click();
    report.lowest = state();
    document.querySelector(".undo")?.click();
    report.undone = state();
  }
  report.foreign = all("img, iframe, [onerror], [onload]").length + all("script").length - 3;
  const hex = (character) => "\\u" + character.charCodeAt(0).toString(16).padStart(4, "0");
  document.body.append("REPORT" + "=" + JSON.stringify(report).replace(/[<>&]|[^ -~]/g, hex) + "=END");
}
