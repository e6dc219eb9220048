// The pane that holds the drawing. It fits the drawing until the reader zooms, and then scrolls.

const LARGEST_FIT = 1.3, LARGEST_SCALE = 3, ZOOM_STEP = 1.5;
/** A tree that would have to shrink past this to fit shows nothing, so it starts at its root instead. */
const SMALLEST_START = 0.08;

class Pane {
  constructor() {
    this.element = byId("picture");
    /** Null while the drawing is fitted. @type {?number} */
    this.chosen = null;
    byId("zoom-in").onclick = () => this.zoom(this.scale * ZOOM_STEP);
    byId("zoom-out").onclick = () => this.zoom(this.scale / ZOOM_STEP);
    byId("zoom-fit").onclick = () => this.zoom(0);
    this.element.onwheel = (event) => {
      // A pinch on a touchpad comes as this too.
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoom(this.scale * Math.exp(-Math.max(Math.min(event.deltaY, 25), -25) / 100), event);
    };
    this.element.onpointermove = ({ pointerType, buttons, movementX, movementY }) => {
      if (pointerType === "mouse" && buttons === 1) this.element.scrollBy(-movementX, -movementY);
    };
    new ResizeObserver(() => this.resize()).observe(this.element, { box: "border-box" });
  }

  /** @param {SVGSVGElement} drawing */
  show(drawing) {
    const isFirst = !this.drawing, { scrollLeft, scrollTop } = this.element;
    this.element.replaceChildren((this.drawing = drawing));
    this.resize();
    this.element.scrollTo(scrollLeft, scrollTop);
    if (isFirst && this.scale < SMALLEST_START) {
      this.zoom(1);
      this.reveal(drawing.querySelector("text"));
    }
  }

  /** The scale at which the whole drawing is in sight. */
  get fit() {
    const pane = this.element.getBoundingClientRect(), { width, height } = this.drawing.viewBox.baseVal;
    // A pane in a hidden frame has no size yet.
    return Math.min(Math.floor(pane.width) / width, Math.floor(pane.height) / height, LARGEST_FIT) || 1;
  }

  resize() {
    const { fit, drawing } = this, { width, height } = drawing.viewBox.baseVal;
    this.scale = Math.max(this.chosen ?? 0, fit);
    this.element.classList.toggle("zoomed", this.scale > fit);
    Object.assign(drawing.style, { width: `${this.scale * width}px`, height: `${this.scale * height}px` });
    for (const id of ["zoom-out", "zoom-fit"]) setEnabled(id, this.scale > fit);
    setEnabled("zoom-in", this.scale < LARGEST_SCALE);
  }

  /**
   * Changes the scale, while one point stays where it is.
   * @param {number} scale
   * @param {{clientX: number, clientY: number}} point
   */
  zoom(scale, { clientX, clientY } = middleOf(this.element)) {
    const before = this.drawing.getBoundingClientRect();
    this.chosen = scale > 1.01 * this.fit ? Math.min(scale, LARGEST_SCALE) : null;
    this.resize();
    const after = this.drawing.getBoundingClientRect(), growth = after.width / before.width;
    this.element.scrollBy(
      after.left + (clientX - before.left) * growth - clientX,
      after.top + (clientY - before.top) * growth - clientY,
    );
  }

  /** Brings a part of the drawing to the middle, unless it is in sight. @param {Element} part */
  reveal(part) {
    const pane = this.element.getBoundingClientRect(), box = part.getBoundingClientRect();
    const [from, to] = [middleOf(part), middleOf(this.element)], SCROLL_BAR = 16;
    const isAcross = pane.left <= box.left && box.right <= pane.right - SCROLL_BAR;
    if (isAcross && pane.top <= box.top && box.bottom <= pane.bottom - SCROLL_BAR) return;
    this.element.scrollBy(from.clientX - to.clientX, from.clientY - to.clientY);
  }
}

/** @type {(element: Element) => {clientX: number, clientY: number}} */
function middleOf(element) {
  const { left, top, width, height } = element.getBoundingClientRect();
  return { clientX: left + width / 2, clientY: top + height / 2 };
}
