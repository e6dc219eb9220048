// Copy and Save, for the tree and for its drawing.

/** A tree on one line, as `tree/brackets.rs` writes it. @type {(nodes: TreeNode[]) => string} */
function brackets(nodes) {
  const pieces = nodes.map(({ bracketed, branch, children, depth }, at) => {
    const label = bracketed || (children[0]?.branch === null ? "-EMPTY-" : "");
    if (children.length) return `(${label} `;
    const closing = ")".repeat(depth - (nodes[at + 1]?.depth ?? 0));
    if (branch) return `(${label} )${closing} `;
    return `${bracketed}${closing && bracketed.endsWith("\\") ? " " : ""}${closing} `;
  });
  return pieces.join("").slice(0, -1);
}

/** @type {(text: string) => Promise<boolean>} */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Frames, and pages served without TLS, have only the older way.
    document.oncopy = (event) => {
      event.clipboardData.setData("text/plain", text);
      event.preventDefault();
    };
    const isCopied = document.execCommand("copy");
    document.oncopy = null;
    return isCopied;
  }
}

/** @type {(text: string, name: string, type: string) => void} */
function save(text, name, type) {
  const href = URL.createObjectURL(new Blob([text, "\n"], { type: `${type};charset=utf-8` }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Makes the four buttons work. @param {Choices} choices */
function offerExports(choices) {
  const drawing = (nodes) => new XMLSerializer().serializeToString(drawTree(nodes));
  const forms = [["tree", brackets, "tree.txt", "text/plain"], ["drawing", drawing, "tree.svg", "image/svg+xml"]];
  let timer;
  for (const [what, write, name, type] of forms) {
    const text = () => write(outline(choices, "printed"));
    byId(`save-${what}`).onclick = () => save(text(), name, type);
    byId(`copy-${what}`).onclick = async () => {
      byId("copied").textContent = (await copy(text())) ? `Copied the ${what}` : "The browser refused to copy";
      clearTimeout(timer);
      timer = setTimeout(() => (byId("copied").textContent = ""), 2500);
    };
  }
}
