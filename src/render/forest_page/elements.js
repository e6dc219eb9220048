// Making elements. Text from the grammar and the sentence enters the page as text nodes only.

const byId = (id) => document.getElementById(id);

/**
 * Gives an element its attributes, handlers (`on…`) and children, less any that are false or empty.
 * @type {(node: Element, attributes: object, children: any[]) => Element}
 */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  for (const child of children.flat()) if (child) node.append(child);
  return node;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Unlike `disabled`, this leaves the keyboard's focus on a button. @type {(id: string, is: boolean) => void} */
const setEnabled = (id, isEnabled) => byId(id).setAttribute("aria-disabled", !isEnabled);
