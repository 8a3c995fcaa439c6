const RADIANS = Math.PI / 180;

/** Fills `target` with a flat view of `sphere`, both ImageData. It takes the nearest pixel, to keep up with a drag. */
export function drawPerspective(sphere, target, { yaw, pitch, fov, roll }) {
  const [from, to] = [sphere, target].map(({ data }) => new Uint32Array(data.buffer));
  const [[sinPitch, cosPitch], [sinRoll, cosRoll]] = [pitch, roll].map((angle) => [
    Math.sin(angle * RADIANS),
    Math.cos(angle * RADIANS),
  ]);
  const { width, height } = target;
  const distance = width / 2 / Math.tan((fov * RADIANS) / 2);
  for (let i = 0; i < to.length; i++) {
    const right = (i % width) + 0.5 - width / 2;
    const up = height / 2 - Math.floor(i / width) - 0.5;
    const x = right * cosRoll + up * sinRoll;
    const rolled = up * cosRoll - right * sinRoll;
    const y = rolled * cosPitch + distance * sinPitch;
    const z = distance * cosPitch - rolled * sinPitch;
    const turns = Math.atan2(x, z) / (2 * Math.PI) + yaw / 360 + 0.5;
    const down = 0.5 - Math.atan2(y, Math.sqrt(x * x + z * z)) / Math.PI;
    const row = Math.min(sphere.height - 1, Math.floor(down * sphere.height));
    to[i] = from[row * sphere.width + Math.floor((turns - Math.floor(turns)) * sphere.width)];
  }
}
