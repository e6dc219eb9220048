// The clicks in the page's address, as `#7.0.2-12.0.1~1x9k2ab`.
//
// They are numbers that mean something in one forest only. So a check ends them, which covers both them
// and the forest.

/** FNV-1a, carried on from the hash of what came before. @type {(text: string, hash?: number) => number} */
function checksum(text, hash = 0x811c9dc5) {
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}

class Address {
  /** @param {string} data The forest, as the page holds it. */
  constructor(data) {
    this.seed = checksum(data);
  }

  /** @type {(clicks: Click[]) => string} */
  fragment(clicks) {
    const text = clicks.join("-");
    return text && `#${text}~${checksum(text, this.seed).toString(36)}`;
  }

  /** The clicks, or null if they are damaged or were made on another forest. @returns {?Click[]} */
  read() {
    // Some programs escape the tilde in a link.
    const fragment = location.hash.replace(/%7e/i, "~");
    const clicks = fragment ? fragment.slice(1).split("~")[0].split("-") : [];
    return this.fragment(clicks) === fragment ? clicks : null;
  }

  /** Makes a step in the browser's history, where the page has one of its own. @param {Click[]} clicks */
  write(clicks) {
    const fragment = this.fragment(clicks);
    if (fragment === location.hash || location.protocol === "about:") return;
    try {
      history.pushState(null, "", location.href.split("#")[0] + fragment);
    } catch {
      // A sandboxed frame may refuse. The picks then last as long as the page does.
    }
  }
}
