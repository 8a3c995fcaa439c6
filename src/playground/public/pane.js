import { element } from './dom.js';
import { sizeOf } from './pictures.js';

/** A picture in a window that scrolls by mouse, finger or arrow keys. */
export class Pane {
  #title = element('b');
  #facts = element('span');
  #scale = element('span', { class: 'scale' });
  #picture;
  window = element('div', { class: 'window', tabindex: 0, role: 'group' });
  figure = element(
    'figure',
    {},
    element('figcaption', {}, this.#title, this.#facts, this.#scale),
    this.window,
  );

  constructor() {
    this.window.addEventListener('dragstart', (event) => event.preventDefault());
    this.window.addEventListener('pointerdown', ({ pointerId }) => this.window.setPointerCapture(pointerId));
    this.window.addEventListener('pointermove', ({ buttons, pointerType, movementX, movementY }) => {
      if (buttons === 1 && pointerType === 'mouse') this.window.scrollBy(-movementX, -movementY);
    });
  }

  /** Without a picture, `absence` says why. */
  show({ title, facts = '', picture, absence }) {
    this.#title.textContent = title;
    this.#facts.textContent = facts;
    this.#facts.title = facts;
    this.#scale.textContent = '';
    this.#picture = picture;
    picture?.setAttribute('alt', title);
    this.window.ariaLabel = title;
    this.window.replaceChildren(picture ?? element('p', {}, absence));
  }

  get size() {
    return this.#picture && sizeOf(this.#picture);
  }

  /**
   * The zoom at which the whole picture shows. It exceeds 1 only up to the screen's whole pixel ratio, unless more is
   * asked for.
   */
  fittingZoom(enlarge) {
    const { offsetWidth, offsetHeight } = this.window;
    const { width, height } = this.size ?? {};
    const most = Math.min(offsetWidth / width, offsetHeight / height) * devicePixelRatio;
    return enlarge ? most : Math.min(most, Math.max(1, Math.floor(Math.min(most, devicePixelRatio))));
  }

  /** `zoom` counts the screen's own pixels, not CSS ones, so a whole number is exact on any display. */
  setZoom(zoom) {
    if (!this.#picture) return;
    const [width, height] = Object.values(this.size).map((side) => `${(side * zoom) / devicePixelRatio}px`);
    Object.assign(this.#picture.style, { width, height, imageRendering: zoom < 1 ? 'auto' : 'pixelated' });
    this.#scale.textContent = `zoom ${Number(zoom.toPrecision(2))}×`;
  }

  /** A point of the screen, as fractions of the picture. */
  pointAt(clientX, clientY) {
    const { left, top, width, height } = (this.#picture ?? this.window).getBoundingClientRect();
    return { x: (clientX - left) / width, y: (clientY - top) / height };
  }

  get centre() {
    const { scrollLeft, scrollTop, clientWidth, clientHeight, scrollWidth, scrollHeight } = this.window;
    return {
      x: (scrollLeft + clientWidth / 2) / scrollWidth,
      y: (scrollTop + clientHeight / 2) / scrollHeight,
    };
  }

  set centre({ x, y }) {
    const { clientWidth, clientHeight, scrollWidth, scrollHeight } = this.window;
    this.window.scrollTo(x * scrollWidth - clientWidth / 2, y * scrollHeight - clientHeight / 2);
  }
}
