// The page as a whole.

class View {
  /**
   * @param {Forest} forest
   * @param {Address} address
   */
  constructor(forest, address) {
    Object.assign(this, { address, choices: new Choices(forest), pane: new Pane() });
    this.places = new Places(this.choices, this.pane, (place, reading) => this.click(place, reading));
    byId("undo").onclick = () => this.change(() => this.choices.undo());
    byId("reset").onclick = () => this.change(() => this.choices.reset());
    offerExports(this.choices);
    addEventListener("hashchange", () => this.followAddress());
    this.followAddress();
  }

  followAddress() {
    const clicks = this.address.read(), isRead = this.choices.replay(clicks ?? []) && clicks !== null;
    this.choices.cleared = [];
    this.draw(isRead ? "" : "The picks in this address are damaged or belong to another page, so none is applied.");
  }

  /** @param {() => void} act Changes the choices. */
  change(act) {
    act();
    this.address.write(this.choices.clicks);
    this.draw("");
  }

  /**
   * Picks or unpicks. The reading has the focus afterwards, and keeps its place on the screen.
   * @param {Branch} place
   * @param {?Reading} reading
   */
  click(place, reading) {
    const id = readingId(place, reading ?? place.reading), { top } = byId(id).getBoundingClientRect();
    this.change(() => this.choices.click(place, reading));
    // Unpicking can take the reading away, and even the place with it.
    let button = byId(id);
    for (let above = place; above && !button; above = above.parent) {
      button = byId(`place-${above.id}`)?.querySelector(".shown");
    }
    if (button) this.places.hold(button, top);
  }

  /** @param {string} warning */
  draw(warning) {
    const { choices, places } = this, { forest, remaining } = choices, focused = document.activeElement?.id;
    byId("warning").textContent = warning;
    [byId("remaining").textContent, byId("total").textContent] = statusText(choices);
    const filled = forest.isFinite ? Number((remaining.count * 1000n) / forest.root.count) / 1000 : remaining.share;
    byId("gauge").style.width = `${100 * filled}%`;
    setEnabled("undo", choices.canUndo);
    setEnabled("reset", remaining.picks > 0);
    const [which, why] = captionText(choices);
    byId("caption").replaceChildren(html("b", {}, which), ` ${why}`);
    byId("brackets").textContent = brackets(outline(choices, "printed"));
    this.pane.show(drawTree(outline(choices, "own"), (branch) => places.mark(branch)));
    places.draw();
    if (focused) byId(focused)?.focus({ preventScroll: true });
  }
}

{
  const data = byId("forest").textContent, forest = new Forest(JSON.parse(data)), faulty = new Set(forest.faulty);
  const word = ([shown], at) => [html("span", faulty.has(at) ? { class: "faulty" } : {}, shown), " "];
  fill(byId("sentence"), {}, forest.words.flatMap(word));
  if (forest.root) {
    new View(forest, new Address(data));
  } else {
    document.body.className = "treeless";
    byId("remaining").textContent = forest.isFiltered ? "No tree fits the filter" : "No parse";
  }
}
