import { readingOf, send } from './api.js';
import { element } from './dom.js';
import { drawPerspective } from './perspective.js';
import { decode, pictureOf } from './pictures.js';

const SPHERE_WIDTH = 2048;
const PREVIEW_SIDE = 560;
const LEAST_FOV = 10;
const MOST_FOV = 150;
const KEY_TURNS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const canvas = element('canvas', {
  tabindex: 0,
  role: 'img',
  'aria-label': 'Sphere: drag it, or use the arrow keys',
});
const lens = element('input', {
  type: 'range',
  min: LEAST_FOV,
  max: MOST_FOV,
  'aria-label': 'Field of view',
});
const readout = element('code');
const facts = element('span');
const resultWindow = element('div', { class: 'window whole' });
const figures = [
  element(
    'figure',
    {},
    element('figcaption', {}, readout, lens),
    element('div', { class: 'window whole' }, canvas),
  ),
  element('figure', {}, element('figcaption', {}, element('b', {}, 'Result'), facts), resultWindow),
];

let controls;
let camera = { yaw: 0, pitch: 0, fov: 90, roll: 0 };
/** Kept, since it costs an upload and stays the same while the camera turns. */
let sphere = {};
/** Where the pointer was last, during a drag. */
let held;

const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

function viewText() {
  const { yaw, pitch, fov, roll } = camera;
  return [yaw, pitch, fov, ...(roll ? [roll] : [])].map((angle) => Number(angle.toFixed(1))).join();
}

function look(change) {
  const { yaw, pitch, ...rest } = { ...camera, ...change };
  camera = { yaw: yaw - 360 * Math.round(yaw / 360), pitch: clamp(pitch, -90, 90), ...rest };
  const preview = new ImageData(canvas.width, canvas.height);
  drawPerspective(sphere.pixels, preview, camera);
  canvas.getContext('2d').putImageData(preview, 0, 0);
  readout.textContent = `view=${viewText()}`;
  lens.value = camera.fov;
}

const commit = () => controls.set({ view: viewText(), face: '' });

canvas.addEventListener('pointerdown', (event) => {
  canvas.setPointerCapture(event.pointerId);
  held = event;
});
canvas.addEventListener('pointermove', (event) => {
  if (event.pointerId !== held?.pointerId) return;
  const { clientWidth, clientHeight, width, height } = canvas;
  const degrees = camera.fov / Math.min(clientWidth, (clientHeight * width) / height);
  look({
    yaw: camera.yaw - degrees * (event.clientX - held.clientX),
    pitch: camera.pitch + degrees * (event.clientY - held.clientY),
  });
  held = event;
});
canvas.addEventListener('lostpointercapture', () => {
  held = undefined;
  commit();
});
canvas.addEventListener('wheel', (event) => {
  event.preventDefault();
  look({ fov: clamp(camera.fov * 1.1 ** Math.sign(event.deltaY), LEAST_FOV, MOST_FOV) });
  commit();
});
canvas.addEventListener('keydown', (event) => {
  const [across, up] = KEY_TURNS[event.key] ?? [];
  if (across === undefined) return;
  event.preventDefault();
  look({ yaw: camera.yaw + (across * camera.fov) / 9, pitch: camera.pitch + (up * camera.fov) / 9 });
  commit();
});
lens.addEventListener('input', () => {
  look({ fov: Number(lens.value) });
  commit();
});

/** The service places a partial picture and levels a tilted one, so that the preview looks where `view` will. */
async function loadSphere(request, task) {
  const { recenter = '0', level, background } = request.parameters;
  const asked = Object.entries({ ...readingOf(request), recenter, level, background, width: SPHERE_WIDTH });
  const parameters = Object.fromEntries(asked.filter(([, value]) => value));
  const { source } = request;
  const key = JSON.stringify(parameters);
  if (sphere.source === source && sphere.key === key) return;
  const picture = await decode((await send('resize', { source, parameters }, task)).blob);
  const context = new OffscreenCanvas(picture.width, picture.height).getContext('2d');
  context.drawImage(picture, 0, 0);
  sphere = { source, key, pixels: context.getImageData(0, 0, picture.width, picture.height) };
}

export function enterSphere(form) {
  controls = form;
  if (!controls.read().parameters.view) commit();
}

/** A preview that can be dragged, beside what the service makes of the same `view`. */
export async function sphereView(request, task, result) {
  const { view } = request.parameters;
  const [picture] = await Promise.all([
    pictureOf(result.file, result.reading, task),
    loadSphere(request, task),
  ]);
  task.signal.throwIfAborted();
  const { width, height } = view ? result.size : canvas;
  const scale = PREVIEW_SIDE / Math.max(width, height);
  Object.assign(canvas, { width: Math.ceil(width * scale), height: Math.ceil(height * scale) });
  const [yaw, pitch, fov, roll = 0] = view?.match(/-?[\d.]+/g).map(Number) ?? [];
  look(view && !held && { yaw, pitch, fov, roll });
  picture.alt = 'Result';
  facts.textContent = result.facts;
  resultWindow.replaceChildren(picture);
  return { figures, note: 'Drag the sphere to look around, and scroll to zoom. The view parameter follows.' };
}
