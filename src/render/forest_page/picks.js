// The part of the tree that picks have settled, and how picks outlive a change above them.
//
// A pick settles the reading of one node, and of all above it. So the trees that are left are a product
// over the nodes still open, which is exact on any forest.

/**
 * @typedef {{count: bigint, share: number}} Amount Some trees, and their share of the weight.
 *
 * @typedef {object} Settled A node that is picked, or stands above one that is. It never changes.
 * @property {Vertex} vertex
 * @property {Reading} reading
 * @property {boolean} isPicked
 * @property {(?Settled)[]} below For each child; null if it is open.
 * @property {number} picks How many there are here and below.
 * @property {Amount} left The trees of the vertex that fit them.
 * @property {number} score Of the best of those.
 */

/** @type {(a: Amount, b: Amount) => Amount} */
const times = (a, b) => ({ count: a.count * b.count, share: a.share * b.share });

/** @type {(vertex: Vertex, settled: ?Settled) => Amount} */
const leftOf = (vertex, settled) => settled?.left ?? { count: vertex.count, share: 1 };

/**
 * A settled node, or null if no pick holds it.
 * @type {(vertex: Vertex, reading: Reading, isPicked: boolean, below: (?Settled)[]) => ?Settled}
 */
function settle(vertex, reading, isPicked, below) {
  let picks = Number(isPicked), left = { count: 1n, share: reading.chance }, score = reading.score;
  reading.children.forEach((child, at) => {
    picks += below[at]?.picks ?? 0;
    left = times(left, leftOf(child, below[at]));
    score += (below[at] ?? child).score;
  });
  return picks ? { vertex, reading, isPicked, below, picks, left, score } : null;
}

/** Carries the picks under a node over to its other readings, as many of them as fit together. */
class Heirs {
  /**
   * @param {Forest} forest
   * @param {Vertex} vertex
   * @param {?Settled} old
   */
  constructor(forest, vertex, old) {
    /** What is settled below, by vertex. A vertex recurs round a cycle, or over no words. */
    this.spare = new Map();
    for (const pending = [old]; pending.length; ) {
      const node = pending.pop();
      if (!node) continue;
      if (node !== old && !this.spare.get(node.vertex)?.push(node)) this.spare.set(node.vertex, [node]);
      for (const child of [...node.below].reverse()) pending.push(child);
    }
    /** For each vertex that can have picks in its trees: the most, and the best tree with so many. */
    this.guide = new Map();
    for (const [below, [{ picks, score }]] of this.spare) {
      // A cycle could collect a pick over no words without end.
      if (forest.isFinite || below.start < below.end) this.guide.set(below, { picks, score });
    }
    if (this.guide.size > 0) this.explore(forest, vertex);
  }

  /** Fills the guide, over those spans within a vertex that hold a pick. */
  explore(forest, { start, end }) {
    const firstEnd = new Float64Array(end + 2).fill(Infinity);
    for (const known of this.guide.keys()) firstEnd[known.start] = Math.min(firstEnd[known.start], known.end);
    for (let at = end; at >= start; at--) firstEnd[at] = Math.min(firstEnd[at], firstEnd[at + 1]);
    for (const span of forest.spans) {
      const [first] = span;
      if (start <= first.start && first.end <= end && firstEnd[first.start] <= first.end) {
        forest.relax(span, (vertex) => !this.spare.has(vertex) && this.improve(vertex));
      }
    }
  }

  /** @type {(vertex: Vertex) => boolean} */
  improve(vertex) {
    const before = this.guide.get(vertex);
    let best = before ?? { picks: 0, score: Infinity };
    for (const pack of vertex.packs) {
      let picks = 0, score = pack.score;
      for (const child of pack.children) {
        const guided = this.guide.get(child);
        picks += guided?.picks ?? 0;
        score += (guided ?? child).score;
      }
      if (picks > best.picks || (picks === best.picks && beats(score, best.score))) {
        this.guide.set(vertex, (best = { picks, score, pack }));
      }
    }
    return this.guide.get(vertex) !== before;
  }

  /**
   * What stays settled under each child of a reading.
   * @param {Reading} reading
   * @returns {(?Settled)[]}
   */
  below(reading) {
    const open = [{ reading, below: [] }], used = new Set();
    const choose = (vertex) => this.guide.get(vertex)?.pack ?? vertex.best;
    for (;;) {
      const { vertex, reading, below } = open.at(-1), child = reading.children[below.length];
      if (!child) {
        open.pop();
        if (open.length === 0) return below;
        open.at(-1).below.push(settle(vertex, reading, false, below));
      } else if (this.guide.get(child)?.pack) {
        open.push({ vertex: child, reading: readingOf(child, choose), below: [] });
      } else {
        below.push(this.spare.get(child)?.find((node) => !used.has(node)) ?? null);
        used.add(below.at(-1));
      }
    }
  }
}
