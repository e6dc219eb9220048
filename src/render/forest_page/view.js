// The page. Text from the grammar and the sentence enters it as text nodes only.

const FIRST_SHOWN = 4, PLACES_SHOWN = 40, ROW = 46, GAP = 16, MARGIN = 24;
const byId = (id) => document.getElementById(id);
const forest = new Forest(JSON.parse(byId("forest").textContent));
const choices = new Choices(forest);
let placesShown = PLACES_SHOWN;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else node.setAttribute(name, value);
  }
  for (const child of children.flat()) if (child) node.append(child);
  return node;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const trees = (count) => `${count.toLocaleString("en")} ${count === 1n ? "tree" : "trees"}`;

function percent(share) {
  const value = 100 * share;
  return `${value >= 0.1 || value === 0 ? value.toFixed(1) : value.toPrecision(2)}%`;
}

/** The words of a vertex, without the middle if they are more than `most`. */
function wordsOf({ start, end }, most) {
  const slice = (from, to) => forest.words.slice(from, to).join(" ");
  if (end - start <= most) return slice(start, end) || "ε";
  return `${slice(start, start + (most >> 1))} … ${slice(end - ((most - 1) >> 1), end)}`;
}

/** The word that a branch stands over with nothing between, if any. */
const wordUnder = ({ vertex, children }) =>
  children.length === 0 && vertex.start < vertex.end ? forest.words[vertex.start] : undefined;

/** Marks a place in the sentence, in the tree and in the list. */
function highlight(branch) {
  const { start, end } = branch?.vertex ?? {};
  document.querySelectorAll(".lit").forEach((node) => node.classList.remove("lit"));
  const words = [...byId("sentence").children].filter((_, at) => start <= at && at < end);
  for (const node of [...words, branch?.mark, branch?.card]) node?.classList.add("lit");
}
const highlights = (branch) => ({ onmouseenter: () => highlight(branch), onmouseleave: () => highlight() });

/** Gives each branch an `x`. It has a column of its own, as wide as its label or its children's. */
function layOut(branches) {
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `600 15px ${getComputedStyle(document.body).fontFamily}`;
  for (const branch of [...branches].reverse()) {
    branch.labelWidth = ruler.measureText(branch.vertex.label).width + 14;
    branch.inner = branch.children.reduce((sum, child) => sum + child.width, 0);
    const own = Math.max(branch.labelWidth, ruler.measureText(wordUnder(branch) ?? "").width) + GAP;
    branch.width = Math.max(own, branch.inner);
  }
  branches[0].left = MARGIN;
  for (const branch of branches) {
    let left = branch.left + (branch.width - branch.inner) / 2;
    for (const child of branch.children) [child.left, left] = [left, left + child.width];
  }
  for (const branch of [...branches].reverse()) {
    const { left, width, labelWidth, children } = branch;
    const middle = children.length ? (children[0].x + children.at(-1).x) / 2 : left + width / 2;
    branch.x = Math.min(Math.max(middle, left + labelWidth / 2), left + width - labelWidth / 2);
  }
}

function drawTree(branches) {
  layOut(branches);
  const yOf = (depth) => MARGIN + depth * ROW;
  const isWord = (branch) => branch.vertex.kind === "word";
  const floor = yOf(branches.reduce((most, b) => Math.max(most, b.depth + (isWord(b) ? 0 : 1)), 0));
  const lines = [], labels = [];
  for (const branch of branches) {
    const { x, parent, vertex, labelWidth } = branch, y = yOf(branch.depth), word = wordUnder(branch);
    const hangs = isWord(branch) && parent.children.length === 1;
    if (parent && !hangs) lines.push(svg("path", { d: `M${parent.x} ${y - ROW + 12}L${x} ${y - 12}` }));
    if (word !== undefined) {
      const top = hangs ? y - ROW + 12 : isWord(branch) ? y - 12 : y + 12;
      lines.push(svg("path", { class: "drop", d: `M${x} ${top}V${floor - 12}` }));
      labels.push(svg("text", { class: "word", x, y: floor }, word));
    } else if (branch.children.length === 0) {
      lines.push(svg("path", { d: `M${x} ${y + 12}v${ROW - 24}` }));
      labels.push(svg("text", { class: "empty", x, y: y + ROW }, "ε"));
    }
    if (isWord(branch)) continue;
    const label = svg("text", { x, y }, vertex.label);
    if (branch.isAmbiguous) {
      const box = svg("rect", { x: x - labelWidth / 2, y: y - 12, width: labelWidth, height: 24, rx: 7 });
      const onclick = () => branch.card?.scrollIntoView({ block: "nearest", behavior: "smooth" });
      branch.mark = svg("g", { class: stateOf(branch), onclick, ...highlights(branch) }, box, label);
    }
    labels.push(branch.mark ?? label);
  }
  const width = branches[0].width + 2 * MARGIN, height = floor + MARGIN;
  const picture = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img" }, lines, labels);
  // It shrinks to fit, but not until it cannot be read.
  Object.assign(picture.style, { maxWidth: `${1.25 * width}px`, minWidth: `${0.6 * width}px` });
  return picture;
}

