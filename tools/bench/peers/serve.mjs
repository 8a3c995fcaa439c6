// What people would use instead: sharp, or ipx, behind Fastify. It takes the benchmark's own queries.
import Fastify from 'fastify';

/** What sharp does for each of truesize's parameters. */
const EDITS = {
  linear: (image) => image.pipelineColourspace('scrgb'),
  angle: (image, degrees) => image.rotate(Number(degrees)),
  blur: (image, sigma) => image.blur(Number(sigma)),
  sharpen: (image, sigma) => image.sharpen({ sigma: Number(sigma) }),
  grey: (image) => image.greyscale(),
  saturation: (image, percent) => image.modulate({ saturation: 1 + percent / 100 }),
  overlay: (image, url) => image.composite([{ input: Buffer.from(url.split(',')[1], 'base64') }]),
  trim: (image) => image.trim(),
  m: (image) => image.keepMetadata(),
};

async function withSharp() {
  const { default: sharp } = await import('sharp');
  sharp.cache(false);
  return (bytes, { w, h, q, c = 'jpeg', fit, position, ...edits }) => {
    const image = sharp(bytes, { animated: bytes.toString('latin1', 0, 3) === 'GIF' })
      .autoOrient()
      .resize(Number(w), h && Number(h), { fit, position });
    for (const [name, value] of Object.entries(edits)) EDITS[name]?.(image, value);
    return (c === 'png' ? image.png() : image.toFormat(c, { quality: Number(q) })).toBuffer();
  };
}

async function withIpx() {
  const { createIPX } = await import('ipx');
  const uploads = new Map();
  const ipx = createIPX({
    storage: { name: 'uploads', getMeta: () => ({}), getData: (id) => uploads.get(id) },
  });
  let count = 0;
  return async (bytes, { w, h, q, c = 'jpeg' }) => {
    const id = `/${count++}`;
    const size = h ? { resize: `${w}x${h}`, fit: 'cover' } : { width: w };
    uploads.set(id, bytes);
    const { data } = await ipx(id, { ...size, format: c, ...(c !== 'png' && { quality: q }) }).process();
    uploads.delete(id);
    return data;
  };
}

const resize = await (process.argv[2] === 'ipx' ? withIpx() : withSharp());
const app = Fastify({ logger: true, bodyLimit: 2 ** 28 });
app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
app.post('/resize', (request) => resize(request.body, request.query));
await app.listen({ port: 0, host: '127.0.0.1' });
