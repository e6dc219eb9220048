// What the tests' expressions can use, in every document that a tab opens.

const $ = (selector, within = document) => within.querySelector(selector);
const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];

/** The card of the place over these words. */
const place = (words) => $$("article").find((card) => $("h2 span", card).textContent === words);

/** The first reading there by a rule. */
const reading = (words, rule) =>
  $$(".reading", place(words)).find((button) => $(".rule", button).firstChild.data === rule);

/** The words of each place that is picked. */
const picked = () => $$("[aria-pressed=true]").map((button) => $("h2 span", button.closest("article")).textContent);

const state = () => [$("#remaining").textContent, $("#brackets").textContent, picked()];

/** Moves through the history, or to another fragment, and waits until the page has heard of it. */
const travel = (go) => new Promise((done) => (addEventListener("hashchange", () => done(state())), go()));

/** The next text that an element is given. */
const nextText = (element) =>
  new Promise((done) => {
    const observer = new MutationObserver(() => element.textContent && done(element.textContent));
    observer.observe(element, { childList: true });
  });

/** The point at which to click an element, once it is in sight. */
function aim(element) {
  element.scrollIntoView({ block: "nearest" });
  const { left, top, width, height } = element.getBoundingClientRect();
  return { x: left + width / 2, y: top + height / 2 };
}

/** Whether an element is wholly in sight within another, and in the window. */
function isWithin(inner, outer) {
  const [a, b] = [inner, outer].map((element) => element.getBoundingClientRect());
  const [right, bottom] = [Math.min(b.right, innerWidth), Math.min(b.bottom, innerHeight)];
  return a.left >= b.left - 1 && a.top >= b.top - 1 && a.right <= right + 1 && a.bottom <= bottom + 1;
}