const stateOf = (branch) => (branch.isPicked ? "picked" : "open");

function drawReading(branch, reading, id) {
  const { count, share } = choices.remaining(branch, reading);
  const isShown = isSameReading(branch.reading, reading);
  const amounts = [forest.isFinite && trees(count), forest.showsShares && percent(share)];
  const child = (vertex) =>
    html("span", { class: "child" }, vertex.label && html("b", {}, vertex.label), wordsOf(vertex, 5));
  const onclick = () => update(() => choices.pick(branch, reading));
  return html(
    "button",
    { id, class: isShown ? "reading shown" : "reading", "aria-pressed": isShown && branch.isPicked, onclick },
    html("span", { class: "rule" }, reading.rule?.rule ?? "the word's tag",
      reading.rule?.line && html("small", {}, `line ${reading.rule.line}`)),
    html("span", { class: "amount" }, amounts.filter(Boolean).join(" · ")),
    html("span", { class: "children" }, reading.children.map(child)),
  );
}

function drawPlace(branch, number) {
  const most = branch.readingsShown ?? FIRST_SHOWN;
  const readings = forest.readings(branch.vertex, most + 1), hasMore = readings.splice(most).length > 0;
  if (!readings.some((reading) => isSameReading(reading, branch.reading))) readings.push(branch.reading);
  const action = (name, text, change) =>
    html("button", { id: `${name}-${number}`, class: name, onclick: () => update(change) }, text);
  branch.card = html(
    "article",
    { class: stateOf(branch), ...highlights(branch) },
    html("h2", {}, html("b", {}, branch.vertex.label), html("span", {}, wordsOf(branch.vertex, 10)),
      branch.isPicked && action("undo", "Undo", () => choices.release(branch))),
    readings.map((reading, at) => drawReading(branch, reading, `reading-${number}-${at}`)),
    hasMore && action("more", "More readings", () => (branch.readingsShown = 3 * most)),
  );
  return branch.card;
}

/** The tree on one line, as parsewood prints it. */
function brackets(branches) {
  const safe = (text) => text.replaceAll("(", "-LRB-").replaceAll(")", "-RRB-");
  const pieces = branches.map((branch, at) => {
    const isNode = branch.vertex.kind === "node";
    const opening = isNode ? `(${safe(branch.vertex.label)} ` : "";
    if (branch.children.length) return opening;
    const closed = branch.depth + isNode - (branches[at + 1]?.depth ?? 0);
    return `${opening}${safe(wordUnder(branch) ?? "")}${")".repeat(closed)} `;
  });
  return pieces.join("").trimEnd();
}

function drawStatus(places) {
  const { count, share } = choices.remaining(), weight = `${percent(share)} of the weight`;
  const total = forest.isFinite && count < forest.root.count && `left of ${forest.root.count.toLocaleString("en")}`;
  byId("remaining").textContent = forest.isFinite ? trees(count) : weight;
  byId("total").textContent = [total, forest.isFinite && forest.showsShares && `with ${weight}`]
    .filter(Boolean)
    .join(", ");
  const filled = forest.isFinite ? Number((count * 1000n) / forest.root.count) / 1000 : share;
  byId("gauge").style.width = `${100 * filled}%`;
  byId("reset").disabled = !places.some((place) => place.isPicked);
}

function update(change) {
  change?.();
  const focused = document.activeElement?.id;
  const branches = choices.branches(), places = branches.filter((branch) => branch.isAmbiguous);
  drawStatus(places);
  byId("picture").replaceChildren(drawTree(branches));
  byId("brackets").textContent = brackets(branches);
  const advice = places.length
    ? "Pick a reading at each marked place. Each shows what it would leave, and settles the places above it too."
    : "This sentence is not ambiguous.";
  const onclick = () => update(() => (placesShown *= 3));
  const more = places.length > placesShown && html("button", { class: "more", onclick }, "More places");
  byId("places").replaceChildren(
    html("div", {}, html("p", {}, advice), places.slice(0, placesShown).map(drawPlace), more),
  );
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

fill(byId("sentence"), {}, forest.words.flatMap((word) => [html("span", {}, word), " "]));
byId("reset").onclick = () => update(() => choices.reset());
if (forest.root) {
  update();
} else {
  byId("remaining").textContent = "No parse";
  byId("reset").disabled = true;
}
