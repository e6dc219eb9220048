// The reader's clicks, and the tree that they lead to.
//
// The clicks are the whole state. Undo and the address play them again from the start, so neither can
// leave anything behind.

/**
 * @typedef {object} Branch A node of the tree on show. Round a cycle, one vertex is several of these.
 * @property {string} id The number of its vertex, and how many branches before it have that vertex.
 * @property {Vertex} vertex
 * @property {Reading} reading
 * @property {?Settled} settled
 * @property {?Branch} parent
 * @property {Branch[]} children
 *
 * @typedef {string} Click A branch's id and a reading's key, as `7.0.2`. Without a key, it unpicks.
 */

class Choices {
  /** @param {Forest} forest */
  constructor(forest) {
    this.forest = forest;
    /** The clicks that each "Start again" put aside, for Undo. @type {Click[][]} */
    this.cleared = [];
    this.replay([]);
  }

  /**
   * Starts again with these clicks, or with none if one of them is not a click on this forest.
   * @param {Click[]} clicks
   * @returns {boolean} Whether they all were.
   */
  replay(clicks) {
    this.clicks = [];
    this.grow(null);
    for (const click of clicks) {
      const [vertex, nth, ...key] = click.split(".").map(Number);
      const branch = this.branches.find(({ id }) => id === `${vertex}.${nth}`), isPick = key.length > 0;
      const reading = branch && isPick && readingOf(branch.vertex, ({ packs }) => packs[key.shift()]);
      if (!branch || (isPick && !reading) || key.length > 0) return !this.replay([]);
      this.click(branch, reading || null);
    }
    return true;
  }

  /**
   * Picks a reading at a branch, or takes its pick away. A click that changes nothing does not count.
   * @param {Branch} branch
   * @param {?Reading} reading
   */
  click(branch, reading) {
    const isPicked = branch.settled?.isPicked;
    if (reading ? isPicked && isSameReading(reading, branch.reading) : !isPicked) return;
    this.clicks.push([branch.id, ...(reading?.key ?? [])].join("."));
    let settled = this.resettle(branch, reading);
    for (let child = branch; child.parent; child = child.parent) {
      const { vertex, reading, children, settled: old } = child.parent;
      const below = children.map((other) => (other === child ? settled : other.settled));
      settled = settle(vertex, reading, old?.isPicked ?? false, below);
    }
    this.grow(settled);
  }

  reset() {
    if (this.clicks.length > 0) this.cleared.push(this.clicks);
    this.replay([]);
  }

  get canUndo() {
    return this.clicks.length + this.cleared.length > 0;
  }

  undo() {
    this.replay(this.clicks.length > 0 ? this.clicks.slice(0, -1) : (this.cleared.pop() ?? []));
  }

  /**
   * What a click would settle at a branch and under it.
   * @type {(branch: Branch, reading: ?Reading) => ?Settled}
   */
  resettle(branch, reading) {
    const { vertex, settled, children } = branch;
    if (!reading || isSameReading(reading, branch.reading)) {
      return settle(vertex, branch.reading, reading !== null, children.map((child) => child.settled));
    }
    branch.heirs ??= new Heirs(this.forest, vertex, settled);
    return settle(vertex, reading, true, branch.heirs.below(reading));
  }

  /**
   * Grows the best tree that has what is settled, as `branches`, with parents first.
   * @param {?Settled} settled
   */
  grow(settled) {
    const seen = new Map();
    this.branches = [];
    for (const pending = [{ vertex: this.forest.root, settled, parent: null }]; pending.length; ) {
      const branch = pending.pop(), { vertex, settled } = branch, nth = seen.get(vertex) ?? 0;
      seen.set(vertex, nth + 1);
      branch.id = `${vertex.id}.${nth}`;
      branch.reading = settled?.reading ?? readingOf(vertex, ({ best }) => best);
      const child = (vertex, at) => ({ vertex, settled: settled?.below[at] ?? null, parent: branch });
      branch.children = branch.reading.children.map(child);
      this.branches.push(branch);
      for (const child of [...branch.children].reverse()) pending.push(child);
    }
    this.branches[0].around = { count: 1n, share: 1 };
  }

  /** The trees that are left, the number of picks, and the score of the tree on show. */
  get remaining() {
    const [{ vertex, settled }] = this.branches;
    return { ...leftOf(vertex, settled), picks: settled?.picks ?? 0, score: (settled ?? vertex).score };
  }

  /** Whether another tree that fits the picks is as good as the one on show. */
  get isTied() {
    return this.branches.some(({ vertex, settled }) => !settled && isTied(vertex));
  }

  /**
   * The trees that a pick would leave, and the number of picks under it that would not fit.
   * @type {(branch: Branch, reading: Reading) => Amount & {dropped: number}}
   */
  outcome(branch, reading) {
    const { left, picks } = this.resettle(branch, reading);
    const below = branch.children.reduce((sum, child) => sum + (child.settled?.picks ?? 0), 0);
    return { ...times(this.around(branch), left), dropped: Math.max(below + 1 - picks, 0) };
  }

  /** The ways to make all but a branch, once the readings above it are settled. @type {(branch: Branch) => Amount} */
  around(branch) {
    const path = [];
    for (let above = branch; !above.around; above = above.parent) path.push(above);
    for (const child of path.reverse()) {
      const { around, reading, children } = child.parent;
      const others = children.filter((other) => other !== child).map((b) => leftOf(b.vertex, b.settled));
      child.around = others.reduce(times, { ...around, share: around.share * reading.chance });
    }
    return branch.around;
  }
}
