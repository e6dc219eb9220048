// The forest, and the reader's way through it. Nothing here touches the page, and nothing recurses.
//
// A *pack* is an alternative as it is stored, perhaps with a group for its first children. A *reading*
// is one with its groups spelled out. A pick fixes the reading of one node of the tree, and of all above
// it. So the trees that are left are a product over the nodes still open, exact on any forest.

/** What it costs to take something of this chance: finite, and never nothing, so cycles never pay. */
const costOf = (chance) => 1e-9 - Math.log(Math.min(Math.max(chance, 1e-300), 1));

class Forest {
  constructor({ words, vertices, rules, isFinite, showsShares }) {
    Object.assign(this, { words, isFinite, showsShares });
    this.vertices = vertices.map(([kind, label, start, end]) => ({ kind, label, start, end }));
    this.vertices.forEach((vertex, at) => {
      vertex.packs = vertices[at].slice(4).map(([rule, chance, ...children]) => ({
        rule: rules[rule],
        chance,
        children: children.map((child) => this.vertices[child]),
      }));
    });
    this.root = this.vertices[0];
    if (this.root) this.fold(this.bottomUp());
  }

  /** The vertices, with children first except round a cycle. */
  bottomUp() {
    const order = [], seen = new Set(), pending = [[this.root, false]];
    while (pending.length) {
      const [vertex, isDone] = pending.pop();
      if (isDone) order.push(vertex);
      if (seen.has(vertex)) continue;
      seen.add(vertex);
      pending.push([vertex, true]);
      for (const pack of vertex.packs) {
        for (const child of pack.children) if (!seen.has(child)) pending.push([child, false]);
      }
    }
    return order;
  }

  /** Gives each vertex its number of trees, and the cost and first pack of its likeliest. */
  fold(order) {
    for (const vertex of order) {
      vertex.cost = Infinity;
      if (this.isFinite) {
        vertex.count = vertex.packs.reduce((sum, pack) => sum + this.count(pack), 0n);
      }
    }
    for (let isSettled = false; !isSettled; ) {
      isSettled = true;
      for (const vertex of order) {
        for (const pack of vertex.packs) {
          pack.cost = pack.children.reduce((sum, child) => sum + child.cost, costOf(pack.chance));
          if (pack.cost < vertex.cost) [vertex.cost, vertex.best, isSettled] = [pack.cost, pack, false];
        }
      }
    }
  }

  count({ children }) {
    return children.reduce((product, child) => product * child.count, 1n);
  }

  /** The reading that a vertex has in its likeliest tree. */
  bestReading(vertex) {
    let reading = vertex.best;
    while (hasGroup(reading)) reading = spellOut(reading, reading.children[0].best);
    return reading;
  }

  /** Up to `most` readings of a vertex, in the order of their likeliest trees. */
  readings(vertex, most) {
    const found = [];
    for (let drafts = [...vertex.packs]; drafts.length && found.length < most; ) {
      drafts = drafts.sort((a, b) => a.cost - b.cost).slice(0, most - found.length);
      let reading = drafts.shift();
      while (hasGroup(reading)) {
        const { packs, best } = reading.children[0];
        for (const pack of packs) if (pack !== best) drafts.push(spellOut(reading, pack));
        reading = spellOut(reading, best);
      }
      found.push(reading);
    }
    return found;
  }
}

const hasGroup = ({ children }) => children[0]?.kind === "group";

function spellOut({ rule, chance, cost, children: [group, ...rest] }, pack) {
  const children = [...pack.children, ...rest];
  return { rule, chance: chance * pack.chance, cost: cost + (pack.cost - group.cost), children };
}

const isSameReading = (a, b) =>
  a.rule === b.rule &&
  a.children.length === b.children.length &&
  a.children.every((child, at) => child === b.children[at]);

/** A node of the tree on show. Round a cycle, one vertex is several of these. */
class Branch {
  constructor(vertex, parent) {
    Object.assign(this, { vertex, parent, depth: parent ? parent.depth + 1 : 0, isPicked: false });
  }

  get isAmbiguous() {
    return this.vertex.packs.length > 1 || hasGroup(this.vertex.packs[0]);
  }

  take(reading) {
    this.reading = reading;
    this.children = reading.children.map((child) => new Branch(child, this));
  }
}

/** The likeliest tree that agrees with the picks. */
class Choices {
  constructor(forest) {
    this.forest = forest;
    this.reset();
  }

  reset() {
    this.root = new Branch(this.forest.root, null);
  }

  pick(branch, reading) {
    if (!isSameReading(branch.reading, reading)) branch.take(reading);
    for (let above = branch; above; above = above.parent) above.isPicked = true;
  }

  /** Opens a branch again, with all that lies under it. */
  release(branch) {
    branch.isPicked = false;
    branch.reading = undefined;
  }

  /** A branch and all under it, parents first, grown as far as the words. */
  branches(top = this.root) {
    const all = [];
    for (const pending = [top]; pending.length; ) {
      const branch = pending.pop();
      if (!branch.reading) branch.take(this.forest.bestReading(branch.vertex));
      all.push(branch);
      pending.push(...[...branch.children].reverse());
    }
    return all;
  }

  /** The trees that are left and their share of the weight: now, or after a pick. */
  remaining(target, picked) {
    const above = new Set();
    for (let branch = target; branch; branch = branch.parent) above.add(branch);
    let count = 1n, share = 1;
    for (const pending = [this.root]; pending.length; ) {
      const branch = pending.pop();
      if (branch === target && !isSameReading(branch.reading, picked)) {
        share *= picked.chance;
        if (this.forest.isFinite) count *= this.forest.count(picked);
      } else if (branch.isPicked || above.has(branch)) {
        share *= branch.reading.chance;
        pending.push(...branch.children);
      } else if (this.forest.isFinite) {
        count *= branch.vertex.count;
      }
    }
    return { count, share };
  }
}
