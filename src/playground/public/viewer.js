import { byId, segments } from './dom.js';
import { Pane } from './pane.js';

const ZOOMS = [['fit', 'Fit'], ...[1, 2, 4, 8, 16].map((zoom) => [zoom, `${zoom}×`])];
const MIDDLE = { x: 0.5, y: 0.5 };

/** Panes that zoom and scroll together. */
export function createViewer() {
  const [box, match] = [byId('pictures'), byId('match')];
  let panes = [];
  const zooms = segments(byId('zooms'), ZOOMS, layOut);
  let centre = MIDDLE;
  /** Where each pane was last put, to tell a person's scrolling from the event that ours causes. */
  const placed = new Map();
  const offsetOf = ({ window }) => `${window.scrollLeft},${window.scrollTop}`;

  function place(pane) {
    pane.centre = centre;
    placed.set(pane, offsetOf(pane));
  }

  const matches = () => match.checked && !byId('matching').hidden;

  function layOut() {
    const fitted = zooms.get() === 'fit';
    box.classList.toggle('fitted', fitted);
    const areas = panes.map(({ size }) => size?.width * size?.height);
    for (const [i, pane] of panes.entries()) {
      const ratio = (matches() && Math.sqrt(areas[1] / areas[i])) || 1;
      pane.setZoom(fitted ? pane.fittingZoom(matches()) : zooms.get() * ratio);
      place(pane);
    }
  }

  function look(zoom, point = MIDDLE) {
    zooms.set(zoom);
    centre = point;
    layOut();
  }

  function createPane() {
    const pane = new Pane();
    box.append(pane.figure);
    pane.window.addEventListener('scroll', () => {
      if (placed.get(pane) === offsetOf(pane)) return;
      placed.delete(pane);
      centre = pane.centre;
      for (const other of panes) if (other !== pane) place(other);
    });
    pane.window.addEventListener('click', ({ clientX, clientY }) => {
      if (zooms.get() === 'fit') look(4, pane.pointAt(clientX, clientY));
    });
    return pane;
  }
  match.addEventListener('change', layOut);
  new ResizeObserver(layOut).observe(box);

  return {
    look,
    show(contents) {
      for (const pane of panes.slice(contents.length)) pane.figure.remove();
      panes = contents.map((_, i) => panes[i] ?? createPane());
      for (const [i, pane] of panes.entries()) pane.show(contents[i]);
      layOut();
    },
  };
}
