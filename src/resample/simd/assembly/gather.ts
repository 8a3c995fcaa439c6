// AssemblyScript. The loops are described in ../../sphere/loops.ts. Everything is inlined, so `paired` and `channels`
// are constants in each copy of `gather`.

function addTap(sum: v128, samples: v128, weight: v128, paired: bool): v128 {
  return paired
    ? i32x4.add(sum, i32x4.dot_i16x8_s(samples, weight))
    : f32x4.add(sum, f32x4.mul(samples, weight));
}

function addGroup(total: v128, sum: v128, weights: v128, paired: bool): v128 {
  return f32x4.add(total, f32x4.mul(paired ? f32x4.convert_i32x4_s(sum) : sum, weights));
}

// Four pixels fill as many vectors as they have channels, and each lane takes its own pixel's weight.
function weightsFor(vector: i32, w: v128, channels: usize): v128 {
  if (channels === 1) return w;
  if (channels === 2)
    return vector === 0 ? v128.shuffle<f32>(w, w, 0, 0, 1, 1) : v128.shuffle<f32>(w, w, 2, 2, 3, 3);
  if (channels === 3) {
    if (vector === 0) return v128.shuffle<f32>(w, w, 0, 0, 0, 1);
    return vector === 1 ? v128.shuffle<f32>(w, w, 1, 1, 2, 2) : v128.shuffle<f32>(w, w, 2, 3, 3, 3);
  }
  if (vector < 2)
    return vector === 0 ? v128.shuffle<f32>(w, w, 0, 0, 0, 0) : v128.shuffle<f32>(w, w, 1, 1, 1, 1);
  return vector === 2 ? v128.shuffle<f32>(w, w, 2, 2, 2, 2) : v128.shuffle<f32>(w, w, 3, 3, 3, 3);
}

//   r g b r | g b r g | b r g b  ->  r g b _
function sumPixels(a: v128, b: v128, c: v128, d: v128, channels: usize): v128 {
  if (channels === 4) return f32x4.add(f32x4.add(a, b), f32x4.add(c, d));
  if (channels === 3) {
    const middle = f32x4.add(v128.shuffle<f32>(a, b, 3, 4, 5, 6), v128.shuffle<f32>(b, c, 2, 3, 4, 5));
    return f32x4.add(f32x4.add(a, v128.shuffle<f32>(c, c, 1, 2, 3, 0)), middle);
  }
  const both = channels === 2 ? f32x4.add(a, b) : a;
  const halves = f32x4.add(both, v128.shuffle<f32>(both, both, 2, 3, 0, 1));
  return channels === 2 ? halves : f32x4.add(halves, v128.shuffle<f32>(halves, halves, 1, 0, 3, 2));
}

function gather(
  spots: usize,
  pitch: usize,
  count: usize,
  patch: usize,
  linePitch: usize,
  groups: usize,
  lines: usize,
  gain: f32,
  to: usize,
  paired: bool,
  channels: usize,
): void {
  const zero = f32x4.splat(0);
  for (let spot = spots, out = to; spot < spots + 4 * count; spot += 4, out += 4 * channels) {
    const row = load<usize>(spot + pitch);
    let corner = patch + (paired ? row >> 1 : row) * linePitch + 4 * channels * load<usize>(spot);
    let across = load<usize>(spot + 2 * pitch);
    // From an odd row, the first pair starts with the zero that precedes the weights.
    const down = load<usize>(spot + 3 * pitch) - (paired ? 2 * (row & 1) : 0);
    const acrossEnd = across + 16 * groups;
    const downEnd = down + 4 * lines;
    let totalA = zero;
    let totalB = zero;
    let totalC = zero;
    let totalD = zero;
    do {
      let a = zero;
      let b = zero;
      let c = zero;
      let d = zero;
      let at = corner;
      let tap = down;
      do {
        const weight = v128.load32_splat(tap);
        a = addTap(a, v128.load(at), weight, paired);
        if (channels > 1) b = addTap(b, v128.load(at, 16), weight, paired);
        if (channels > 2) c = addTap(c, v128.load(at, 32), weight, paired);
        if (channels > 3) d = addTap(d, v128.load(at, 48), weight, paired);
        at += linePitch;
        tap += 4;
      } while (tap < downEnd);
      const weights = v128.load(across);
      totalA = addGroup(totalA, a, weightsFor(0, weights, channels), paired);
      if (channels > 1) totalB = addGroup(totalB, b, weightsFor(1, weights, channels), paired);
      if (channels > 2) totalC = addGroup(totalC, c, weightsFor(2, weights, channels), paired);
      if (channels > 3) totalD = addGroup(totalD, d, weightsFor(3, weights, channels), paired);
      corner += 16 * channels;
      across += 16;
    } while (across < acrossEnd);
    v128.store(out, f32x4.mul(sumPixels(totalA, totalB, totalC, totalD, channels), f32x4.splat(gain)));
  }
}

export function gatherPairs(
  spots: usize,
  pitch: usize,
  count: usize,
  patch: usize,
  linePitch: usize,
  groups: usize,
  lines: usize,
  channels: usize,
  gain: f32,
  to: usize,
): void {
  if (channels === 1) gather(spots, pitch, count, patch, linePitch, groups, lines, gain, to, true, 1);
  else if (channels === 2) gather(spots, pitch, count, patch, linePitch, groups, lines, gain, to, true, 2);
  else if (channels === 3) gather(spots, pitch, count, patch, linePitch, groups, lines, gain, to, true, 3);
  else gather(spots, pitch, count, patch, linePitch, groups, lines, gain, to, true, 4);
}

export function gatherFloats(
  spots: usize,
  pitch: usize,
  count: usize,
  patch: usize,
  linePitch: usize,
  groups: usize,
  lines: usize,
  channels: usize,
  gain: f32,
  to: usize,
): void {
  if (channels === 1) gather(spots, pitch, count, patch, linePitch, groups, lines, gain, to, false, 1);
  else if (channels === 2) gather(spots, pitch, count, patch, linePitch, groups, lines, gain, to, false, 2);
  else if (channels === 3) gather(spots, pitch, count, patch, linePitch, groups, lines, gain, to, false, 3);
  else gather(spots, pitch, count, patch, linePitch, groups, lines, gain, to, false, 4);
}
