// A pixel waits for the one on its left, so a vector holds one pixel. Its spare lanes are overwritten by the next.

function addLeft(from: usize, to: usize, length: usize, step: usize): void {
  for (let i: usize = 0, left = i32x4.splat(0); i < length; i += step) {
    left = i8x16.add(left, v128.load64_zero(from + i));
    v128.store64_lane(to + i, left, 0);
  }
}

function addAbove(from: usize, above: usize, to: usize, length: usize): void {
  for (let i: usize = 0; i < length; i += 16)
    v128.store(to + i, i8x16.add(v128.load(from + i), v128.load(above + i)));
}

// The mean must round down, so this works on complements, whose mean rounds up.
function addMean(from: usize, above: usize, to: usize, length: usize, step: usize): void {
  for (let i: usize = 0, notLeft = i32x4.splat(-1); i < length; i += step) {
    notLeft = i8x16.sub(
      i8x16.avgr_u(notLeft, v128.not(v128.load64_zero(above + i))),
      v128.load64_zero(from + i),
    );
    v128.store64_lane(to + i, v128.not(notLeft), 0);
  }
}

// Paeth's predictor is whichever of left, above and corner is nearest to left + above - corner. It is equivalent to compare
// 3 × corner - left - above with the lesser and the greater of left and above, and that form has a shorter wait for `left`.
function addPaeth(from: usize, above: usize, to: usize, length: usize, step: usize): void {
  let left = i32x4.splat(0);
  let corner = left;
  for (let i: usize = 0; i < length; i += step) {
    const upper = v128.load8x8_u(above + i);
    const pivot = i16x8.sub(i16x8.sub(i16x8.add(i16x8.add(corner, corner), corner), upper), left);
    const lesser = i16x8.min_s(left, upper);
    const greater = i16x8.max_s(left, upper);
    const unlessGreater = v128.bitselect(corner, lesser, i16x8.gt_s(greater, pivot));
    // Adding bytes leaves each word's upper one zero.
    left = i8x16.add(
      v128.bitselect(unlessGreater, greater, i16x8.gt_s(pivot, lesser)),
      v128.load8x8_u(from + i),
    );
    v128.store64_lane(to + i, i8x16.narrow_i16x8_u(left, left), 0);
    corner = upper;
  }
}

export function unfilter(from: usize, to: usize, rows: usize, length: usize, step: usize): bool {
  for (let row: usize = 0; row < rows; row++, from += length, to += length) {
    const filter = load<u8>(from++);
    if (filter === 0) memory.copy(to, from, length);
    else if (filter === 1) addLeft(from, to, length, step);
    else if (filter === 2) addAbove(from, to - length, to, length);
    else if (filter === 3) addMean(from, to - length, to, length, step);
    else if (filter === 4) addPaeth(from, to - length, to, length, step);
    else return false;
  }
  return true;
}
