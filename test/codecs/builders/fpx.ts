import { ByteWriter } from '../../../src/bytes/byte-writer.ts';

export const NONE = 0xffffffff;

const END = 0xfffffffe;

const words = (...values) => new ByteWriter('little').u32(...values).written;

const padded = (bytes, unit) => Buffer.concat([bytes], Math.ceil(bytes.length / unit) * unit);

/** Sectors of one size, handed out in order, with the table that chains them. */
function volume(unit) {
  const [parts, table] = [[], []];
  const add = (bytes) => {
    const [start, count] = [table.length, Math.ceil(bytes.length / unit)];
    for (let i = 1; i <= count; i++) table.push(i < count ? start + i : END);
    parts.push(padded(bytes, unit));
    return count > 0 ? start : END;
  };
  return { parts, table, add };
}

/** A compound file of nested objects (storages) and buffers (streams), by [MS-CFB]. */
export function compoundFile(tree) {
  const [main, mini, entries] = [volume(512), volume(64), []];
  const enter = (name, node, right) => {
    const [entry, index] = [Buffer.alloc(128), entries.length];
    entries.push(entry);
    entry.write(name, 'utf16le');
    const children = node instanceof Buffer ? [] : Object.entries(node);
    entry.set(
      words(
        NONE,
        right,
        children.reduce((next, child) => enter(...child, next), NONE),
      ),
      68,
    );
    if (node instanceof Buffer)
      entry.set(words((node.length < 4096 ? mini : main).add(node), node.length), 116);
    return index;
  };
  enter('Root Entry', tree, NONE);
  entries[0].set(words(main.add(Buffer.concat(mini.parts))), 116);
  const [miniTable, directory] = [main.add(words(...mini.table)), main.add(Buffer.concat(entries))];
  const table = padded(words(...main.table), 512);
  const header = Buffer.alloc(512);
  header.write('d0cf11e0a1b11ae1', 'hex');
  header[30] = 9;
  header.set(words(table.length / 512, directory, 0, 4096, miniTable), 44);
  header.set(words(...Array.from({ length: table.length / 512 }, (_, i) => main.table.length + i)), 76);
  return Buffer.concat([header, ...main.parts, table]);
}

const blob = (bytes) => Buffer.concat([words(65, bytes.length), padded(bytes, 4)]);

export const text = (value) =>
  Buffer.concat([words(31, value.length + 1), padded(Buffer.from(`${value}\0`, 'utf16le'), 4)]);

export const real = (value) => Buffer.concat([words(4), Buffer.from(Float32Array.of(value).buffer)]);

export function propertySet(properties) {
  let end = 8 + 8 * properties.length;
  const index = properties.flatMap(([id, value]) => {
    end += value.length;
    return [id, end - value.length];
  });
  return Buffer.concat([
    Buffer.alloc(44),
    words(48, end, properties.length, ...index),
    ...properties.map(([, v]) => v),
  ]);
}

export const RGB = [0x30000, 0x30001, 0x30002];

/** Each tile is its compression, its subtype and its data. */
export function flashPix({
  width = 64,
  height = 64,
  colours = RGB,
  tiles,
  tables = [],
  streams = {},
  top = {},
}) {
  let end = 0;
  const table = tiles.flatMap(([compression, subtype, data = []]) => {
    end += data.length;
    return [end - data.length, data.length, compression, subtype];
  });
  const stream = (...parts) => Buffer.concat([Buffer.alloc(28), ...parts]);
  const contents = [
    [0x02010002, blob(words(1, colours.length, ...colours))],
    ...tables.map((t) => [0x03010001, blob(t)]),
  ];
  return compoundFile({
    ...top,
    'Data Object Store 000001': {
      '\x05Image Contents': propertySet(contents),
      'Resolution 0000': {},
      'Resolution 0001': {
        'Subimage 0000 Header': stream(
          words(36, width, height, tiles.length, 64, 64, colours.length, 36, 16, ...table),
        ),
        'Subimage 0000 Data': stream(...tiles.flatMap(([, , data]) => (data ? [data] : []))),
      },
      ...streams,
    },
  });
}
