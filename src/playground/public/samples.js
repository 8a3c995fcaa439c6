const TURN = 2 * Math.PI;

/** Rings that reach the finest detail that pixels can hold at the middle of each side. */
function drawZonePlate(context, size) {
  const image = context.createImageData(size, size);
  const middle = (size - 1) / 2;
  for (let i = 0; i < size * size; i++) {
    const radiusSquared = ((i % size) - middle) ** 2 + (Math.floor(i / size) - middle) ** 2;
    const level = 127.5 + 127.5 * Math.cos((Math.PI * radiusSquared) / size);
    for (let channel = 0; channel < 3; channel++) image.data[4 * i + channel] = level;
    image.data[4 * i + 3] = 255;
  }
  context.putImageData(image, 0, 0);
}

function drawSky(context, width, height) {
  const sky = context.createLinearGradient(0, 0, 0, 0.62 * height);
  for (const [i, colour] of ['#16235a', '#54428e', '#d9647a', '#ffc978'].entries())
    sky.addColorStop(i / 3, colour);
  context.fillStyle = sky;
  context.fillRect(0, 0, width, height);
  context.fillStyle = '#fff4d6';
  context.beginPath();
  context.arc(0.58 * width, 0.5 * height, 0.085 * height, 0, TURN);
  context.fill();
  for (let i = 1; i < 160; i++)
    context.fillRect(((i * 0.618034) % 1) * width, ((i * i * 0.01371) % 0.28) * height, 3, 3);
}

/** Each wave fits the width a whole number of times, so the two ends meet. */
function drawRidges(context, width, height) {
  for (const [i, colour] of ['#a2567f', '#6c4277', '#3d3263', '#1b2142'].entries()) {
    context.fillStyle = colour;
    context.beginPath();
    context.moveTo(0, height);
    for (let x = 0; x <= width; x += 2) {
      const waves = [3, 7, 16, 37, 83].map(
        (count) => Math.sin((TURN * (count + i) * x) / width + count * (i + 1)) / count,
      );
      context.lineTo(x, height * (0.6 + 0.1 * i + 0.15 * waves.reduce((a, b) => a + b)));
    }
    context.lineTo(width, height);
    context.fill();
  }
}

/** Its belt has lines too fine for the result. They should blend evenly, and show a seam where they do not. */
function drawBalloon(context, x, y, radius) {
  context.save();
  context.translate(x, y);
  context.fillStyle = '#2a1c2e';
  context.fillRect(-0.13 * radius, 1.5 * radius, 0.26 * radius, 0.2 * radius);
  context.beginPath();
  context.arc(0, 0, radius, 0.4 * TURN, 0.1 * TURN);
  context.lineTo(0.15 * radius, 1.4 * radius);
  context.lineTo(-0.15 * radius, 1.4 * radius);
  context.clip();
  for (let band = -5; band < 7; band++) {
    context.fillStyle = band % 2 ? '#fff4d6' : '#c81d35';
    context.fillRect(-radius, band * 0.2 * radius, 2 * radius, 0.2 * radius + 1);
  }
  context.beginPath();
  context.rect(-radius, -0.4 * radius, 2 * radius, radius);
  context.clip();
  context.rotate(0.012 * TURN);
  for (let line = -64; line < 64; line++) {
    context.fillStyle = line % 2 ? '#fff4d6' : '#c81d35';
    context.fillRect(3 * line, -radius, 4, 2 * radius);
  }
  context.restore();
}

function drawPanorama(context, width, height) {
  drawSky(context, width, height);
  drawRidges(context, width, height);
  for (const x of [0, width]) drawBalloon(context, x, 0.46 * height, 0.16 * height);
  drawBalloon(context, 0.3 * width, 0.33 * height, 0.07 * height);
}

export const SAMPLES = [
  {
    label: 'Panorama',
    name: 'panorama.png',
    size: [2048, 1024],
    draw: drawPanorama,
    parameters: { width: 400, panorama: 'hw', codec: 'png' },
    note: 'A full circle, with one balloon on both ends. Open Seam to see the ends meet.',
  },
  {
    label: 'Zone plate',
    name: 'zone-plate.png',
    size: [1024, 1024],
    draw: drawZonePlate,
    parameters: { width: 300, codec: 'png' },
    note: 'Rings too fine for the result should fade to plain grey. Try the kernels nearest, box and fine.',
  },
];

export async function fileOf({ name, size: [width, height], draw }) {
  const canvas = new OffscreenCanvas(width, height);
  draw(canvas.getContext('2d', { alpha: false }), width, height);
  return new File([await canvas.convertToBlob()], name, { type: 'image/png' });
}
